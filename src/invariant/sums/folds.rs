//! The folds that add up terms from a table: by degree, by an edge's sides, by its ends, by distance.

use smallvec::{SmallVec, smallvec};

use crate::fold::Invariant;
use crate::invariant::algebra::fixed_point::Accumulator;

/// A table that any byte can index.
fn padded<W: Accumulator>(terms: &[W], first: usize) -> Box<[W; 256]> {
    let mut table = Box::new([W::default(); 256]);
    table[first..][..terms.len()].copy_from_slice(terms);
    table
}

/// A sum for a forest, with the number that its next term depends on.
#[derive(Clone, Default)]
pub(crate) struct Partial<W> {
    sum: W,
    count: u8,
}

impl<W: Accumulator> Partial<W> {
    #[inline(always)]
    fn join(&self, other: &Self) -> Self {
        Self { sum: self.sum + other.sum, count: self.count + other.count }
    }
}

/// A term for each degree. A forest counts its top vertices.
pub(crate) struct Vertices<W>(Box<[W; 256]>);

impl<W: Accumulator> Vertices<W> {
    pub fn new(terms: &[W]) -> Self {
        Self(padded(terms, 0))
    }
}

impl<W: Accumulator> Invariant for Vertices<W> {
    type Summary = Partial<W>;
    type Value = f64;

    fn empty(&self) -> Partial<W> {
        Partial::default()
    }

    #[inline(always)]
    fn join(&self, left: &Partial<W>, right: &Partial<W>) -> Partial<W> {
        left.join(right)
    }

    fn root(&self, children: &Partial<W>) -> Partial<W> {
        Partial { sum: children.sum + self.0[usize::from(children.count + 1)], count: 1 }
    }

    #[inline(always)]
    fn value(&self, children: &Partial<W>) -> f64 {
        (children.sum + self.0[usize::from(children.count)]).total()
    }

    #[inline(always)]
    fn values(&self, rest: &Partial<W>, tails: &[Partial<W>], values: &mut Vec<f64>) {
        let (sum, terms) = (rest.sum, &self.0[usize::from(rest.count & 127)..][..128]);
        values.extend(
            tails
                .iter()
                .map(move |tail| (sum + tail.sum + terms[usize::from(tail.count & 127)]).total()),
        );
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }
}

/// A term for each order of one side of an edge, from 1. A forest counts its vertices.
pub(crate) struct Sides<W>(Box<[W; 256]>);

impl<W: Accumulator> Sides<W> {
    pub fn new(terms: &[W]) -> Self {
        Self(padded(terms, 1))
    }
}

impl<W: Accumulator> Invariant for Sides<W> {
    type Summary = Partial<W>;
    type Value = f64;

    fn empty(&self) -> Partial<W> {
        Partial::default()
    }

    #[inline(always)]
    fn join(&self, left: &Partial<W>, right: &Partial<W>) -> Partial<W> {
        left.join(right)
    }

    fn root(&self, children: &Partial<W>) -> Partial<W> {
        let count = children.count + 1;
        Partial { sum: children.sum + self.0[usize::from(count)], count }
    }

    #[inline(always)]
    fn value(&self, children: &Partial<W>) -> f64 {
        children.sum.total()
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }
}

/// A forest keeps its whole sum ready for a parent with from 1 to this many other neighbours.
const READY: usize = 3;
/// The rest of a tree keeps its sum ready for tails with fewer top vertices than this.
const READY_FOR_TAILS: usize = 8;

/// A term for each of [`places`](Self::places). An edge to the parent waits for the parent's degree.
pub(crate) struct Edges<W> {
    order: usize,
    terms: Vec<W>,
    /// For each order of a subtree, where its terms start.
    starts: Vec<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Hanging<W> {
    /// The forest's sum if its parent has 1, 2, ... other neighbours.
    ready: [W; READY],
    /// The sum of the edges that do not touch the parent.
    inner: W,
    /// For each top vertex, where its edge's terms start.
    tops: SmallVec<[u32; 4]>,
    /// The number of top vertices.
    degree: u8,
    size: u8,
}

impl<W: Accumulator> Edges<W> {
    /// Each order of a subtree, with the degrees that its top and that vertex's parent can have.
    pub fn places(order: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
        let below = (1..order).flat_map(|size| (1..=size).map(move |degree| (size, degree)));
        below.flat_map(move |(size, degree)| {
            (1..=order - size).map(move |above| (size, [degree, above]))
        })
    }

    pub fn new(order: usize, mut terms: Vec<W>) -> Self {
        // Sums are made ready for degrees that cannot occur, too.
        terms.resize(terms.len() + READY_FOR_TAILS, W::default());
        let starts = (0..order).map(|size| (0..size).map(|less| less * (order - less)).sum());
        Self { order, terms, starts: starts.collect() }
    }

    /// The forest's sum if its parent has `others` more neighbours.
    #[inline]
    fn sum(&self, forest: &Hanging<W>, others: usize) -> W {
        let degree = usize::from(forest.degree) + others;
        forest
            .tops
            .iter()
            .fold(forest.inner, |sum, &top| sum + self.terms[top as usize + degree - 1])
    }

    #[cold]
    fn total(&self, rest: &Hanging<W>, tail: &Hanging<W>) -> f64 {
        (self.sum(rest, tail.degree.into()) + self.sum(tail, rest.degree.into())).total()
    }

    fn hang(&self, inner: W, tops: SmallVec<[u32; 4]>, size: u8) -> Hanging<W> {
        let (degree, mut ready) = (tops.len(), [inner; READY]);
        for &top in &tops {
            let terms = &self.terms[top as usize + degree..][..READY];
            for at in 0..READY {
                ready[at] = ready[at] + terms[at];
            }
        }
        Hanging { ready, inner, tops, degree: degree as u8, size }
    }
}

impl<W: Accumulator> Invariant for Edges<W> {
    type Summary = Hanging<W>;
    type Value = f64;

    fn empty(&self) -> Hanging<W> {
        Hanging::default()
    }

    fn join(&self, left: &Hanging<W>, right: &Hanging<W>) -> Hanging<W> {
        let mut tops = SmallVec::from_slice(&left.tops);
        right.tops.iter().for_each(|&top| tops.push(top));
        self.hang(left.inner + right.inner, tops, left.size + right.size)
    }

    fn root(&self, children: &Hanging<W>) -> Hanging<W> {
        let size = usize::from(children.size) + 1;
        let top = self.starts[size] + usize::from(children.degree) * (self.order - size);
        self.hang(children.ready[0], smallvec![top as u32], size as u8)
    }

    fn value(&self, children: &Hanging<W>) -> f64 {
        self.sum(children, 0).total()
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &Hanging<W>, tails: &[Hanging<W>], values: &mut Vec<f64>) {
        let others = usize::from(rest.degree);
        let mut ready = [rest.inner; READY_FOR_TAILS];
        for &top in &rest.tops {
            let terms = &self.terms[top as usize + others - 1..][..READY_FOR_TAILS];
            for at in 0..READY_FOR_TAILS {
                ready[at] = ready[at] + terms[at];
            }
        }
        let start = values.len();
        values.resize(start + tails.len(), 0.0);
        for (value, tail) in values[start..].iter_mut().zip(tails) {
            *value =
                match (ready.get(usize::from(tail.degree)), tail.ready.get(others.wrapping_sub(1)))
                {
                    (Some(&ours), Some(&theirs)) => (ours + theirs).total(),
                    _ => self.total(rest, tail),
                };
        }
    }

    fn memory(&self) -> usize {
        size_of::<Hanging<W>>()
    }
}

/// A term for each distance, from 1.
pub(crate) struct Distances<W>(Box<[W; 256]>);

#[derive(Clone, Default)]
pub(crate) struct Depths<W> {
    /// The sum over the pairs in the forest with its parent.
    sum: W,
    /// How many vertices are at each distance from the parent, from 1.
    counts: SmallVec<[u8; 16]>,
    /// The first of the `counts` again, as doubles that are ready to be multiplied.
    near: [f64; NEAR],
    depth: u8,
}

const NEAR: usize = 8;

impl<W> Depths<W> {
    fn new(sum: W, counts: SmallVec<[u8; 16]>) -> Self {
        let mut near = [0.0; NEAR];
        near.iter_mut().zip(&counts).for_each(|(near, &count)| *near = count.into());
        Self { sum, depth: counts.len() as u8, counts, near }
    }
}

impl<W: Accumulator> Distances<W> {
    pub fn new(terms: &[W]) -> Self {
        Self(padded(terms, 1))
    }

    /// The sum over the pairs of a forest's vertices with one vertex that is `away` from the forest's parent.
    #[inline(always)]
    fn across(&self, counts: &[u8], away: usize) -> W {
        dot(counts, &self.0[away + 1..])
    }

    /// The sum over the pairs of a tail's vertex and one of the rest's. `each` has what one vertex of a tail
    /// adds at each of the first depths, and is extended as needed.
    #[cold]
    fn deep(&self, rest: &Depths<W>, tail: &Depths<W>, each: &mut SmallVec<[W; 16]>) -> W {
        while each.len() < tail.counts.len() {
            each.push(self.across(&rest.counts, each.len() + 1));
        }
        dot(&tail.counts, each)
    }
}

#[inline(always)]
fn dot<W: Accumulator>(counts: &[u8], terms: &[W]) -> W {
    counts.iter().zip(terms).fold(W::default(), |sum, (&count, &term)| sum + term * count.into())
}

impl<W: Accumulator> Invariant for Distances<W> {
    type Summary = Depths<W>;
    type Value = f64;

    fn empty(&self) -> Depths<W> {
        Depths::default()
    }

    fn join(&self, left: &Depths<W>, right: &Depths<W>) -> Depths<W> {
        let (long, short) =
            if left.counts.len() > right.counts.len() { (left, right) } else { (right, left) };
        let (mut sum, mut counts) = (left.sum + right.sum, SmallVec::from_slice(&long.counts));
        for (at, (joined, &count)) in counts.iter_mut().zip(&short.counts).enumerate() {
            sum = sum + self.across(&long.counts, at + 1) * count.into();
            *joined += count;
        }
        Depths::new(sum, counts)
    }

    fn root(&self, children: &Depths<W>) -> Depths<W> {
        let mut counts = SmallVec::from_slice(&children.counts);
        counts.insert(0, 1);
        Depths::new(children.sum + self.across(&counts, 0), counts)
    }

    fn value(&self, children: &Depths<W>) -> f64 {
        children.sum.total()
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &Depths<W>, tails: &[Depths<W>], values: &mut Vec<f64>) {
        // What a vertex of a tail adds at each depth. A term with no quick value would spoil all depths.
        let mut each = [W::default(); NEAR];
        for (depth, &count) in rest.counts.iter().enumerate() {
            let terms = &self.0[depth + 2..][..NEAR];
            for at in 0..NEAR {
                each[at] = each[at] + terms[at] * count.into();
            }
        }
        let deepest = if each.iter().any(|term| term.total().is_nan()) { 0 } else { NEAR + 1 };
        let (mut all, sum, start) =
            (SmallVec::<[W; 16]>::from_slice(&each), rest.sum, values.len());
        values.resize(start + tails.len(), 0.0);
        for (value, tail) in values[start..].iter_mut().zip(tails) {
            let term = |at: usize| each[at] * tail.near[at];
            let across = match usize::from(tail.depth) < deepest {
                true => {
                    ((term(0) + term(4)) + (term(2) + term(6)))
                        + ((term(1) + term(5)) + (term(3) + term(7)))
                }
                false => self.deep(rest, tail, &mut all),
            };
            *value = (sum + tail.sum + across).total();
        }
    }

    fn memory(&self) -> usize {
        size_of::<Depths<W>>()
    }
}
