//! SMILES as a format that is written.

use alltrees::{Error, Family, Format, Kind, Reader, ShardDir};

use crate::common::families::written;

/// An atom, and then each child's subtree: in brackets, but for the last.
fn plain(neighbours: &[Vec<usize>], atom: usize) -> String {
    let children = neighbours[atom].iter().filter(|&&other| other > atom);
    let mut branches = Vec::from_iter(children.map(|&child| plain(neighbours, child)));
    let chain = branches.pop().unwrap_or_default();
    format!("C{}{chain}", String::from_iter(branches.iter().map(|it| format!("({it})"))))
}

#[test]
fn it_is_the_plain_definition_and_reads_back() {
    for kind in [Kind::Free, Kind::Rooted] {
        for order in (1..=16).chain([22, 31, 32, 64, 128]) {
            let family = Family::new(kind, order).unwrap().max_degree(4);
            for (eighths, cache_order) in [(0u8, 3), (3, 6), (7, 9)] {
                let trees = family.trees().unwrap().cache_order(cache_order).unwrap();
                let trees =
                    trees.skip(family.count().unwrap() * eighths / 8u8).unwrap().limit(1500u32);
                let text = written(&trees, Format::Smiles);
                let expected = trees.iter().map(|tree| plain(&tree.adjacency_list(), 0) + "\n");
                assert!(text == String::from_iter(expected).as_bytes(), "{family}");
                assert!(Reader::new(&text[..], kind).map(Result::unwrap).eq(trees.iter()));
            }
        }
    }
}

/// With every hydrogen as an atom. `bonds` is how many the atom has to those before it.
fn with_hydrogens(neighbours: &[Vec<usize>], atom: usize, bonds: usize) -> String {
    let children = Vec::from_iter(neighbours[atom].iter().filter(|&&other| other > atom));
    let branches =
        children.iter().map(|&&child| format!("({})", with_hydrogens(neighbours, child, 1)));
    format!("C{}{}", "([H])".repeat(4 - bonds - children.len()), String::from_iter(branches))
}

#[test]
fn hydrogens_are_no_vertices() {
    let trees = Family::rooted(9).unwrap().max_degree(4).trees().unwrap();
    for tree in trees.iter() {
        let neighbours = tree.adjacency_list();
        let first = usize::from(neighbours[0].len() < 4);
        let text = "[H]".repeat(first) + &with_hydrogens(&neighbours, 0, first);
        assert_eq!(
            Reader::new(text.as_bytes(), Kind::Rooted).next().unwrap().unwrap(),
            tree,
            "{text}"
        );
    }
}

#[test]
fn a_degree_above_4_is_refused_before_anything_is_written() {
    let (family, mut out) = (Family::free(9).unwrap(), Vec::new());
    let trees = family.trees().unwrap();
    assert!(matches!(trees.write(Format::Smiles, &mut out), Err(Error::Degree { degree: 5 })));
    assert!(matches!(ShardDir::new("d", &family, 2, Format::Smiles), Err(Error::Degree { .. })));
    assert!(out.is_empty());
    assert_eq!(
        trees.iter().filter(|tree| Format::Smiles.encode(tree, &mut out).is_ok()).count(),
        35
    );
    // These have none, though no filter says so.
    assert_eq!(trees.limit(2u8).write(Format::Smiles, &mut out).unwrap(), 2);
    assert!(family.leaves(..=4).unwrap().trees().unwrap().write(Format::Smiles, out).is_ok());
}
