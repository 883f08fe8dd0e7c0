//! The formats that give each edge from both its ends: `adjlist` and `matrix`.

use super::brackets::is_only_round;
use super::scanner::{PerVertex, Scanner};
use crate::read::error::Malformed;
use crate::read::nested::is_opener;
use crate::tree::{Graph, InvalidTree, MAX_ORDER};

/// A set of vertices, one bit each.
type VertexSet = u128;
const _: () = assert!(MAX_ORDER <= VertexSet::BITS as usize);

/// A list of neighbour lists, or a dictionary of them, numbered from 0 or 1.
pub(super) fn adjlist(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    // The numbering is known only once every number has been seen, so the line is read twice.
    let (mut order, mut first_label) = (0, 1);
    Scanner::each_item(line, |scanner| {
        order += 1;
        first_label = first_label.min(key(scanner)?.unwrap_or(1));
        scanner.list(|scanner| scanner.number().map(|label| first_label = first_label.min(label)))
    })?;
    graph.reset(order)?;
    graph.first_label = first_label;

    let mut rows = [0; MAX_ORDER];
    let mut position = 0;
    Scanner::each_item(line, |scanner| {
        let label = key(scanner)?.unwrap_or(position + first_label);
        position += 1;
        let row: &mut VertexSet = &mut rows[graph.vertex(label)?];
        scanner.list(|scanner| {
            let neighbour = scanner.number()?;
            let bit = 1 << graph.vertex(neighbour)?;
            if *row & bit != 0 {
                return Err(InvalidTree::RepeatedEdge(label, neighbour).into());
            }
            *row |= bit;
            Ok(())
        })
    })?;
    add_edges(&rows[..order], graph)
}

/// The `3:` or `"3":` before a dictionary's value, if there is one.
fn key(scanner: &mut Scanner) -> Result<Option<usize>, Malformed> {
    if !matches!(scanner.peek(), Some(b'"' | b'\'' | b'n' | b'0'..=b'9')) {
        return Ok(None);
    }
    let label = scanner.number()?;
    if !scanner.eat(":") {
        return Err(scanner.unexpected());
    }
    scanner.skip_space();
    Ok(Some(label))
}

/// Rows as runs of 0 and 1, or as bracketed lists of them.
pub(in crate::read) fn matrix(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let (mut rows, mut widths) = (PerVertex::<VertexSet>::new(), PerVertex::new());
    Scanner::each_item(line, |scanner| {
        let (mut row, mut width) = (0, 0);
        let mut read_entries = |scanner: &mut Scanner| {
            for &digit in scanner.entries()? {
                if digit > b'1' {
                    return Err(Malformed::Unexpected(digit));
                }
                if width == MAX_ORDER {
                    return Err(InvalidTree::TooLarge.into());
                }
                row |= VertexSet::from(digit - b'0') << width;
                width += 1;
            }
            Ok(())
        };
        if scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            read_entries(scanner)?;
        } else {
            scanner.list(read_entries)?;
        }
        widths.push(width)?;
        rows.push(row)
    })?;
    graph.reset(rows.len())?;
    if widths.iter().any(|&width| width != rows.len()) {
        return Err(Malformed::BrokenRule("the matrix is not square, or is cut short"));
    }
    add_edges(&rows, graph)
}

fn add_edges(rows: &[VertexSet], graph: &mut Graph) -> Result<(), Malformed> {
    for (vertex, &row) in rows.iter().enumerate() {
        let mut unseen = row;
        while unseen != 0 {
            let neighbour = unseen.trailing_zeros() as usize;
            unseen &= unseen - 1;
            if rows[neighbour] >> vertex & 1 == 0 {
                let first = graph.first_label;
                return Err(Malformed::OneWayEdge(vertex + first, neighbour + first));
            }
            if vertex <= neighbour {
                graph.add_edge(vertex, neighbour);
            }
        }
    }
    Ok(())
}

/// `(())` is a pair of brackets for each of two vertices.
pub(super) fn is_likely_adjlist(line: &[u8], _: usize) -> bool {
    !is_only_round(line)
}

/// `[[0,1],[1,0]]` is also a repeated edge, and `[[0]]` a loop.
pub(super) fn is_likely_matrix(line: &[u8], order: usize) -> bool {
    order > 2 || line.iter().filter(|&&byte| is_opener(byte)).count() < 2
}
