//! The formats with one number a vertex: `weights`, `string`, `parents` and `levels`.

use super::scanner::{PerVertex, Scanner};
use crate::read::error::Malformed;
use crate::tree::{Graph, MAX_ORDER};

pub(super) fn weights(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let mut weights = PerVertex::new();
    Scanner::each_item(line, |scanner| weights.push(scanner.number()?))?;
    Ok(graph.set_weights(&weights)?)
}

pub(super) fn string(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let mut weights = PerVertex::new();
    for &symbol in line {
        weights.push(match symbol {
            b'1'..=b'9' => symbol - b'0',
            b'A'..=b'Z' => symbol - b'A' + 10,
            b'a'..=b'z' => symbol - b'a' + 36,
            _ => return Err(Malformed::Unexpected(symbol)),
        })?;
    }
    Ok(graph.set_weights(&weights)?)
}

/// `None` stands for -1.
fn parent_list(line: &[u8]) -> Result<PerVertex<Option<usize>>, Malformed> {
    let mut parents = PerVertex::new();
    Scanner::each_item(line, |scanner| parents.push(scanner.number_or_minus_one()?))
        .map(|()| parents)
}

pub(super) fn parents(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    with_root(&parent_list(line)?, graph)
}

/// The root's parent is one below the first vertex: 0 when they count from 1, -1 when from 0.
fn with_root(parents: &[Option<usize>], graph: &mut Graph) -> Result<(), Malformed> {
    graph.reset(parents.len())?;
    let no_parent = if parents.contains(&None) { None } else { Some(0) };
    graph.first_label = usize::from(no_parent.is_some());
    for (child, &parent) in parents.iter().enumerate() {
        match parent {
            Some(label) if parent != no_parent => graph.add_edge(graph.vertex(label)?, child),
            _ => graph.root = child,
        }
    }
    Ok(())
}

pub(super) fn parents_without_root(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    without_root(&parent_list(line)?, graph)
}

/// The parents of all vertices but the first, which is the root. It has a child, so its number shows.
fn without_root(parents: &[Option<usize>], graph: &mut Graph) -> Result<(), Malformed> {
    graph.reset(parents.len() + 1)?;
    graph.first_label = usize::from(!parents.contains(&Some(0)));
    for (child, parent) in (1..).zip(parents) {
        graph.add_edge(graph.vertex(parent.ok_or(Malformed::Unexpected(b'-'))?)?, child);
    }
    Ok(())
}

/// The order, and then the parents, with or without the root's.
pub(super) fn parents_after_order(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let (mut order, mut parents) = (None, PerVertex::new());
    Scanner::each_item(line, |scanner| match order {
        None => scanner.number().map(|number| order = Some(number)),
        Some(_) => parents.push(scanner.number_or_minus_one()?),
    })?;
    match order.and_then(|order| order.checked_sub(parents.len())) {
        Some(0) => with_root(&parents, graph),
        Some(1) => without_root(&parents, graph),
        _ => {
            Err(Malformed::BrokenRule("the first number is not the order of the parents after it"))
        }
    }
}

/// Levels in preorder, the root's being 0 or 1.
pub(super) fn levels(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let mut levels = PerVertex::new();
    Scanner::each_item(line, |scanner| levels.push(scanner.number()?))?;
    graph.reset(levels.len())?;
    let root_level = levels[0];
    if root_level > 1 {
        return Err(Malformed::ImpossibleLevel { index: 0, level: root_level });
    }
    let mut latest_at_level = [0u8; MAX_ORDER + 1];
    for (index, &level) in levels.iter().enumerate().skip(1) {
        if level <= root_level || level > levels[index - 1] + 1 {
            return Err(Malformed::ImpossibleLevel { index, level });
        }
        graph.add_edge(usize::from(latest_at_level[level - 1]), index);
        latest_at_level[level] = index as u8;
    }
    Ok(())
}
