//! Aggregates over vertices, edges, pairs and eigenvalues, against plain loops and against single trees.

use std::collections::BTreeSet;

use alltrees::{Expression, Family, Fault, Function, Kind, Tree, Trees, Value};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::{alike, parse, table};
use crate::common::families::{KINDS, random_family, random_rank};
use crate::common::labelled::neighbours;
use crate::common::matrices::eigenvalues;
use crate::common::{plain, seeded};

/// A tree's distances, from which all else is read off.
struct Metric {
    next: Vec<Vec<usize>>,
    distance: Vec<Vec<i64>>,
}

impl Metric {
    fn new(tree: &Tree) -> Self {
        let next = neighbours(&plain::parents_of(tree.weights()));
        let mut distance = vec![vec![0; next.len()]; next.len()];
        // Each vertex comes after its parent, which is its least neighbour.
        for v in 1..next.len() {
            #[allow(clippy::needless_range_loop)]
            for u in 0..v {
                let steps = distance[*next[v].iter().min().unwrap()][u] + 1;
                (distance[v][u], distance[u][v]) = (steps, steps);
            }
        }
        Self { next, distance }
    }

    fn vertices(&self) -> std::ops::Range<usize> {
        0..self.next.len()
    }

    /// How many vertices are nearer to `u` than to `v`.
    fn side(&self, u: usize, v: usize) -> i64 {
        self.vertices().filter(|&w| self.distance[u][w] < self.distance[v][w]).count() as i64
    }

    fn vertex(&self, v: usize) -> [i64; 7] {
        let (row, next) = (&self.distance[v], &self.next[v]);
        let branch = next.iter().map(|&u| self.side(u, v)).max().unwrap_or(0);
        let size = self.vertices().filter(|&w| self.distance[0][w] == row[0] + row[w]).count();
        let children = next.iter().filter(|&&u| u > v).count();
        [
            next.len() as i64,
            *row.iter().max().unwrap(),
            row.iter().sum(),
            branch,
            row[0],
            children as i64,
            size as i64,
        ]
    }

    /// The variables of each item, in the manual's order.
    fn items(&self, what: &str) -> Vec<Vec<i64>> {
        let of = Vec::from_iter(self.vertices().map(|v| self.vertex(v)));
        let pairs = self.vertices().flat_map(|v| (0..v).map(move |u| (u, v)));
        let edge = |(u, v): (usize, usize)| {
            let mut ends =
                [(u, v), (v, u)].map(|(u, v)| (self.side(u, v), of[u][0], of[u][1], of[u][2]));
            ends.sort();
            let [u, v] = ends;
            vec![u.1, v.1, u.0, v.0, u.2, v.2, u.3, v.3]
        };
        match what {
            "vertices" => of.iter().map(|variables| variables.to_vec()).collect(),
            "edges" => pairs.filter(|&(u, v)| self.distance[u][v] == 1).map(edge).collect(),
            _ => pairs
                .map(|(u, v)| {
                    vec![self.distance[u][v], of[u][0].min(of[v][0]), of[u][0].max(of[v][0])]
                })
                .collect(),
        }
    }

    fn spectrum(&self, is_laplacian: bool) -> Vec<f64> {
        let entry = |u: usize, v: usize| match self.distance[u][v] {
            0 if is_laplacian => self.next[u].len() as i32,
            steps => i32::from(steps == 1),
        };
        eigenvalues(&Vec::from_iter(
            self.vertices().map(|u| self.vertices().map(|v| entry(u, v)).collect()),
        ))
    }
}

/// Some consecutive trees from anywhere in a family.
fn some_trees(rng: &mut impl Rng, kind: Kind, order: usize, count: u16) -> Trees {
    let filters = usize::from(order < 30 && rng.random());
    let family = random_family(rng, kind, order, filters);
    let start = random_rank(rng, &(family.count().unwrap() / 2u8 + 1u8));
    family.trees().unwrap().skip(start).unwrap().limit(count)
}

/// Checks a column against single trees, bit for bit, and both against `plain`.
#[track_caller]
fn check(trees: &Trees, kind: Kind, text: &str, plain: &dyn Fn(&Metric) -> Option<Value>) {
    let expression = parse(text, kind);
    let (mut found, error) = table(&trees.ask(), std::slice::from_ref(&expression));
    found.reverse();
    for tree in trees.iter() {
        let (alone, wanted) = (expression.evaluate(&tree).ok(), plain(&Metric::new(&tree)));
        let is_right = alone
            .as_ref()
            .zip(wanted.as_ref())
            .map_or(alone == wanted, |(ours, it)| alike(ours, it));
        assert!(is_right, "{text} of {tree}: {alone:?}, not {wanted:?}");
        assert_eq!(found.pop().map(|mut row| row.1.remove(0)), alone, "{text} of {tree}");
        if alone.is_none() {
            return assert!(error.is_some());
        }
    }
}

fn integer(value: impl TryInto<i64>) -> Option<Value> {
    Some(Value::Integer(value.try_into().ok()?.into()))
}

#[test]
fn random_aggregates_are_those_of_plain_loops() {
    let domains = [
        ("vertices", "d eccentricity transmission branch depth children size"),
        ("edges", "du dv su sv eu ev tu tv"),
        ("pairs", "dist du dv"),
    ];
    let mut rng = seeded(22);
    for round in 0..450 {
        let (kind, (what, names)) = (KINDS[round % 2], domains[round % 3]);
        let order = if round % 50 == 0 { 128 } else { rng.random_range(1..24) };
        let names =
            Vec::from_iter(names.split(' ').take(if what == "vertices" && kind == Kind::Free {
                4
            } else {
                8
            }));
        let [a, b, c] = [(); 3].map(|()| rng.random_range(0..names.len()));
        let (modulus, is_real) = (rng.random_range(1..4), round / 30 % 2 == 1);
        let how = ["sum", "product", "min", "max", "distinct"][round / 6 % 5];
        let (mut term, condition) = (
            format!("{} - 2 * {}", names[a], names[b]),
            format!(", {} % {modulus} == 0", names[c]),
        );
        // A term without a condition has quicker ways.
        let condition = if modulus == 1 { "" } else { &condition };
        if how == "product" {
            term = format!("-1 if ({term}) % 5 else 2 if {} == 1 and n < 9 else 1", names[a]);
        }
        let text = format!(
            "{how}_{what}(({term}){}{condition})",
            if is_real && how != "product" { " / 7" } else { "" }
        );
        let trees = some_trees(&mut rng, kind, order, if order > 99 { 2 } else { 45 });
        check(&trees, kind, &text, &|tree| {
            let items =
                Vec::from_iter(tree.items(what).into_iter().filter(|it| it[c] % modulus == 0));
            let terms = items.iter().map(|it| it[a] - 2 * it[b]);
            let factor = |it: &Vec<i64>| {
                if (it[a] - 2 * it[b]) % 5 != 0 {
                    -1
                } else {
                    1 + i64::from(it[a] == 1 && order < 9)
                }
            };
            let total = match how {
                "sum" => terms.sum(),
                "min" => terms.min()?,
                "max" => terms.max()?,
                "product" => return integer(items.iter().map(factor).product::<i64>()),
                _ => return integer(BTreeSet::from_iter(terms).len()),
            };
            if is_real { Some(Value::Real(total as f64 / 7.0)) } else { integer(total) }
        });
    }
}

/// Whole families, so that most trees find all their terms in the table.
#[test]
fn real_terms_of_two_variables_are_tabulated_rightly() {
    let names = ["du", "dv", "su", "sv", "eu", "ev", "tu", "tv"];
    for (kind, order) in [(Kind::Free, 12), (Kind::Rooted, 10)] {
        let trees = Family::new(kind, order).unwrap().trees().unwrap();
        for [a, b] in [[6, 7], [4, 5], [0, 7], [6, 2], [7, 7]] {
            let text = format!("sum_edges(({} - 3) / sqrt({}))", names[a], names[b]);
            check(&trees, kind, &text, &|tree| {
                let term = |it: &Vec<i64>| (it[a] - 3) as f64 / (it[b] as f64).sqrt();
                Some(Value::Real(tree.items("edges").iter().map(term).sum()))
            });
        }
    }
}

#[test]
fn neighbours_invariants_and_other_aggregates_may_be_inside() {
    let mut rng = seeded(23);
    for order in [1, 2, 9, 19, 33] {
        let trees = some_trees(&mut rng, Kind::Free, order, 70);
        let around = |tree: &Metric, v: usize, term: &dyn Fn(usize) -> f64| {
            tree.next[v].iter().map(|&u| term(u)).sum::<f64>()
        };
        let degree = |tree: &Metric, v: usize| tree.next[v].len() as f64;
        check(
            &trees,
            Kind::Free,
            "max_vertices(neighbors(d * neighbours(eccentricity)))",
            &|tree| {
                let inner = |u| degree(tree, u) * around(tree, u, &|w| tree.vertex(w)[1] as f64);
                integer(tree.vertices().map(|v| around(tree, v, &inner) as i64).max()?)
            },
        );
        check(
            &trees,
            Kind::Free,
            "sum_vertices(neighbours(log(d) + 1 / transmission) * sqrt(d))",
            &|tree| {
                let term = |u| degree(tree, u).ln() + 1.0 / tree.vertex(u)[2] as f64;
                Some(Value::Real(
                    tree.vertices().map(|v| around(tree, v, &term) * degree(tree, v).sqrt()).sum(),
                ))
            },
        );
        check(
            &trees,
            Kind::Free,
            "sum_vertices(degrees[d] * (wiener / n), eccentricity == min_vertices(eccentricity))",
            &|tree| {
                let items = tree.items("vertices");
                let radius = items.iter().map(|it| it[1]).min()?;
                let centres = items.iter().filter(|it| it[1] == radius);
                let alike = centres
                    .map(|centre| items.iter().filter(|it| it[0] == centre[0]).count())
                    .sum::<usize>();
                Some(Value::Real(
                    alike as f64 * items.iter().map(|it| it[2]).sum::<i64>() as f64
                        / 2.0
                        / order as f64,
                ))
            },
        );
        check(
            &trees,
            Kind::Free,
            "min_edges(-abs(tu - 40) * tv * du + (max(su, eu) if du < dv else min(dv, 2)), n - su > 1)",
            &|tree| {
                let term = |it: &Vec<i64>| {
                    -(it[6] - 40).abs() * it[7] * it[0]
                        + if it[0] < it[1] { it[2].max(it[4]) } else { it[1].min(2) }
                };
                integer(tree.items("edges").iter().filter(|it| it[3] > 1).map(term).min()?)
            },
        );
        check(
            &trees,
            Kind::Free,
            "product_edges(tu * 10 ** 9) // 10 ** (9 * n - 9) % 1009",
            &|tree| {
                integer(tree.items("edges").iter().fold(1, |product, it| product * it[6] % 1009))
            },
        );
    }
}

#[test]
fn spectra_are_those_of_the_matrices() {
    let mut rng = seeded(24);
    let ends = [
        ("0", 0.0),
        ("1", 1.0),
        ("2", 2.0),
        ("-1", -1.0),
        ("3", 3.0),
        ("7", 7.0),
        ("0.7", 0.7),
        ("sqrt(2)", 2f64.sqrt()),
    ];
    for (round, order) in (1..=17).chain([26, 32, 45, 70]).enumerate() {
        let kind = KINDS[round % 2];
        let trees = some_trees(&mut rng, kind, order, if order > 40 { 3 } else { 40 });
        for (name, is_laplacian) in [("eigenvalue", false), ("laplacian_eigenvalue", true)] {
            let on = |text: String, plain: &dyn Fn(Vec<f64>) -> Option<Value>| {
                check(&trees, kind, &text, &|tree| plain(tree.spectrum(is_laplacian)));
            };
            let [&(low_text, low), &(high_text, high)] =
                [(); 2].map(|()| ends.choose(&mut rng).unwrap());
            let place = rng.random_range(1..=order);
            on(format!("sum_{name}s(3, {low_text} <= x < {high_text})"), &|all| {
                integer(3 * all.iter().filter(|&&x| low - 1e-9 < x && x < high - 1e-9).count())
            });
            on(format!("sum_{name}s(abs(x) == {high_text})"), &|all| {
                integer(all.iter().filter(|x| (x.abs() - high).abs() < 1e-9).count())
            });
            on(format!("{name}({place}) <= {low_text}"), &|all| {
                integer(all[order - place] < low + 1e-9)
            });
            on(format!("{name}(-{place}) + 9"), &|all| Some(Value::Real(all[place - 1] + 9.0)));
            on(format!("sum_{name}s(x != round(x))"), &|all| {
                integer(all.iter().filter(|x| (*x - x.round()).abs() > 1e-9).count())
            });
            on(format!("distinct_{name}s(x)"), &|all| {
                integer(all.chunk_by(|low, high| high - low < 1e-9).count())
            });
            on(format!("sum_{name}s(sin(x) ** 2) + 1"), &|all| {
                Some(Value::Real(all.iter().map(|x| x.sin().powi(2)).sum::<f64>() + 1.0))
            });
            on(format!("min_{name}s(x, x > 0.1)"), &|all| {
                all.into_iter().find(|&x| x > 0.1).map(Value::Real)
            });
        }
        check(
            &trees,
            kind,
            "eigenvalue(leaves // 2 + 1) + laplacian_eigenvalue(-radius - 1) + 9",
            &|tree| {
                let items = tree.items("vertices");
                let (leaves, radius) = (
                    items.iter().filter(|it| it[0] == 1).count(),
                    items.iter().map(|it| it[1]).min()?,
                );
                Some(Value::Real(
                    tree.spectrum(false)[order - 1 - leaves / 2]
                        + tree.spectrum(true)[radius as usize]
                        + 9.0,
                ))
            },
        );
    }
}

/// A comparison with a fixed number does not work out the invariant, unless a term in `diameter` hides that.
#[test]
fn quick_comparisons_and_sampled_extremes_change_no_answer() {
    let questions = Family::free(15).unwrap().trees().unwrap().ask();
    for (name, ends) in [
        ("energy", "12 16.5 17 18.2"),
        ("spectral_radius", "2 sqrt(5) 2.4 2.000000000"),
        ("eigenvalue(7)", "0 (sqrt(5)-1)/2 1"),
        ("algebraic_connectivity", "0.1 (3-sqrt(5))/2 1"),
        ("laplacian_eigenvalue(4)", "2 3 2+1/n"),
    ] {
        let [quick, slow] = [name.to_owned(), format!("({name} + 0 * diameter)")];
        for end in ends.split(' ') {
            let tally = |value: &str| {
                let sign = parse(&format!("({value} > {end}) - ({value} < {end})"), Kind::Free);
                Vec::from_iter(questions.tally(&[sign]).unwrap())
            };
            assert_eq!(tally(&quick), tally(&slow), "{name} {end}");
        }
        let some = questions.clone().only(&parse("leaves != 3", Kind::Free));
        let [quick, slow] =
            [quick, slow].map(|text| some.extremes(&parse(&text, Kind::Free)).unwrap());
        assert_eq!(quick, slow, "{name}");
    }
}

/// From the OEIS (A130131, A238416, A331233), and Brouwer's table of integral trees.
#[test]
fn published_counts_come_out() {
    let count = |kind, order, text| {
        Family::new(kind, order)
            .unwrap()
            .trees()
            .unwrap()
            .ask()
            .only(&parse(text, kind))
            .count()
            .unwrap()
    };
    assert_eq!([16, 17].map(|order| count(Kind::Free, order, "lobster")), [15_955, 37_776]);
    assert_eq!(count(Kind::Free, 14, "sum_vertices(neighbours(d == 1) > 0) != supports"), 0);
    assert_eq!(count(Kind::Free, 14, "sum_vertices(1, d == 2) == 4"), 644);
    assert_eq!(count(Kind::Rooted, 13, "sum_vertices(children, depth == 0) > 2"), 3485);
    assert_eq!(
        [15, 16].map(|order| count(Kind::Free, order, "distinct_vertices(transmission) == n")),
        [82, 10]
    );
    let integral = (1..=14)
        .filter(|&order| count(Kind::Free, order, "sum_eigenvalues(x != round(x)) == 0") == 1);
    assert!(integral.eq([1, 2, 5, 6, 7, 10, 14]));
    // Jacobs, Oliveira and Trevisan, arXiv:1907.00234.
    assert_eq!(count(Kind::Free, 18, "2 * sum_laplacian_eigenvalues(x < 2 - 2 / n) < n"), 0);
}

#[test]
fn a_function_hides_a_new_name_but_not_inside_a_built_in() {
    let functions = ["eccentricity", "supports", "pi", "in", "sin", "d"]
        .map(|name| Function::integer(name, |_| 100));
    let tree = Family::free(6).unwrap().unrank(4u8).unwrap();
    let value = |text| {
        Expression::with_functions(text, Kind::Free, &functions)
            .unwrap()
            .evaluate(&tree)
            .map(|it| it.to_f64())
    };
    assert_eq!(value("supports + pi + in + sin + d"), Ok(500.0));
    assert_eq!(value("sum_vertices(d * eccentricity) + eccentric_connectivity"), Ok(1031.0));
    assert_eq!(value("max_edges(du, dv > 9)"), Err(Fault::NoItems));
    assert_eq!(value("eigenvalue(7)"), Err(Fault::NoSuchEigenvalue));
}

/// From order 17 there are enough pairs for their terms to be sorted.
#[test]
fn the_distinct_terms_of_many_pairs_are_counted() {
    for order in [17, 40] {
        let questions = Family::free(order).unwrap().trees().unwrap().limit(70u8).ask();
        for claim in [
            "distinct_pairs(dist) == diameter",
            "distinct_pairs(dist / 2, dist > 3) == diameter - 3",
            "distinct_pairs(sqrt(dist) - 9) == diameter",
            "distinct_pairs(1, dist > n) == 0",
        ] {
            assert_eq!(
                questions.clone().only(&parse(claim, Kind::Free)).count().unwrap(),
                70,
                "{claim}"
            );
        }
    }
}
