//! The field of each row, or of each JSON object, that holds the tree.

use std::borrow::Cow;

use super::cells::{FieldSyntax, NamedCell};
use crate::read::error::{ReadError, excerpt};
use crate::read::options::ReadOptions;
use crate::read::tokens::separated;

/// No more fields than this are tried.
const MOST_FIELDS: usize = 1000;

#[derive(Clone)]
pub(in crate::read) struct Field {
    pub(super) split: FieldSyntax,
    pub(super) position: usize,
    /// Empty if it has none.
    pub(super) name: Vec<u8>,
    /// Files that were joined repeat it.
    pub(super) header: Option<Vec<u8>>,
}

impl Field {
    pub fn of<'a>(&self, row: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        let cell = match self.split {
            FieldSyntax::At(separator) => {
                separated(row, separator).nth(self.position).map(Cow::from)
            }
            split => {
                split.cells(row).into_iter().find(|cell| *cell.0 == *self.name).map(|cell| cell.1)
            }
        };
        cell.filter(|cell| !cell.is_empty())
    }

    pub fn is_header(&self, row: &[u8]) -> bool {
        self.header.as_deref() == Some(row)
    }

    pub fn missing(&self, line: u64) -> ReadError {
        ReadError::Refused {
            line,
            cause: format!("the tree's field, {}, is missing or empty", self.label()),
        }
    }

    pub(super) fn label(&self) -> String {
        if self.name.is_empty() { (self.position + 1).to_string() } else { excerpt(&self.name) }
    }

    /// Those of a first row, or only the one that was asked for.
    pub(super) fn all(
        split: FieldSyntax,
        row: &[u8],
        header: Option<&[u8]>,
        options: &ReadOptions,
    ) -> Vec<Self> {
        let cells = split.cells(row);
        let names = header
            .filter(|_| matches!(split, FieldSyntax::At(_)))
            .map(|header| split.cells(header));
        let names = names.filter(|names| names.len() == cells.len());
        let field = |(position, cell): (usize, &NamedCell)| Self {
            split,
            position,
            name: names.as_ref().map_or(&cell.0, |names| &names[position].1).to_vec(),
            header: names.as_ref().and(header).map(Vec::from),
        };
        let mut fields = Vec::from_iter(cells.iter().enumerate().take(MOST_FIELDS).map(field));
        if let Some(asked) = &options.field {
            let named = fields.iter().find(|field| field.name == asked.as_bytes());
            let numbered = || fields.get(asked.parse::<usize>().ok()?.checked_sub(1)?);
            fields = named.or_else(numbered).into_iter().cloned().collect();
        } else if split == FieldSyntax::Members
            && fields.iter().any(|it| it.name.first().is_some_and(u8::is_ascii_digit))
        {
            // The keys are vertices.
            fields.clear();
        }
        let is_alone = matches!(split, FieldSyntax::At(_))
            && cells.iter().filter(|it| !it.1.is_empty()).count() < 2;
        fields.retain(|field| !is_alone || options.field.is_some() && field.header.is_some());
        fields
    }
}
