//! Spectra of stars, spiders and near-paths of orders 50 to 128, against formulas and the plain evaluator.

use alltrees::{Family, Kind, Questions, Tree};

use crate::common::asking::{parse, table};

fn narrow(order: usize, diameters: std::ops::RangeInclusive<usize>) -> Questions {
    Family::free(order).unwrap().diameter(diameters).unwrap().trees().unwrap().ask()
}

fn spider(legs: &[u8]) -> Tree {
    let order = 1 + legs.iter().sum::<u8>();
    let weights = [order].into_iter().chain(legs.iter().flat_map(|&leg| (1..=leg).rev()));
    Tree::from_weights(Kind::Free, &Vec::from_iter(weights)).unwrap()
}

fn value(text: &str, tree: &Tree) -> f64 {
    parse(text, Kind::Free).evaluate(tree).unwrap().to_f64()
}

/// A star's Laplacian has the eigenvalues 0, n, and 1 for all the rest. Its adjacency matrix has 0 and ±√(n - 1).
#[test]
fn a_stars_eigenvalues_are_counted_on_the_right_side_of_each_end() {
    for order in [49, 50, 51, 65, 128] {
        for (text, expected) in [
            ("sum_laplacian_eigenvalues(0 < x < 1)", 0),
            ("sum_laplacian_eigenvalues(x == 0)", 1),
            ("sum_laplacian_eigenvalues(x <= 0) + sum_laplacian_eigenvalues(x < 0)", 1),
            ("sum_laplacian_eigenvalues(x > 1e-320)", order - 1),
            ("sum_laplacian_eigenvalues(x == 1)", order - 2),
            ("sum_laplacian_eigenvalues(x >= n)", 1),
            ("(laplacian_eigenvalue(-1) == 0) + (laplacian_eigenvalue(n) > 0) * 2", 1),
            ("sum_eigenvalues(x == 0)", order - 2),
            ("sum_eigenvalues(abs(x) == sqrt(n - 1))", 2),
        ] {
            let rows =
                Vec::from_iter(narrow(order, 2..=2).tally(&[parse(text, Kind::Free)]).unwrap());
            assert_eq!(rows[0].0[0].to_f64(), expected as f64, "{text} at order {order}");
        }
    }
}

#[test]
fn counts_of_eigenvalues_are_the_plain_ones() {
    let terms =
        ["x > 0", "(x == 0) + 2 * (x == 1)", "0 < x < 2", "x >= 3", "x <= 0.5", "abs(x) > 4"];
    for (order, diameters) in [(50, 2..=3), (56, 54..=55), (128, 127..=127)] {
        for how in ["sum_eigenvalues", "sum_laplacian_eigenvalues"] {
            let shown = terms.map(|term| parse(&format!("{how}({term})"), Kind::Free));
            let (rows, error) = table(&narrow(order, diameters.clone()), &shown);
            assert!(error.is_none() && !rows.is_empty());
            for (tree, values) in rows {
                assert_eq!(
                    values,
                    shown.each_ref().map(|it| it.evaluate(&tree).unwrap()),
                    "{tree}"
                );
            }
        }
    }
}

/// With k legs of length l, the l eigenvalues of a leg on a fixed centre occur k - 1 times each. The l + 1 that
/// are symmetric interlace them strictly.
#[test]
fn a_spider_with_equal_legs_has_two_eigenvalues_for_each_step_of_a_leg() {
    for (legs, length) in [(3, 42), (3, 21), (4, 31), (6, 21), (63, 2)] {
        let tree = spider(&vec![length; legs]);
        for text in ["distinct_laplacian_eigenvalues(x)", "distinct_eigenvalues(x)"] {
            assert_eq!(value(text, &tree), f64::from(2 * length + 1), "{text} {legs} {length}");
        }
        let traces = "sum_laplacian_eigenvalues(x) == 2 * n - 2 == sum_eigenvalues(x * x)";
        assert_eq!(value(traces, &tree), 1.0);
    }
}

/// Two hubs at the ends of a long path have eigenvalues that differ by less than doubles show.
#[test]
fn eigenvalues_that_nearly_coincide_stay_apart() {
    let half = Vec::from_iter((11..=40).rev().chain([1; 10]));
    let tree = Tree::from_weights(Kind::Free, &[&half[..], &half].concat()).unwrap();
    // Ten leaves at one vertex give an eigenvalue nine times, and all else is simple, as for a path.
    assert_eq!(value("distinct_eigenvalues(x)", &tree), 80.0 - 18.0 + 1.0);
    assert_eq!(value("sum_laplacian_eigenvalues(x == laplacian_radius)", &tree), 1.0);
}

/// A path with one more leaf has more closed walks of every even length, the nearer that leaf is to the middle.
/// So any sum of a series with positive coefficients orders those trees as the Wiener index does, in reverse.
#[test]
fn smooth_sums_over_a_spectrum_do_not_tie_by_chance() {
    for (order, text) in [
        (100, "estrada"),
        (50, "sum_eigenvalues(exp(x / 1000))"),
        (50, "sum_eigenvalues(1.00000001 ** x)"),
        (50, "sum_eigenvalues(exp(x / (10**6 + (x > 5))))"),
        (50, "sum_eigenvalues(1 / (10**6 - x))"),
        (50, "-sum_eigenvalues(log(10**6 + x))"),
        (50, "-product_eigenvalues(1 + x / 10**6)"),
    ] {
        let family = Family::free(order).unwrap().diameter(order - 2..=order - 2).unwrap();
        let most = |text| {
            let rows = family.trees().unwrap().limit(3u8).ask().top(
                &parse(text, Kind::Free),
                None,
                [0, 3],
                false,
            );
            Vec::from_iter(rows.unwrap()[0].1[1].iter().map(|it| (it.ties, it.tree.clone())))
        };
        assert_eq!(most(text), most("-wiener"), "{text}");
    }
}

/// The two trees differ only at the far end of a path of a hundred edges from the hub.
#[test]
fn laplacian_radii_that_share_270_digits_stay_apart() {
    let weights =
        [127].into_iter().chain((24..=63).rev()).chain([1; 23]).chain((1..=62).rev()).chain([1]);
    let tree = Tree::from_weights(Kind::Free, &Vec::from_iter(weights)).unwrap();
    let family = Family::free(127).unwrap();
    let two = family.trees().unwrap().skip(family.rank(&tree).unwrap()).unwrap().limit(2u8);
    let rows = two.ask().tally(&[parse("laplacian_radius", Kind::Free)]).unwrap();
    assert_eq!(
        Vec::from_iter(rows.map(|row| (row.0[0].to_string().len() > 270, row.1))),
        [(true, 1); 2]
    );
}
