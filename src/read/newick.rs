//! The `newick` format. Names, branch lengths and comments are passed over.

use super::error::Malformed;
use crate::tree::{Graph, MAX_ORDER};

pub(super) fn newick(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    graph.reset(1)?;
    let mut parents = [0u8; MAX_ORDER];
    let mut current = 0;
    // A vertex's children come before its name, and only once.
    let mut may_open = true;
    // Inside a bare name such as `5'UTR`, a quote opens nothing.
    let mut in_bare_name = false;
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        let at_root = current == 0;
        let follows_bare_name = std::mem::take(&mut in_bare_name);
        match byte {
            b'(' if !may_open => return Err(Malformed::Unexpected(byte)),
            b',' | b')' if at_root => return Err(Malformed::Unexpected(byte)),
            b'(' | b',' => {
                let parent = if byte == b'(' { current } else { usize::from(parents[current]) };
                current = graph.add_child(parent)?;
                parents[current] = parent as u8;
                may_open = true;
            }
            b')' => {
                current = usize::from(parents[current]);
                may_open = false;
            }
            b';' if !at_root => return Err(Malformed::BrokenRule("a '(' is never closed")),
            b';' if bytes.len() > 0 => {
                return Err(Malformed::BrokenRule("the line must end at the tree's ';'"));
            }
            b';' => return Ok(()),
            b'[' => skip_past(b']', &mut bytes)?,
            // A doubled quote inside a name reads as two names in a row, to the same effect.
            b'\'' | b'"' if !follows_bare_name => {
                skip_past(byte, &mut bytes)?;
                may_open = false;
            }
            b' ' | b'\t' => {}
            b']' | ..b' ' => return Err(Malformed::Unexpected(byte)),
            _ => (may_open, in_bare_name) = (false, true),
        }
    }
    Err(Malformed::CutShort)
}

fn skip_past(end: u8, bytes: &mut impl Iterator<Item = u8>) -> Result<(), Malformed> {
    if bytes.any(|byte| byte == end) { Ok(()) } else { Err(Malformed::CutShort) }
}
