//! An adjacency matrix, a row a line. Its width says where the next starts.

use super::block::BlockLayout;
use super::header::names;
use super::start::{FileLayout, FileStart};
use crate::read::error::{Malformed, ParseFault, ReadError};
use crate::read::lines::Lines;
use crate::read::options::ReadOptions;
use crate::read::syntax::adjacency::matrix;
use crate::read::syntax::scanner::Scanner;
use crate::tree::{Graph, MAX_ORDER};

/// A line as a run of 0 and 1, if it is a row of a matrix.
fn row(line: &[u8]) -> Option<Vec<u8>> {
    let is_bit = |byte: &u8| b"01".contains(byte);
    if line.iter().all(is_bit) {
        return Some(line.to_vec());
    }
    let mut bits = Vec::new();
    let read = Scanner::each_item(line, |scanner| match scanner.number()? {
        bit @ (0 | 1) => {
            bits.push(b'0' + bit as u8);
            Ok(())
        }
        _ => Err(Malformed::CutShort),
    });
    read.ok().map(|()| bits)
}

/// A first row starts with 0, since a tree has no loop.
fn starts_matrix(line: &[u8]) -> bool {
    row(line).is_some_and(|bits| bits.starts_with(b"0"))
}

/// This rule gives way if each row is a tree, as `0 1 1` is. A symmetric matrix has a row that is none.
pub(super) fn rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    if !starts_matrix(start.lines.content()) {
        return Ok(None);
    }
    let mut rows: Vec<Vec<u8>> = Vec::new();
    let lines = start.lines.coming(MAX_ORDER + 2, |line| {
        // The tree of one vertex may come first.
        let Some(bits) = row(line).filter(|bits| !bits.is_empty() && bits != b"0") else {
            return rows.is_empty() && row(line).is_some();
        };
        let fits = rows.first().is_none_or(|first| {
            first.len() == bits.len()
                && rows.len() < bits.len()
                && (rows.len() > 1 || bits != *first || bits[1] == b'0')
        });
        rows.extend(fits.then_some(bits));
        fits
    });
    let lines = lines.iter().map(Vec::as_slice).filter(|line| !line.is_empty());
    let is_matrix = rows.len() > 1 && start.options.shared_syntax(lines).is_none();
    start.header.take_if(|header| is_matrix && names(header).1.len() == rows[0].len());
    Ok(is_matrix.then(|| FileLayout::Blocks(Box::new(MatrixRows))))
}

struct MatrixRows;

impl BlockLayout for MatrixRows {
    fn starts_tree(&self, lines: &mut Lines) -> bool {
        starts_matrix(lines.content())
    }

    fn is_numbered(&self) -> bool {
        true
    }

    fn read(
        &mut self,
        lines: &mut Lines,
        graph: &mut Graph,
        _: &mut ReadOptions,
    ) -> Result<(), ReadError> {
        let (mut rows, first) = (Vec::<Vec<u8>>::new(), lines.number() + 1);
        let wrong = |line, cause: Malformed| ParseFault::from(cause).at(line, "matrix");
        while rows.first().is_none_or(|first| rows.len() < first.len().min(MAX_ORDER + 1))
            && lines.advance()?
        {
            if !lines.content().is_empty() {
                let rule = Malformed::BrokenRule("a row of a matrix has only 0 and 1");
                rows.push(row(lines.content()).ok_or_else(|| wrong(lines.number(), rule))?);
            }
        }
        matrix(&rows.join(&b' '), graph).map_err(|cause| wrong(first, cause))
    }
}
