//! Cached ways to end a tree.

use std::sync::Arc;

use super::relative::Relative;
use super::table::{Table, next_id};
use crate::kernel::{Rows, Span};
use crate::tree::MAX_ORDER;

/// The number of one of a suffix's lists of endings.
pub(super) type List = u16;

/// In place of a list: nothing can follow.
pub(super) const NO_LIST: List = List::MAX;

/// How to make a suffix's lists from a table of siblings and an outer suffix.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Recipe {
    /// The rows before this one are not used.
    pub first_row: usize,
    /// For each list in turn, and each kind of row: the outer list that follows such a row.
    pub lists: Vec<List>,
    /// After those come lists of one stub, with these labels.
    pub stubs: Vec<List>,
}

/// The ways to end a tree after some subtree. An ending is the later siblings of that subtree, then
/// those of its parent, and so on up to vertex 0.
///
/// Under filters, which endings are allowed depends on the state of what came before. So a suffix has
/// several lists of them, each in canonical order. Without filters it has one. Where a state allows
/// too many to list, or which of them depends on more than the state, one *stub* stands for them all,
/// and the walk goes on from there.
pub(crate) struct Suffix {
    pub id: u64,
    /// The lists, one after another.
    pub endings: Rows,
    pub(super) relative: Relative,
    lists: Vec<Span>,
    /// For each list, whether it has a stub.
    stubbed: Vec<bool>,
    pub(super) notes: Vec<Note>,
    /// `None` if the endings are empty.
    parts: Option<Parts>,
}

/// What the walk needs to know of an ending.
#[derive(Clone, Copy)]
pub(super) struct Note {
    /// In a stub, the label of the tree before the unfilled vertices. Otherwise, which list of the
    /// outermost suffix it leads to: see [`Suffix::empty`].
    pub label: List,
    /// In a stub, this many vertices at the end are not filled in. Otherwise 0.
    pub unfilled: u8,
}

/// Each ending is a row of `siblings`, followed by an ending of `outer`.
pub(crate) struct Parts {
    pub siblings: Arc<Table>,
    pub outer: Arc<Suffix>,
    /// For each ending, that row and that ending.
    pub links: Vec<(u32, u32)>,
}

impl Suffix {
    /// Lists that each hold the empty ending. With more than one, the list that a forest leads to
    /// serves as a label, by which the walk learns the forest's state without working it out.
    pub(super) fn empty(lists: usize) -> Self {
        let mut suffix = Self::with_capacity(0, lists);
        for label in 0..lists as List {
            suffix.endings.push(&[]);
            suffix.notes.push(Note { label, unfilled: 0 });
            suffix.close_list();
        }
        suffix
    }

    pub(super) fn new(siblings: &Arc<Table>, outer: &Arc<Suffix>, recipe: &Recipe) -> Self {
        let (mut links, mut ends) = (Vec::new(), Vec::new());
        for after in recipe.lists.chunks(siblings.kinds.len()) {
            for (row, &kind) in siblings.kind_of_row.iter().enumerate().skip(recipe.first_row) {
                let endings = outer.list(after[usize::from(kind)]).range();
                links.extend(endings.map(|ending| (row as u32, ending as u32)));
            }
            ends.push(links.len());
        }
        links.shrink_to_fit();
        let width = siblings.rows.width() + outer.endings.width();
        let mut suffix = Self::with_capacity(width, links.len() + recipe.stubs.len());
        for end in ends {
            for &(row, ending) in &links[suffix.notes.len()..end] {
                let (row, ending) = (row as usize, ending as usize);
                suffix.endings.push_joined((&siblings.rows, row), (&outer.endings, ending));
                suffix.notes.push(outer.notes[ending]);
            }
            suffix.close_list();
        }
        for &label in &recipe.stubs {
            // Leaves fit anywhere, so those who encode all the endings need not know of stubs.
            suffix.endings.push(&[1; MAX_ORDER][..width]);
            suffix.notes.push(Note { label, unfilled: width as u8 });
            suffix.close_list();
        }
        let parts = Parts { siblings: siblings.clone(), outer: outer.clone(), links };
        Self { parts: Some(parts), ..suffix }
    }

    fn with_capacity(width: usize, endings: usize) -> Self {
        Self {
            id: next_id(),
            endings: Rows::with_capacity(width, endings),
            relative: Relative::default(),
            lists: Vec::new(),
            stubbed: Vec::new(),
            notes: Vec::with_capacity(endings),
            parts: None,
        }
    }

    /// Makes a list of the endings since the last.
    fn close_list(&mut self) {
        let start = self.lists.last().map_or(0, |last| last.range().end);
        self.lists.push(Span::from(start..self.notes.len()));
        self.stubbed.push(self.notes[start..].iter().any(|note| note.unfilled > 0));
    }

    #[inline]
    pub fn parts(&self) -> &Parts {
        self.parts.as_ref().expect("a suffix has parts for each ancestor that it continues")
    }

    #[inline]
    pub(super) fn list(&self, list: List) -> Span {
        self.lists.get(usize::from(list)).copied().unwrap_or(Span::from(0..0))
    }

    pub(super) fn has_stub(&self, list: List) -> bool {
        self.stubbed[usize::from(list)]
    }

    pub(super) fn memory(&self) -> usize {
        let each = size_of::<(u32, u32)>() + size_of::<Note>();
        self.endings.memory() + each * self.endings.len() + size_of_val(&self.lists[..])
    }
}
