//! A JSON or Python object with `edges`, which covers NetworkX's node-link form.

use std::borrow::Cow;

use crate::read::error::{Malformed, ParseFault};
use crate::read::labels::Labels;
use crate::read::nested::{is_whole, items, member, unquoted};
use crate::read::tokens::{is_missing, whole_number};
use crate::tree::Graph;

const ORDERS: [&str; 2] = ["n", "order"];

/// Reads such an object, or a bare list of edges that are objects.
pub(super) fn object(text: &[u8], graph: &mut Graph) -> Result<(), ParseFault> {
    let text = text.strip_suffix(b",").unwrap_or(text);
    if !is_whole(text) {
        return Err(Malformed::CutShort.into());
    }
    let list = |key| member(text, key).filter(|value| matches!(value, [b'[' | b'(', ..]));
    let is_list = text[0] == b'[' && items(text).next().is_some_and(|it| it.starts_with(b"{"));
    let edges = list("edges").or_else(|| list("links")).or(is_list.then_some(text));
    let edges =
        edges.ok_or(Malformed::BrokenRule("it has no list called \"edges\" or \"links\""))?;

    let mut labels = Labels::default();
    labels.is_directed = matches!(member(text, "directed"), Some(b"true" | b"True"));
    for node in list("nodes").or_else(|| list("vertices")).into_iter().flat_map(items) {
        labels.vertex(&label(member(node, "id").or(member(node, "name")).unwrap_or(node)))?;
    }
    for edge in items(edges) {
        let ends = ends(edge).ok_or(Malformed::BrokenRule("an edge must have two vertices"))?;
        let ends = ends.map(|end| (!is_missing(end)).then(|| label(end)));
        labels.join_present(ends.each_ref().map(Option::as_deref))?;
    }
    if let Some(root) = member(text, "root").filter(|root| !is_missing(root)) {
        labels.root = Some(labels.vertex(&label(root))?);
    }
    if labels.order() == 0 {
        labels.vertex(b"0")?;
    }
    labels.fill(graph)?;
    let stated = ORDERS.iter().find_map(|key| whole_number(member(text, key)?));
    match stated.filter(|&order| order != graph.order() as i128) {
        Some(order) => Err(ParseFault::Said(format!(
            "it says that its order is {order}, but its edges join {} vertices",
            graph.order()
        ))),
        None => Ok(()),
    }
}

fn ends(edge: &[u8]) -> Option<[&[u8]; 2]> {
    if edge.starts_with(b"{") {
        let pair = |[from, to]: [&str; 2]| Some([member(edge, from)?, member(edge, to)?]);
        return [["source", "target"], ["from", "to"], ["u", "v"]].into_iter().find_map(pair);
    }
    // A weight or other data may follow.
    let mut parts = items(edge);
    Some([parts.next()?, parts.next()?]).filter(|_| parts.count() < 2)
}

/// A label that is a list may be indented differently in two places.
fn label(text: &[u8]) -> Cow<'_, [u8]> {
    match text {
        [b'[' | b'(', ..] => {
            text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
        }
        _ => unquoted(text),
    }
}

/// Whether a row is an object with a list of edges. It is then one tree, or a faulty one, whatever else it has.
pub(in crate::read) fn has_edges(row: &[u8]) -> bool {
    ["edges", "links"].iter().any(|key| matches!(member(row, key), Some([b'[' | b'(', ..])))
}
