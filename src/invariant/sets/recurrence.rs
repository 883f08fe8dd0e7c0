//! Kinds of sets in a tree. Each is written once, and a [`Semiring`] says what to find out about them.
//!
//! Most could be typed as [rules](crate::invariant::rules). They are here because, with so few cases, code
//! that is written for them enumerates in a tenth to a half less time. A calculation reads their automata.
//!
//! For example, the forest of two leaves has 4 independent sets, and 1 of them avoids both. With a
//! parent that makes 4 + 1 sets; or, by size, (1 + 2x + x²) + x; or a largest one of max(2, 0 + 1).

use std::marker::PhantomData;

use crate::fold::Invariant;
use crate::invariant::algebra::semiring::{BySize, Semiring};
use crate::invariant::automaton::{Automaton, Case, Rooted, Validity, Weight};
use crate::invariant::definition::SequencePart;

/// The sets of a forest, sorted into `K` cases by what they allow its parent.
pub(crate) trait Recurrence<const K: usize>: 'static {
    /// The cases that hold the empty forest's one set.
    const EMPTY: [bool; K];
    /// Whether each of a tree's sets is a union of one from each of two forests that it is joined from.
    const UNIONS: bool = true;
    /// Whether the numbers of sets of each size tell most trees apart.
    const IS_VARIED: bool = true;

    /// These three are the methods of [`Invariant`], for any semiring.
    fn join<S: Semiring>(left: &[S; K], right: &[S; K]) -> [S; K];
    fn root<S: Semiring>(children: &[S; K]) -> [S; K];
    fn value<S: Semiring>(children: &[S; K]) -> S;

    /// The automaton whose runs are the sets. A recurrence of [unions](Self::UNIONS) is linear, so its
    /// tables are what it does to forests that have a single set.
    fn automaton() -> Automaton {
        assert!(Self::UNIONS, "a recurrence of other sets gives its automaton itself");
        let only = only_case::<BySize<f64>, K>;
        let sizes = |sets: BySize<f64>| {
            (0..)
                .zip(sets.0)
                .flat_map(|(size, count): (Weight, _)| (0..count as usize).map(move |_| size))
        };
        let join = |left, right| {
            let joined = Self::join(&only(left), &only(right));
            joined.iter().position(|sets| !sets.0.is_empty()).map(|case| case as Case)
        };
        let roots = |children| {
            let trees = (0..).zip(Self::root(&only(children)));
            trees.flat_map(|(tree, sets)| {
                sizes(sets).map(move |weight| Some(Rooted { tree, weight }))
            })
        };
        Automaton::from_tables(
            (0..K as Case).filter(|&case| Self::EMPTY[usize::from(case)]).collect(),
            (0..K).map(|left| (0..K).map(|right| join(left, right)).collect()).collect(),
            (0..K).map(|case| roots(case).collect()).collect(),
            (0..K).map(|case| sizes(Self::value(&only(case))).map(Some).collect()).collect(),
            Validity::EveryOrder,
        )
    }

    /// A formula for a part of the sequence that counts the sets by size, from order 2.
    fn formula_for_part(_part: SequencePart) -> Option<String> {
        None
    }
}

/// For a kind of set whose number and largest size have these names.
fn number_or_length(part: SequencePart, number: &str, largest: &str) -> Option<String> {
    match part {
        SequencePart::Sum => Some(number.to_owned()),
        SequencePart::Length => Some(format!("{largest} + 1")),
        SequencePart::Term(_) => None,
    }
}

/// The fold that adds up the sets of `R` in the semiring `S`, and reads its value off with `F`.
pub(crate) struct Sets<R, S, F, const K: usize>(F, PhantomData<fn() -> (R, S)>);

pub(crate) fn sets<R, const K: usize, S, V, F: Fn(S) -> V>(read: F) -> Sets<R, S, F, K> {
    Sets(read, PhantomData)
}

impl<R: Recurrence<K>, const K: usize, S: Semiring, V: Send, F: Fn(S) -> V + Sync> Invariant
    for Sets<R, S, F, K>
{
    type Summary = [S; K];
    type Value = V;

    fn empty(&self) -> [S; K] {
        empty_set_in(R::EMPTY)
    }

    #[inline(always)]
    fn join(&self, left: &[S; K], right: &[S; K]) -> [S; K] {
        R::join(left, right)
    }

    #[inline(always)]
    fn root(&self, children: &[S; K]) -> [S; K] {
        R::root(children)
    }

    #[inline(always)]
    fn value(&self, children: &[S; K]) -> V {
        self.0(R::value(children))
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    /// The value is linear in the tail's cases, so their factors are worked out once for all tails.
    #[inline(always)]
    fn values(&self, rest: &[S; K], tails: &[[S; K]], values: &mut Vec<V>) {
        if !R::UNIONS {
            return values.extend(tails.iter().map(|tail| self.value(&R::join(rest, tail))));
        }
        let factors: [S; K] =
            std::array::from_fn(|case| R::value(&R::join(rest, &only_case(case))));
        values.extend(tails.iter().map(move |tail| {
            self.0((1..K).fold(factors[0].times(&tail[0]), |sum, case| {
                sum.plus(&factors[case].times(&tail[case]))
            }))
        }));
    }

    fn memory(&self) -> usize {
        size_of::<[S; K]>()
    }
}

/// The summary that has the empty set in these cases, and no set in the others.
#[inline(always)]
fn empty_set_in<S: Semiring, const K: usize>(cases: [bool; K]) -> [S; K] {
    cases.map(|holds| if holds { S::unit() } else { S::none() })
}

/// The summary that has the empty set in one case, and no set in the others.
#[inline(always)]
fn only_case<S: Semiring, const K: usize>(case: usize) -> [S; K] {
    let mut cases = [false; K];
    cases[case] = true;
    empty_set_in(cases)
}

/// Joins the cases in which none, and exactly one, of the top vertices does something.
#[inline(always)]
fn at_most_one<S: Semiring>([none, one]: [&S; 2], right: [&S; 2]) -> [S; 2] {
    [none.times(right[0]), none.times(right[1]).plus(&one.times(right[0]))]
}

/// Joins the cases in which none, and at least one, of the top vertices does something.
#[inline(always)]
fn any<S: Semiring>([none, some]: [&S; 2], right: [&S; 2]) -> [S; 2] {
    let either = none.clone().plus(some);
    [none.times(right[0]), either.times(right[1]).plus(&some.times(right[0]))]
}

/// Cases: all sets; those without a top vertex.
pub(crate) struct Independent;

impl Recurrence<2> for Independent {
    const EMPTY: [bool; 2] = [true, true];

    #[inline(always)]
    fn join<S: Semiring>([all, topless]: &[S; 2], right: &[S; 2]) -> [S; 2] {
        [all.times(&right[0]), topless.times(&right[1])]
    }

    fn root<S: Semiring>(children: &[S; 2]) -> [S; 2] {
        [Self::value(children), children[0].clone()]
    }

    #[inline(always)]
    fn value<S: Semiring>([all, topless]: &[S; 2]) -> S {
        topless.clone().marked().plus(all)
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        number_or_length(part, "independent_sets", "independence")
    }
}

/// Sets of edges. Cases: the parent is free; it is matched to a top vertex.
pub(crate) struct Matchings;

impl Recurrence<2> for Matchings {
    const EMPTY: [bool; 2] = [true, false];

    #[inline(always)]
    fn join<S: Semiring>(left: &[S; 2], right: &[S; 2]) -> [S; 2] {
        at_most_one([&left[0], &left[1]], [&right[0], &right[1]])
    }

    fn root<S: Semiring>(children: &[S; 2]) -> [S; 2] {
        [Self::value(children), children[0].clone().marked()]
    }

    #[inline(always)]
    fn value<S: Semiring>([free, used]: &[S; 2]) -> S {
        used.clone().plus(free)
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        number_or_length(part, "matchings", "matching")
    }
}

/// Cases: the parent is matched elsewhere; to a top vertex; not at all, so every top vertex is.
pub(crate) struct MaximalMatchings;

impl Recurrence<3> for MaximalMatchings {
    const EMPTY: [bool; 3] = [true, false, true];

    #[inline(always)]
    fn join<S: Semiring>(left: &[S; 3], right: &[S; 3]) -> [S; 3] {
        let [elsewhere, used] = at_most_one([&left[0], &left[1]], [&right[0], &right[1]]);
        [elsewhere, used, left[2].times(&right[2])]
    }

    fn root<S: Semiring>(children: &[S; 3]) -> [S; 3] {
        [Self::value(children), children[0].clone().marked(), children[1].clone()]
    }

    #[inline(always)]
    fn value<S: Semiring>([_, used, unmatched]: &[S; 3]) -> S {
        used.clone().plus(unmatched)
    }
}

/// Dominating sets, or with `INDEPENDENT`, the maximal independent sets.
/// Cases: the parent is in the set; it is not, and no top vertex is; it is not, and some top vertex is.
pub(crate) struct Dominating<const INDEPENDENT: bool = false>;

pub(crate) type MaximalIndependent = Dominating<true>;

impl<const INDEPENDENT: bool> Recurrence<3> for Dominating<INDEPENDENT> {
    const EMPTY: [bool; 3] = [true, true, false];

    #[inline(always)]
    fn join<S: Semiring>(left: &[S; 3], right: &[S; 3]) -> [S; 3] {
        let [none, some] = any([&left[1], &left[2]], [&right[1], &right[2]]);
        [left[0].times(&right[0]), none, some]
    }

    fn root<S: Semiring>([under_member, none, some]: &[S; 3]) -> [S; 3] {
        let (member, outside) = (under_member.clone().marked(), none.clone().plus(some));
        [if INDEPENDENT { outside } else { outside.plus(&member) }, some.clone(), member]
    }

    #[inline(always)]
    fn value<S: Semiring>([under_member, _, some]: &[S; 3]) -> S {
        under_member.clone().marked().plus(some)
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        number_or_length(part, "dominating_sets", "n").filter(|_| !INDEPENDENT)
    }
}

/// Cases: the ways in which a subtree can go on down from the parent; the subtrees in the forest.
pub(crate) struct Subtrees;

impl Recurrence<2> for Subtrees {
    const EMPTY: [bool; 2] = [true, false];
    const UNIONS: bool = false;

    #[inline(always)]
    fn join<S: Semiring>([down, within]: &[S; 2], right: &[S; 2]) -> [S; 2] {
        [down.times(&right[0]), within.clone().plus(&right[1])]
    }

    fn root<S: Semiring>(children: &[S; 2]) -> [S; 2] {
        [children[0].clone().marked().plus(&S::unit()), Self::value(children)]
    }

    #[inline(always)]
    fn value<S: Semiring>([down, within]: &[S; 2]) -> S {
        down.clone().marked().plus(within)
    }

    fn automaton() -> Automaton {
        SubtreesAsUnions::automaton()
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        number_or_length(part, "subtrees", "n")
    }
}

/// The cases of [`Subtrees`], and a third that has only the empty set.
struct SubtreesAsUnions;

impl Recurrence<3> for SubtreesAsUnions {
    const EMPTY: [bool; 3] = [true, false, true];

    fn join<S: Semiring>([down, within, nothing]: &[S; 3], right: &[S; 3]) -> [S; 3] {
        let [nothing, within] = at_most_one([nothing, within], [&right[2], &right[1]]);
        [down.times(&right[0]), within, nothing]
    }

    fn root<S: Semiring>(children @ [down, _, nothing]: &[S; 3]) -> [S; 3] {
        [down.clone().marked().plus(nothing), Self::value(children), nothing.clone()]
    }

    fn value<S: Semiring>([down, within, _]: &[S; 3]) -> S {
        down.clone().marked().plus(within)
    }
}

/// Spanning forests with a root in each part, which the Laplacian's polynomial counts by their roots.
/// Cases: the parent's part has no root in the forest; it has one.
pub(crate) struct RootedForests;

impl Recurrence<2> for RootedForests {
    const EMPTY: [bool; 2] = [true, false];

    fn join<S: Semiring>(left: &[S; 2], right: &[S; 2]) -> [S; 2] {
        Matchings::join(left, right)
    }

    fn root<S: Semiring>(children: &[S; 2]) -> [S; 2] {
        let rooted = Self::value(children);
        [rooted.clone().plus(&children[0]), rooted]
    }

    fn value<S: Semiring>([rootless, rooted]: &[S; 2]) -> S {
        rootless.clone().marked().plus(rooted)
    }
}

/// For each vertex, the set of its neighbours. Cases: the parent's; those of the forest's vertices.
pub(crate) struct Neighbourhoods;

impl Recurrence<2> for Neighbourhoods {
    const IS_VARIED: bool = false;
    const EMPTY: [bool; 2] = [true, false];
    const UNIONS: bool = false;

    fn join<S: Semiring>(left: &[S; 2], right: &[S; 2]) -> [S; 2] {
        Subtrees::join(left, right)
    }

    fn root<S: Semiring>([tops, within]: &[S; 2]) -> [S; 2] {
        [S::unit().marked(), tops.clone().marked().plus(within)]
    }

    fn value<S: Semiring>([tops, within]: &[S; 2]) -> S {
        tops.clone().plus(within)
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        match part {
            SequencePart::Term(degree) => Some(format!("sum_vertices(d == {degree})")),
            _ => number_or_length(part, "n", "max_degree"),
        }
    }
}

/// The edges between each two vertices. Cases: from the parent down; all, the parent's included.
pub(crate) struct Paths;

impl Recurrence<2> for Paths {
    const EMPTY: [bool; 2] = [false, false];
    const UNIONS: bool = false;

    fn join<S: Semiring>([down, all]: &[S; 2], right: &[S; 2]) -> [S; 2] {
        [down.clone().plus(&right[0]), down.times(&right[0]).plus(all).plus(&right[1])]
    }

    fn root<S: Semiring>([down, all]: &[S; 2]) -> [S; 2] {
        let longer = S::unit().plus(down).marked();
        [longer.clone(), longer.plus(all)]
    }

    fn value<S: Semiring>([_, all]: &[S; 2]) -> S {
        all.clone()
    }

    fn formula_for_part(part: SequencePart) -> Option<String> {
        number_or_length(part, "comb(n, 2)", "diameter")
    }
}
