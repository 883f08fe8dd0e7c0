//! SMILES of alkanes, as OpenSMILES defines it. The tree is the carbon skeleton, from the first carbon.

use crate::read::error::Malformed::{self, BrokenRule, CutShort, Unexpected};
use crate::tree::{Graph, MAX_ORDER};

#[derive(Clone, Copy)]
enum Atom {
    Carbon(usize),
    /// A hydrogen that starts the line. Its one bond is still to come.
    FirstHydrogen,
    Hydrogen,
}

pub(super) fn smiles(line: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    let mut bytes = line.iter().copied();
    let (mut current, mut branches, mut bonds) = (None, Vec::new(), [0u8; MAX_ORDER]);
    let mut wants_atom = true;
    while let Some(byte) = bytes.next() {
        let is_hydrogen = byte == b'[' && element(&mut bytes)? == b'H';
        match (byte, current) {
            (b'[', None) if is_hydrogen => current = Some(Atom::FirstHydrogen),
            (b'C' | b'[', None | Some(Atom::FirstHydrogen)) if !is_hydrogen && bonds[0] == 0 => {
                graph.reset(1)?;
                (bonds[0], current) = (u8::from(current.is_some()), Some(Atom::Carbon(0)));
            }
            (b'C' | b'[', Some(Atom::Carbon(parent))) => {
                bonds[parent] += 1;
                if bonds[parent] > 4 {
                    return Err(BrokenRule("a carbon atom has more than 4 bonds"));
                }
                current = Some(Atom::Hydrogen);
                if !is_hydrogen {
                    let atom = graph.add_child(parent)?;
                    (bonds[atom], current) = (1, Some(Atom::Carbon(atom)));
                }
            }
            (b'C' | b'[', _) => {
                return Err(BrokenRule("a hydrogen atom must have one bond, to a carbon"));
            }
            (b'-', Some(_)) => {}
            (b'(', Some(atom)) if !wants_atom => branches.push(atom),
            (b')', Some(_)) if !wants_atom => {
                current = Some(branches.pop().ok_or(Unexpected(byte))?)
            }
            (b'0'..=b'9' | b'%', Some(_)) => {
                return Err(BrokenRule("it has a ring, which is a cycle"));
            }
            (b'.', Some(_)) => {
                return Err(BrokenRule("it is disconnected: it has several molecules"));
            }
            (b'=' | b'#' | b'A'..=b'Z' | b'a'..=b'z', _) => return Err(NO_ALKANE),
            _ => return Err(Unexpected(byte)),
        }
        wants_atom = matches!(byte, b'(' | b'-');
    }
    match current {
        _ if wants_atom || !branches.is_empty() => Err(CutShort),
        Some(Atom::FirstHydrogen) => Err(NO_ALKANE),
        _ => Ok(()),
    }
}

const NO_ALKANE: Malformed =
    BrokenRule("it is no alkane: only carbon, hydrogen and single bonds are read");

/// Reads the rest of an atom in square brackets, and returns `C` or `H`. Its isotope, chirality, count of
/// hydrogens and class are passed over.
fn element(bytes: &mut impl Iterator<Item = u8>) -> Result<u8, Malformed> {
    let symbol = bytes.find(|byte| !byte.is_ascii_digit()).ok_or(CutShort)?;
    match bytes.find(|byte| !byte.is_ascii_digit() && !b"@H:".contains(byte)).ok_or(CutShort)? {
        b']' if matches!(symbol, b'C' | b'H') => Ok(symbol),
        _ => Err(NO_ALKANE),
    }
}

/// Whether a text is some molecule, alkane or not.
pub(in crate::read) fn resembles(line: &[u8]) -> bool {
    let carbons = line.iter().filter(|byte| byte.eq_ignore_ascii_case(&b'C')).count();
    let is_symbol =
        |byte: &u8| byte.is_ascii_digit() || b"CNOSPFIBHcnoslr()[]=#@+-./\\%".contains(byte);
    let atoms = line.iter().filter(|byte| byte.is_ascii_alphabetic() && **byte != b'H').count();
    let starts_well = matches!(line, [b'A'..=b'Z' | b'c' | b'[', ..]);
    starts_well && line.iter().all(is_symbol) && carbons > 0 && 2 * carbons >= atoms
}
