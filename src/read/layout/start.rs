//! What each layout's rule is given, and what it answers.

use super::block::BlockLayout;
use super::field::Field;
use crate::read::lines::Lines;
use crate::read::options::ReadOptions;

/// The start of a file. The current line is the first that is not blank or a title.
pub(super) struct FileStart<'s, 'a> {
    pub lines: &'s mut Lines<'a>,
    pub options: &'s mut ReadOptions<'a>,
    /// The current line, and the lines that it is wrapped onto.
    pub record: Vec<u8>,
    /// Whether the record's brackets close.
    pub is_closed: bool,
    /// The last title, until a rule takes it as the names of columns.
    pub header: Option<Vec<u8>>,
    /// Whether the file starts with `#NEXUS`.
    pub says_nexus: bool,
}

pub(in crate::read) enum FileLayout {
    Blocks(Box<dyn BlockLayout>),
    /// A tree a line.
    Lines,
    /// A row a line, with the tree in one field.
    Table(Field),
    Json,
    Nexus,
}
