//! Every built-in invariant: its name, its meaning, and how it is found. Add new ones here.

use super::Definition::{self, Formula, Order};
use super::polynomial::{CHARACTERISTIC, LAPLACIAN, PLAIN, by_size};
use super::recurrence::{
    Dominating, Independent, Matchings, MaximalIndependent, MaximalMatchings, Neighbourhoods,
    Paths, RootedForests, Subtrees, TotallyDominating, measure,
};
use super::semiring::{Count, CountLargest, Largest, MeanSize, Smallest};
use super::shape::{Caterpillar, Diameter, Height, MaxDegree, SmallerSide, small};
use super::whole::alone;
use super::{Entry, balaban, spectral, symmetry};
use crate::value::{Type, Value};

/// The name and the one-line definition of each invariant that an [`Expression`](crate::Expression) can use.
///
/// ```
/// assert!(alltrees::invariants().any(|(name, _)| name == "wiener"));
/// ```
pub fn invariants() -> impl Iterator<Item = (&'static str, &'static str)> {
    CATALOGUE.iter().map(|entry| (entry.name, entry.meaning))
}

const fn entry(name: &'static str, definition: Definition, meaning: &'static str) -> Entry {
    Entry { name, meaning, definition }
}

/// For a function of the whole tree whose quick value is never NaN.
macro_rules! whole {
    ($kind:ident, $function:path) => {
        Definition::Whole {
            kind: Type::$kind,
            quick: $function,
            exact: |weights| Value::from_quick(Type::$kind, alone(weights, $function)),
        }
    };
}

#[rustfmt::skip]
pub(crate) static CATALOGUE: &[Entry] = &[
    entry("n", Order, "the number of vertices"),
    entry("leaves", Formula("sum_vertices(d == 1)"), "the number of vertices of degree 1"),
    entry("max_degree", small::<MaxDegree>(), "the largest degree"),
    entry("diameter", small::<Diameter>(), "the number of edges in a longest path"),
    entry("radius", Formula("(diameter + 1) // 2"), "the least, over the vertices, of the greatest distance from one"),
    entry("height", small::<Height>(), "the greatest distance from the root (rooted trees only)"),
    entry("smaller_side", small::<SmallerSide>(), "the number of vertices on the smaller side of the bipartition"),
    entry("caterpillar", small::<Caterpillar>(), "1 if every vertex is on or next to one path, else 0"),

    entry("independence", measure::<Largest, Independent, _>(), "the size of a largest set of vertices with no two adjacent"),
    entry("matching", measure::<Largest, Matchings, _>(), "the size of a largest set of edges with no common end"),
    entry("domination", measure::<Smallest, Dominating, _>(), "the size of a smallest set that every other vertex has a neighbour in"),
    entry("total_domination", measure::<Smallest, TotallyDominating, _>(), "the size of a smallest set that every vertex has a neighbour in (0 for one vertex)"),
    entry("independent_domination", measure::<Smallest, MaximalIndependent, _>(), "the size of a smallest maximal independent set"),

    entry("independent_sets", measure::<Count, Independent, _>(), "the number of independent sets, with the empty one (Merrifield-Simmons index)"),
    entry("maximal_independent_sets", measure::<Count, MaximalIndependent, _>(), "the number of independent sets that no vertex can be added to"),
    entry("matchings", measure::<Count, Matchings, _>(), "the number of matchings, with the empty one (Hosoya index)"),
    entry("maximal_matchings", measure::<Count, MaximalMatchings, _>(), "the number of matchings that no edge can be added to"),
    entry("maximum_matchings", measure::<CountLargest, Matchings, _>(), "the number of matchings of the largest size"),
    entry("dominating_sets", measure::<Count, Dominating, _>(), "the number of dominating sets"),
    entry("subtrees", measure::<Count, Subtrees, _>(), "the number of connected sets of vertices, without the empty one"),

    entry("automorphisms", symmetry::AUTOMORPHISMS, "the order of the automorphism group, which fixes a root"),
    entry("orbits", whole!(Integer, symmetry::orbits), "the number of orbits of that group on the vertices"),
    entry("fixed_points", whole!(Integer, symmetry::fixed_points), "the number of vertices that every automorphism fixes"),

    entry("wiener", Formula("sum_edges(su * sv)"), "the sum of the distances of all pairs of vertices"),
    entry("zagreb1", Formula("sum_vertices(d * d)"), "the sum of the squares of the degrees"),
    entry("zagreb2", Formula("sum_edges(du * dv)"), "the sum over edges of du * dv, the product of the ends' degrees"),
    entry("mostar", Formula("sum_edges(sv - su)"), "the sum over edges of the difference of the two sides' orders"),

    entry("randic", Formula("sum_edges(1 / sqrt(du * dv))"), "real: the sum over edges of 1 / sqrt(du * dv)"),
    entry("abc", Formula("sum_edges(sqrt((du + dv - 2) / (du * dv)))"), "real: the sum over edges of sqrt((du + dv - 2) / (du * dv))"),
    entry("sombor", Formula("sum_edges(sqrt(du * du + dv * dv))"), "real: the sum over edges of sqrt(du^2 + dv^2)"),
    entry("harary", Formula("sum_pairs(1 / dist)"), "real: the sum over pairs of vertices of 1 / distance"),
    entry("balaban", whole!(Real, balaban::balaban), "real: n - 1 times the sum over edges of 1 / sqrt(Du * Dv), where D is a vertex's sum of distances"),
    entry("mean_subtree_order", measure::<MeanSize, Subtrees, _>(), "real: the mean number of vertices of the subtrees"),

    entry("spectral_radius", whole!(Real, spectral::spectral_radius), "real: the largest eigenvalue of the adjacency matrix"),
    entry("energy", whole!(Real, spectral::energy), "real: the sum of the sizes of the adjacency matrix's eigenvalues"),
    entry("algebraic_connectivity", whole!(Real, spectral::algebraic_connectivity), "real: the second smallest eigenvalue of the Laplacian (0 for one vertex)"),
    entry("laplacian_radius", whole!(Real, spectral::laplacian_radius), "real: the largest eigenvalue of the Laplacian"),

    entry("degrees", by_size::<PLAIN, Neighbourhoods, _>(), "sequence: the number of vertices of each degree"),
    entry("distances", by_size::<PLAIN, Paths, _>(), "sequence: the number of pairs of different vertices at each distance"),
    entry("independence_poly", by_size::<PLAIN, Independent, _>(), "sequence: the number of independent sets of each size"),
    entry("matching_poly", by_size::<PLAIN, Matchings, _>(), "sequence: the number of matchings of each size"),
    entry("domination_poly", by_size::<PLAIN, Dominating, _>(), "sequence: the number of dominating sets of each size"),
    entry("subtree_poly", by_size::<PLAIN, Subtrees, _>(), "sequence: the number of subtrees of each order"),
    entry("charpoly", by_size::<CHARACTERISTIC, Matchings, _>(), "sequence: the coefficients of det(xI - A), from the constant up"),
    entry("laplacian_poly", by_size::<LAPLACIAN, RootedForests, _>(), "sequence: the coefficients of det(xI - L), from the constant up"),
];
