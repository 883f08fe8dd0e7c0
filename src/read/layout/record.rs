//! What the layouts that are not blocks cut a file into.

/// The text of one tree, or of a table's row that has a tree as a field.
#[derive(Default)]
pub(in crate::read) struct TreeRecord {
    /// The number of the record's first line.
    pub line: u64,
    pub text: Vec<u8>,
    /// Whether anything shows that the text is not cut short, if only a line end.
    pub is_ended: bool,
}
