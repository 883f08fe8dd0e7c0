//! Whatever is written reads back as itself, and whatever else is read does no harm.

use crate::common::labelled::{
    canonical_weights, edges_of, every_tree, random_tree, relabelled, rerooted,
};
use crate::common::plain::{encode, encode_labelled};
use alltrees::{Format, Kind, MAX_ORDER, ReadError, Reader, Tree};
use rand::Rng;
use rand::seq::IndexedRandom;

const KINDS: [Kind; 2] = [Kind::Free, Kind::Rooted];

fn weights(reader: Reader) -> Result<Vec<Vec<u8>>, ReadError> {
    reader.map(|tree| Ok(tree?.weights().to_vec())).collect()
}

#[test]
fn plain_writers_give_the_documented_examples() {
    let written: Vec<_> = Format::ALL.iter().map(|&f| encode(f, &[3, 2, 1, 3, 1, 1])).collect();
    let examples = "3 2 1 3 1 1\n321311\n0 1 2 1 4 4\n0 1 2 1 2 2\n:EaWm~\nEkCO\n\
        [[0,1],[1,2],[0,3],[3,4],[3,5]]\n[[1,3],[0,2],[1],[0,4,5],[3],[3]]\n\
        010100 101000 010000 100011 000100 000100\n((),(,));\n\x03\x02\x01\x03\x01\x01";
    assert_eq!(String::from_utf8(written.concat()).unwrap(), examples);
}

#[test]
fn relabelled_trees_read_back_in_every_format() {
    let rng = &mut crate::common::seeded(1);
    for order in (1..=MAX_ORDER).chain((1..=24).cycle().take(480)) {
        for kind in KINDS {
            let mut parents = random_tree(rng, order);
            let expected = [canonical_weights(kind, &parents)];
            if kind == Kind::Free {
                parents = rerooted(&relabelled(rng, &parents), rng.random_range(0..order));
            }
            assert_eq!(Tree::from_edges(kind, &edges_of(&parents)).unwrap().weights(), expected[0]);
            let unsorted = encode_labelled(Format::Binary, &parents);
            assert_eq!(Tree::from_weights(kind, &unsorted).unwrap().weights(), expected[0]);

            for &format in Format::ALL.iter().filter(|&&f| f != Format::String || order <= 61) {
                let bytes = encode_labelled(format, &parents);
                let reader = || Reader::new(&bytes[..], kind).order(order);
                assert_eq!(weights(reader().format(format)).unwrap(), expected, "{format}");
                match weights(reader()) {
                    Err(ReadError::Ambiguous { formats, .. }) => {
                        assert_eq!(formats, [Format::Parents, Format::Levels]);
                        assert!(formats.contains(&format));
                    }
                    detected => assert_eq!(detected.unwrap(), expected, "{format}"),
                }
            }
        }
    }
}

#[test]
fn a_parent_array_may_have_its_root_anywhere() {
    let rng = &mut crate::common::seeded(2);
    for order in 1..=MAX_ORDER {
        let parents = random_tree(rng, order);
        let bytes = encode_labelled(Format::Parents, &relabelled(rng, &parents));
        let read = weights(Reader::new(&bytes[..], Kind::Rooted).format(Format::Parents));
        assert_eq!(read.unwrap(), [canonical_weights(Kind::Rooted, &parents)]);
    }
}

#[test]
fn listings_of_mixed_orders_are_detected() {
    for (kind, count) in [(Kind::Free, 48), (Kind::Rooted, 200)] {
        let trees = every_tree(kind, 8);
        assert_eq!(trees.len(), count);
        for &format in Format::ALL.iter().filter(|&&format| format != Format::Binary) {
            let file: Vec<u8> = trees.iter().flat_map(|tree| encode(format, tree)).collect();
            let detected = weights(Reader::new(&file[..], kind));
            if format == Format::Levels {
                // Every level sequence from 0 is also a parent array.
                assert!(matches!(detected, Err(ReadError::Ambiguous { .. })));
            } else {
                assert_eq!(detected.unwrap(), trees, "{format}");
            }
        }
    }
}

#[test]
fn exactly_the_trees_among_small_edge_lists_are_accepted() {
    // Cayley: 5^3 labelled trees, each as 4! sequences of edges, each edge either way round.
    let pairs =
        |code: usize| [1, 25, 625, 15625].map(|unit| (code / unit % 5, code / unit / 5 % 5));
    for kind in KINDS {
        let accepted = (0..390_625).filter(|&code| Tree::from_edges(kind, &pairs(code)).is_ok());
        assert_eq!(accepted.count(), 125 * 24 * 16);
    }
}

#[test]
fn exactly_the_weight_sequences_among_small_lists_are_accepted() {
    // Catalan: 42 ordered trees of order 6, and 2 * 2 pairs of halves of order 3.
    let digits = |code: u32| [0, 1, 2, 3, 4, 5].map(|place| (code / 7u32.pow(place) % 7) as u8);
    let is_accepted = |&code: &u32| Tree::from_weights(Kind::Free, &digits(code)).is_ok();
    assert_eq!((0..7u32.pow(6)).filter(is_accepted).count(), 46);
}

#[test]
fn damaged_input_gives_canonical_trees_or_a_one_line_error() {
    let rng = &mut crate::common::seeded(3);
    for round in 0..20_000 {
        let format = *Format::ALL.choose(rng).unwrap();
        let order = rng.random_range(1..12);
        let mut bytes = encode_labelled(format, &random_tree(rng, order)).repeat(2);
        if round % 8 == 0 {
            rng.fill(&mut bytes[..]);
        }
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..=bytes.len());
            let syntax = *b"0129 ,;:()[]{}~?@'\"#-\n\r".choose(rng).unwrap();
            let byte = if rng.random() { syntax } else { rng.random() };
            let end = bytes.len().min(at + rng.random_range(0..3));
            bytes.splice(at..end, vec![byte; [0, 1, 1, 1, 300][rng.random_range(0..5)]]);
        }
        let kind = KINDS[round % 2];
        let reader = || Reader::new(&bytes[..], kind).order(order);
        for result in reader().chain(reader().format(format)) {
            match result {
                Ok(tree) => assert_eq!(Tree::from_edges(kind, &tree.edges()), Ok(tree)),
                Err(error) => assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }
}
