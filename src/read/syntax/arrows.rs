//! Lists of edges whose ends have any labels: Mathematica's `{1 <-> 2}`, and Python's `[('a', 'b')]`.

use memchr::memmem;

use crate::read::error::{Malformed, ParseFault};
use crate::read::labels::{ARROWS, Labels};
use crate::read::nested::{enclosed_length, is_quote, is_whole, items, unquoted};
use crate::read::tokens::{is_missing, whole_number};
use crate::tree::Graph;

pub(super) fn labelled_edges(line: &[u8], graph: &mut Graph) -> Result<(), ParseFault> {
    let line = line.strip_suffix(b",").unwrap_or(line);
    let call = [&b"Graph"[..], b"EdgeView"].iter().find_map(|name| line.strip_prefix(*name));
    let mut lists = call.into_iter().flat_map(items).filter(|list| is_whole(list));
    let (line, vertices) = match (lists.next(), lists.next()) {
        (Some(vertices), Some(edges)) if !vertices.contains(&b'>') && !vertices.contains(&b'[') => {
            (edges, vertices)
        }
        (edges, _) => (edges.unwrap_or(line), &[][..]),
    };
    if !is_whole(line) {
        return Err(Malformed::CutShort.into());
    }
    let mut labels = Labels::default();
    items(vertices).try_for_each(|vertex| labels.vertex(&unquoted(vertex)).map(drop))?;
    for edge in items(line) {
        let ends = ends(edge).ok_or(Malformed::BrokenRule("an edge must have two vertices"))?;
        // Beside an arrow, labels have no quotes, so `NA` is one.
        let is_label = |end| !is_missing(end) || !is_whole(edge);
        let ends = ends.map(|end| is_label(end).then(|| unquoted(end.trim_ascii())));
        labels.join_present(ends.each_ref().map(Option::as_deref))?;
    }
    labels.fill(graph)
}

fn ends(edge: &[u8]) -> Option<[&[u8]; 2]> {
    let is_call = edge.starts_with(b"UndirectedEdge[");
    let list = edge.strip_prefix(b"UndirectedEdge").unwrap_or(edge);
    if is_whole(list) {
        let mut parts = items(list);
        let ends = [parts.next()?, parts.next()?];
        let is_data = |part: &[u8]| part.starts_with(b"{") || part == b"None" || part == b"null";
        // Bare numbers are `edges`, which notices a missing vertex. Bare words are Newick.
        let is_string = |end: &&[u8]| is_quote(end[0]) && enclosed_length(end) == Some(end.len());
        let is_number =
            |end: &[u8]| whole_number(end).is_some() || end.iter().all(u8::is_ascii_digit);
        let is_plain = |end: &&[u8]| is_string(end) || is_number(end) || is_missing(end);
        let has_data =
            items(list).nth(2).is_some_and(|data| data.starts_with(b"{") && data.len() > 2);
        let is_named = (has_data || ends.iter().any(is_string)) && ends.iter().all(is_plain);
        return ((is_call || is_named) && parts.all(is_data)).then_some(ends);
    }
    let find = |text: &[u8]| {
        ARROWS.iter().find_map(|it| Some((memmem::find(text, it.as_bytes())?, it.len())))
    };
    let (at, length) = find(edge)?;
    let ends = [&edge[..at], &edge[at + length..]];
    ends.iter()
        .all(|end| !end.trim_ascii().is_empty() && find(end).is_none() && !end.contains(&b':'))
        .then_some(ends)
}
