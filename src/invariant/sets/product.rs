//! Polynomials for [`TREES`] trees at a time.
//!
//! A tree's polynomial is a sum of products. Each product is one case of the tree's tail, times a *factor*
//! that depends only on the rest of the tree. The factors are worked out once for many tails.
//!
//! Take the independence polynomial, with a tail that hangs from the root. Let the tail have A for all its
//! independent sets, and B for the sets that avoid its top vertices. If the root's only other child is a
//! leaf, the tree has (1 + x) A + x B. The factors are 1 + x and x.

use std::ops::Range;

use num_bigint::BigInt;

use crate::invariant::algebra::semiring::{BySize, Semiring};
use crate::invariant::sequences::{Extent, Lanes, Sequences, TREES, Term};
use crate::kernel::accelerated;

/// A power of x, times at most one case of the rest of a tree, and at most one of its tail.
#[derive(Clone, Copy, Default, PartialEq)]
struct Product {
    cases: [Option<usize>; 2],
    power: usize,
}

/// A sum of [`Product`]s. Running a recurrence on these symbols shows what it does with any polynomials.
#[derive(Clone, PartialEq)]
pub(crate) struct Products(Vec<Product>);

impl Products {
    /// The symbol for one case of the rest (side 0) or of the tail (side 1).
    pub fn of(side: usize, case: usize) -> Self {
        Self(vec![Product { cases: [0, 1].map(|at| (at == side).then_some(case)), power: 0 }])
    }
}

impl Semiring for Products {
    fn none() -> Self {
        Self(Vec::new())
    }

    fn unit() -> Self {
        Self(vec![Product::default()])
    }

    fn plus(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    fn times(&self, other: &Self) -> Self {
        let both = |left: &Product, right: &Product| Product {
            cases: [0, 1].map(|side| {
                assert!(left.cases[side].and(right.cases[side]).is_none(), "a join is bilinear");
                left.cases[side].or(right.cases[side])
            }),
            power: left.power + right.power,
        };
        Self(self.0.iter().flat_map(|left| other.0.iter().map(|right| both(left, right))).collect())
    }

    fn marked(mut self) -> Self {
        self.0.iter_mut().for_each(|product| product.power += 1);
        self
    }
}

/// Where the number of sets of each size goes in the sequence.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    Plain,
    /// The characteristic polynomial, from matchings, which in a tree are all that the determinant's expansion has.
    Characteristic,
    /// The Laplacian's polynomial, from rooted forests.
    Laplacian,
}

impl Layout {
    /// The index in the sequence of the term for sets of `size`.
    pub fn index(self, order: usize, size: usize) -> usize {
        if self == Self::Characteristic { order - 2 * size } else { size }
    }

    /// The sequence for a tree of this order that has these numbers of sets of each size.
    pub fn arrange(self, order: usize, counts: &[BigInt]) -> Vec<BigInt> {
        let mut terms = vec![BigInt::ZERO; order + 1];
        for (size, count) in counts.iter().enumerate() {
            terms[self.index(order, size)] = count * self.sign(order, size) as i8;
        }
        terms
    }

    /// The sign of the term for sets of `size`. Signs multiply: a tail's terms take the sign for `order` 0,
    /// and the factors take the sign for the real order.
    pub fn sign(self, order: usize, size: usize) -> f64 {
        [1.0, -1.0][[0, size, order + size][self as usize] % 2]
    }
}

/// One case of a chunk of cached forests, with a row for each power and a column for each forest.
pub(crate) struct Transposed<T> {
    terms: Vec<T>,
    stride: usize,
    /// For each forest: its lowest power, and one past its highest.
    starts: Vec<u16>,
    ends: Vec<u16>,
}

impl<T: Term> Transposed<T> {
    pub fn new(polynomials: &[&[f64]], layout: Layout) -> Self {
        let start = |terms: &&[f64]| {
            terms.iter().position(|&term| term != 0.0).map_or(u16::MAX, |power| power as u16)
        };
        let ends = Vec::from_iter(polynomials.iter().map(|terms| terms.len() as u16));
        let stride = polynomials.len() + TREES;
        let mut terms = vec![T::default(); stride * ends.iter().max().map_or(0, |&end| end.into())];
        for (forest, polynomial) in polynomials.iter().enumerate() {
            for (power, &term) in polynomial.iter().enumerate() {
                terms[power * stride + forest] = T::new(layout.sign(0, power) * term);
            }
        }
        Self { terms, stride, starts: polynomials.iter().map(start).collect(), ends }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.terms[..]) + 2 * size_of_val(&self.ends[..])
    }

    /// Loads `rows` with the tails' terms, for each power that any of the tails has. Returns the range of
    /// those powers.
    #[inline(always)]
    fn load(&self, tails: &Tails, rows: &mut [Lanes<T>]) -> Range<usize> {
        let widen =
            |(start, end): (u16, u16), (&low, &high): (&u16, &u16)| (start.min(low), end.max(high));
        let (start, end) = match tails {
            Tails::Consecutive(tails) => self.starts[tails.clone()]
                .iter()
                .zip(&self.ends[tails.clone()])
                .fold((u16::MAX, 0), widen),
            Tails::Listed(tails) => tails
                .iter()
                .map(|&tail| (&self.starts[tail], &self.ends[tail]))
                .fold((u16::MAX, 0), widen),
        };
        let powers = usize::from(start.min(end))..usize::from(end);
        for power in powers.clone() {
            let (Lanes(row), terms) = (&mut rows[power], &self.terms[power * self.stride..]);
            match tails {
                Tails::Consecutive(tails) => row.copy_from_slice(&terms[tails.start..][..TREES]),
                Tails::Listed(tails) => {
                    row.iter_mut().zip(*tails).for_each(|(lane, &tail)| *lane = terms[tail])
                }
            }
        }
        powers
    }
}

/// Up to [`TREES`] forests of a chunk.
pub(crate) enum Tails<'a> {
    Consecutive(Range<usize>),
    Listed(&'a [usize]),
}

/// One worker's buffers for multiplying.
#[derive(Clone)]
pub(crate) struct Multiplier<T> {
    products: Products,
    order: usize,
    extent: Extent,
    pub layout: Layout,
    /// The factor for each case of the tail. One more polynomial comes last: the summand that does not
    /// involve the tail.
    factors: Vec<Vec<T>>,
    tails: Vec<Lanes<T>>,
}

impl<T: Term> Multiplier<T> {
    pub fn new(
        products: Products,
        cases: usize,
        order: usize,
        extent: Extent,
        layout: Layout,
    ) -> Self {
        Self {
            products,
            order,
            extent,
            layout,
            factors: vec![Vec::new(); cases + 1],
            tails: vec![Lanes::zero(); extent.last_index + 1],
        }
    }

    /// Works out the factors for the rest of a tree, which has these cases.
    pub fn set_rest(&mut self, rest: &[BySize<f64>]) {
        self.factors.iter_mut().for_each(Vec::clear);
        for &Product { cases: [rest_case, tail_case], power } in &self.products.0 {
            let terms = rest_case.map_or(&[1.0][..], |case| &rest[case].0);
            let factor = &mut self.factors[tail_case.unwrap_or(rest.len())];
            if !terms.is_empty() {
                factor.resize(factor.len().max(power + terms.len()), T::default());
                for ((size, sum), &term) in (power..).zip(&mut factor[power..]).zip(terms) {
                    *sum += T::new(self.layout.sign(self.order, size) * term);
                }
            }
        }
    }

    /// Adds the sequences of the trees that have these tails to `column`, as these rows.
    #[inline(never)]
    pub fn append(
        &mut self,
        chunk: &[Transposed<T>],
        tails: Tails,
        rows: &[u32],
        column: &mut Sequences,
    ) {
        let Self { order, extent, layout, ref factors, tails: ref mut loaded, .. } = *self;
        column.append(rows, extent, |sums| {
            let constant = &factors[chunk.len()];
            let mut len = constant.len();
            sums.iter_mut().zip(constant).for_each(|(sum, &term)| *sum = Lanes([term; TREES]));
            for (case, factor) in chunk.iter().zip(factors) {
                let Some(lowest) = factor.iter().position(|&term| term != T::default()) else {
                    continue;
                };
                let powers = accelerated(
                    &mut loaded[..],
                    #[inline(always)]
                    |loaded| case.load(&tails, loaded),
                );
                let (start, tails) = (lowest + powers.start, &loaded[powers]);
                if !tails.is_empty() {
                    sums[len.min(start)..start].fill(Lanes::zero());
                    let (initialised, factor) = (len.saturating_sub(start), &factor[lowest..]);
                    let sums = &mut sums[start..start + factor.len() + tails.len() - 1];
                    accelerated(
                        sums,
                        #[inline(always)]
                        |sums| add_product(sums, initialised, factor, tails),
                    );
                    len = len.max(start + sums.len());
                }
            }
            if layout != Layout::Characteristic {
                return len;
            }
            loaded[..len].copy_from_slice(&sums[..len]);
            sums[..=order].fill(Lanes::zero());
            (0..len).for_each(|size| sums[layout.index(order, size)] = loaded[size]);
            order + 1
        });
    }
}

/// Adds `factor` times `tails` to `sums`. All but the first `initialised` sums are taken to be zero.
#[inline(always)]
fn add_product<T: Term>(
    sums: &mut [Lanes<T>],
    initialised: usize,
    factor: &[T],
    tails: &[Lanes<T>],
) {
    for (size, Lanes(sums)) in sums.iter_mut().enumerate() {
        let mut sum = if size < initialised { *sums } else { [T::default(); TREES] };
        let first = (size + 1).saturating_sub(factor.len());
        for (Lanes(tails), &factor) in
            tails[first..].iter().zip(factor[..=size - first].iter().rev())
        {
            for lane in 0..TREES {
                sum[lane] += factor * tails[lane];
            }
        }
        *sums = sum;
    }
}
