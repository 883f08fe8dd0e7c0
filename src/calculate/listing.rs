//! The trees that have some summaries, in canonical order, in a time that follows their number.
//!
//! A forest is its first tree and a rest. Say that the forests of 7 vertices with 3 leaves are wanted. If
//! the first tree has order 5, the rest has 1 or 2 leaves, so the children of the first tree are wanted with
//! 2 leaves or 1. Those are listed in the same way, and each of them then says which rests are wanted.
//! Only nodes that have forests are ever wanted, so nearly every step leads to a tree.
//!
//! Each step back is [audited](super::audit) before any of its trees is listed.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::archive::{Archive, Node, Shelf};
use super::audit::Audit;
use super::budget::{Account, Allowance};
use super::obstacle::Obstacle;
use super::origins::{Origin, Origins};
use crate::system::machine::spare_address_space;

/// What is remembered is forgotten once it takes about this much.
const MOST_BYTES: usize = 128 << 20;
/// About what a remembered set or split takes, beside its lists.
const ITEM_BYTES: usize = 200;
/// The steps of placing one vertex.
const VERTEX_STEPS: u64 = 30;

/// Some nodes whose forests have one size.
struct Wanted {
    size: usize,
    /// Ascending.
    nodes: Rc<[Node]>,
    /// For each order of a first tree, its split if that has been worked out.
    splits: RefCell<Vec<Option<Rc<Split>>>>,
}

/// The wanted forests whose first tree has one order.
struct Split {
    order: usize,
    rest_size: usize,
    made: Rc<[Node]>,
    /// Ascending.
    origins: Vec<Origin>,
    /// The children of the first trees.
    firsts: Rc<Wanted>,
    /// For some of those, the rests that go with them.
    rests: RefCell<FxHashMap<Node, Rc<Wanted>>>,
}

/// What follows a forest, once it is whole.
enum Then<'a> {
    /// Nothing: the tree is whole too.
    Visit,
    /// It is the children of a split's first tree, which the rest follows.
    Rest(&'a Split, &'a Then<'a>),
    /// It is the rest of a split, after a first tree with these children.
    Join(&'a Split, Node, &'a Then<'a>),
    /// It is the children of a pair's first half, which the second half follows.
    SecondHalf(&'a Split),
}

/// Up to `end`, the weights must not be greater than those that are `distance` earlier, as words in a
/// dictionary. That keeps a tree from passing its elder sibling. So far they are equal.
#[derive(Clone, Copy)]
struct SiblingLimit {
    distance: usize,
    end: usize,
}

/// Why a listing ends early. `None` means that the visitor wants no more.
type Listed = Result<(), Option<Obstacle>>;

type Visitor<'a> = dyn FnMut(&[u8]) -> ControlFlow<()> + 'a;

pub(crate) struct Lister<'a> {
    archive: &'a Archive,
    origins: Origins<'a>,
    audit: Audit<'a>,
    account: Account<'a>,
    known: FxHashMap<Rc<[Node]>, Rc<Wanted>>,
    bytes: usize,
    most_bytes: usize,
    weights: Vec<u8>,
}

impl<'a> Lister<'a> {
    pub fn new(archive: &'a Archive, budget: &'a Allowance<'a>) -> Self {
        let room = spare_address_space().and_then(|spare| usize::try_from(spare / 4).ok());
        Self {
            archive,
            origins: Origins::new(archive),
            audit: Audit::new(archive),
            account: budget.account(),
            known: FxHashMap::default(),
            bytes: 0,
            most_bytes: MOST_BYTES.max(archive.bytes).min(room.unwrap_or(usize::MAX)),
            weights: vec![0; archive.summariser.filters.order],
        }
    }

    /// Shows `visit` the weights of each tree that has one of `nodes`, until it breaks.
    pub fn list(&mut self, nodes: &[Node], visit: &mut Visitor) -> Result<(), Obstacle> {
        self.trees(nodes, visit).or_else(|obstacle| obstacle.map_or(Ok(()), Err))
    }

    fn trees(&mut self, nodes: &[Node], visit: &mut Visitor) -> Listed {
        let (archive, order) = (self.archive, self.weights.len());
        let is_pair = |node: &Node| archive.classes[node.class].shelf == Shelf::Pairs;
        let (pairs, others): (Vec<_>, Vec<_>) = nodes.iter().copied().partition(is_pair);
        if !others.is_empty() {
            self.weights[0] = order as u8;
            let wanted = self.wanted(order - 1, others);
            self.forests(&wanted, (1, None), None, &Then::Visit, visit)?;
        }
        if !pairs.is_empty() {
            self.weights[0] = (order / 2) as u8;
            let wanted = self.wanted(order - 1, pairs);
            let split = self.split(&wanted, order / 2)?;
            self.forests(&split.firsts, (1, None), None, &Then::SecondHalf(&split), visit)?;
        }
        Ok(())
    }

    /// Writes each wanted forest from the place `at`, after a tree of the order `elder` if there is one.
    fn forests(
        &mut self,
        wanted: &Wanted,
        (at, elder): (usize, Option<usize>),
        bound: Option<SiblingLimit>,
        then: &Then,
        visit: &mut Visitor,
    ) -> Listed {
        if wanted.size == 0 {
            // Only one guess is left, and so only one node.
            return self.go_on(wanted.nodes[0], at, bound, then, visit);
        }
        self.account.spend(VERTEX_STEPS, 0)?;
        let bound = bound.filter(|bound| at < bound.end);
        let limit = bound.map(|bound| usize::from(self.weights[at - bound.distance])).or(elder);
        let largest = wanted.size.min(self.archive.summariser.filters.largest_subtree);
        for order in (1..=largest.min(limit.unwrap_or(largest))).rev() {
            let split = self.split(wanted, order)?;
            if !split.firsts.nodes.is_empty() {
                self.weights[at] = order as u8;
                let elders = SiblingLimit { distance: order, end: at + order };
                let bound = (Some(order) == limit).then(|| bound.unwrap_or(elders));
                self.forests(
                    &split.firsts,
                    (at + 1, None),
                    bound,
                    &Then::Rest(&split, then),
                    visit,
                )?;
            }
        }
        Ok(())
    }

    /// Writes all that can follow a forest with this node, which ends before `at`.
    fn go_on(
        &mut self,
        node: Node,
        at: usize,
        bound: Option<SiblingLimit>,
        then: &Then,
        visit: &mut Visitor,
    ) -> Listed {
        match *then {
            Then::Visit => visit(&self.weights).continue_value().ok_or(None),
            Then::Rest(split, then) => {
                let (rests, then) = (self.rests(split, node)?, Then::Join(split, node, then));
                self.forests(&rests, (at, Some(split.order)), bound, &then, visit)
            }
            Then::Join(_, _, Then::Visit) => self.go_on(node, at, bound, &Then::Visit, visit),
            Then::Join(split, first, then) => {
                let origins = split.starting_with(first);
                let origin = origins[origins.partition_point(|it| it.rest < node.class)];
                let joined = Node::new(origin.made, first.offset + node.offset + origin.shift);
                self.go_on(joined, at, bound, then, visit)
            }
            Then::SecondHalf(split) => {
                self.weights[at] = split.order as u8;
                let (seconds, bound) =
                    (self.rests(split, node)?, SiblingLimit { distance: at, end: 2 * at });
                self.forests(&seconds, (at + 1, None), Some(bound), &Then::Visit, visit)
            }
        }
    }

    /// The one set with these nodes, so that its splits are worked out only once.
    fn wanted(&mut self, size: usize, mut nodes: Vec<Node>) -> Rc<Wanted> {
        nodes.sort_unstable();
        nodes.dedup();
        if let Some(known) = self.known.get(&nodes[..]) {
            return known.clone();
        }
        if self.bytes + self.origins.bytes + self.audit.bytes > self.most_bytes {
            self.forget();
        }
        let splits = vec![None; size + 2];
        self.bytes += ITEM_BYTES + size_of_val(&nodes[..]) + size_of_val(&splits[..]);
        let wanted = Rc::new(Wanted { size, nodes: nodes.into(), splits: splits.into() });
        self.known.insert(wanted.nodes.clone(), wanted.clone());
        wanted
    }

    fn forget(&mut self) {
        for (_, wanted) in self.known.drain() {
            for split in wanted.splits.borrow_mut().iter_mut().filter_map(Option::take) {
                split.rests.borrow_mut().clear();
            }
        }
        (self.origins, self.audit) = (Origins::new(self.archive), Audit::new(self.archive));
        self.bytes = 0;
    }

    fn split(&mut self, wanted: &Wanted, order: usize) -> Result<Rc<Split>, Obstacle> {
        if let Some(split) = &wanted.splits.borrow()[order] {
            return Ok(split.clone());
        }
        let (archive, mut origins, mut firsts) = (self.archive, Vec::new(), Vec::new());
        for nodes in wanted.nodes.chunk_by(|left, right| left.class == right.class) {
            if nodes.iter().any(|&node| can_start_within(archive, node, order)) {
                self.audit.check(nodes[0].class, order, &mut self.origins, &mut self.account)?;
                self.origins.find(nodes[0].class, order, &mut origins, &mut self.account)?;
            }
        }
        origins.sort_unstable();
        for origins in origins.chunk_by(|left, right| left.first == right.first) {
            for offset in archive.classes[origins[0].first].history.offsets() {
                let first = Node::new(origins[0].first, offset);
                let mut tried = 1;
                let mut rests =
                    candidate_rests(origins, &wanted.nodes, first).inspect(|_| tried += 1);
                if rests.any(|rest| can_start_within(archive, rest, order)) {
                    firsts.push(first);
                }
                drop(rests);
                self.account.spend(tried, 0)?;
            }
        }
        self.bytes += ITEM_BYTES + size_of_val(&origins[..]);
        let split = Rc::new(Split {
            order,
            rest_size: wanted.size - order,
            made: wanted.nodes.clone(),
            origins,
            firsts: self.wanted(order - 1, firsts),
            rests: RefCell::default(),
        });
        wanted.splits.borrow_mut()[order] = Some(split.clone());
        Ok(split)
    }

    /// The rests that make a wanted forest with a first tree that has these children.
    fn rests(&mut self, split: &Split, first: Node) -> Result<Rc<Wanted>, Obstacle> {
        if let Some(rests) = split.rests.borrow().get(&first) {
            return Ok(rests.clone());
        }
        let mut rests =
            Vec::from_iter(candidate_rests(split.starting_with(first), &split.made, first));
        self.account.spend(VERTEX_STEPS * rests.len() as u64, 0)?;
        rests.retain(|&rest| can_start_within(self.archive, rest, split.order));
        let rests = self.wanted(split.rest_size, rests);
        split.rests.borrow_mut().insert(first, rests.clone());
        self.bytes += 2 * size_of::<(Node, Rc<Wanted>)>();
        Ok(rests)
    }
}

impl Split {
    fn starting_with(&self, first: Node) -> &[Origin] {
        let from = &self.origins[self.origins.partition_point(|it| it.first < first.class)..];
        &from[..from.partition_point(|it| it.first == first.class)]
    }
}

/// Whether a node has a forest with no tree of over `order` vertices.
#[inline]
fn can_start_within(archive: &Archive, node: Node, order: usize) -> bool {
    archive.classes[node.class]
        .history
        .least_first_order(node.offset)
        .is_some_and(|least| least <= order)
}

/// The nodes that would make one of `made` with `first`, by `origins`. They may have no forests.
fn candidate_rests(origins: &[Origin], made: &[Node], first: Node) -> impl Iterator<Item = Node> {
    origins.iter().flat_map(move |origin| {
        let from = &made[made.partition_point(|node| node.class < origin.made)..];
        let of_class = from.iter().take_while(|node| node.class == origin.made);
        of_class.map(move |node| Node::new(origin.rest, node.offset - origin.shift - first.offset))
    })
}
