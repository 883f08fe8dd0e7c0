//! The sequences: a [`Recurrence`] by size, for [`TREES`] trees at a time.
//!
//! A tree's polynomial is a sum of products, each of one case of the tail and something that depends
//! only on the rest of the tree. That something, the *form*, is worked out once for many tails.

use std::marker::PhantomData;

use num_bigint::BigInt;

use super::Definition;
use super::column::{Batch, Folded, SequenceColumn, Shared, Worker, value_of};
use super::recurrence::{Recurrence, sets};
use super::semiring::{BySize, Semiring};
use super::sequences::{Lanes, Sequences, TREES};
use crate::fold::Invariant;
use crate::kernel::accelerated;
use crate::value::Value;

/// Where the number of sets of each size goes in the sequence.
pub(super) trait Layout: 'static {
    /// At this order: the index, and whether it is negated.
    fn place(order: usize, size: usize) -> (usize, bool);
}

pub(super) struct Plain;

impl Layout for Plain {
    fn place(_: usize, size: usize) -> (usize, bool) {
        (size, false)
    }
}

/// From matchings, which in a tree are all that the determinant's expansion has.
pub(super) struct Characteristic;

impl Layout for Characteristic {
    fn place(order: usize, edges: usize) -> (usize, bool) {
        (order - 2 * edges, edges % 2 == 1)
    }
}

pub(super) struct Alternating;

impl Layout for Alternating {
    fn place(order: usize, size: usize) -> (usize, bool) {
        (size, (order - size) % 2 == 1)
    }
}

pub(super) const fn by_size<L: Layout, R: Recurrence<K>, const K: usize>() -> Definition {
    Definition::Sequence {
        fold: |order| {
            let shared = Shared::new(sets::<R, K, BySize<f64>, _, _>(drop));
            let side = |side| std::array::from_fn(|case| Products::of(side, case));
            let products = R::value(&R::join(&side(0), &side(1))).0;
            Box::new(Polynomials {
                shared,
                form: Form::new(products, K, order, L::place),
                cases: PhantomData,
            })
        },
        exact: |weights| {
            let counts = value_of(&sets::<R, K, _, _, _>(|sets: BySize<BigInt>| sets.0), weights);
            let mut terms = vec![BigInt::ZERO; weights.len() + 1];
            for (size, count) in counts.into_iter().enumerate() {
                let (index, negated) = L::place(weights.len(), size);
                terms[index] = if negated { -count } else { count };
            }
            Value::sequence(terms)
        },
    }
}

/// A power of x, times at most one case of each of two forests.
#[derive(Clone, Copy, Default)]
struct Product {
    cases: [Option<usize>; 2],
    power: usize,
}

/// A sum of them. Running a recurrence on these shows what it does with any polynomials.
#[derive(Clone)]
struct Products(Vec<Product>);

impl Products {
    fn of(side: usize, case: usize) -> Self {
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

    fn plus(self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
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

#[derive(Clone)]
struct Form {
    products: Vec<Product>,
    order: usize,
    place: fn(usize, usize) -> (usize, bool),
    /// What each case of the tail is multiplied by, and last, what is added.
    factors: Vec<Vec<f64>>,
    /// Each case of some tails, a row for each power, and the last is 1.
    tails: Vec<Vec<Lanes>>,
}

impl Form {
    fn new(
        products: Vec<Product>,
        cases: usize,
        order: usize,
        place: fn(usize, usize) -> (usize, bool),
    ) -> Self {
        let mut tails = vec![Vec::new(); cases];
        tails.push(vec![Lanes([1.0; TREES])]);
        Self { products, order, place, factors: vec![Vec::new(); cases + 1], tails }
    }

    fn set_rest(&mut self, rest: &[BySize<f64>]) {
        self.factors.iter_mut().for_each(Vec::clear);
        for &Product { cases: [ours, theirs], power } in &self.products {
            let (terms, factor) = (
                ours.map_or(&[1.0][..], |case| &rest[case].0),
                &mut self.factors[theirs.unwrap_or(rest.len())],
            );
            if !terms.is_empty() {
                factor.resize(factor.len().max(power + terms.len()), 0.0);
                factor[power..].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
        }
    }

    /// Appends the sequences of the trees that have these tails.
    #[inline(always)]
    fn multiply(&mut self, tails: &[&[BySize<f64>]], terms: &mut Vec<Lanes>) {
        let cases = self.tails.len() - 1;
        for (case, rows) in self.tails[..cases].iter_mut().enumerate() {
            rows.clear();
            if self.factors[case].is_empty() {
                continue;
            }
            let longest = tails.iter().map(|tail| tail[case].0.len()).max().unwrap_or(0);
            rows.resize(longest, Lanes::ZERO);
            for (lane, tail) in (0..TREES).zip(tails) {
                rows.iter_mut().zip(&tail[case].0).for_each(|(row, &term)| row.0[lane] = term);
            }
        }
        let pairs = || {
            self.factors
                .iter()
                .zip(&self.tails)
                .filter(|(factor, rows)| !factor.is_empty() && !rows.is_empty())
        };
        let sizes = pairs().map(|(factor, rows)| factor.len() + rows.len() - 1).max().unwrap_or(0);
        let start = terms.len();
        for size in 0..sizes {
            let mut sum = Lanes::ZERO;
            for (factor, rows) in pairs() {
                let first = (size + 1).saturating_sub(factor.len());
                let factors = factor[..=size - first].iter().rev();
                for (row, factor) in rows.iter().skip(first).zip(factors) {
                    for lane in 0..TREES {
                        sum.0[lane] += factor * row.0[lane];
                    }
                }
            }
            let (index, negated) = (self.place)(self.order, size);
            let sum = if negated { Lanes(sum.0.map(|term| -term)) } else { sum };
            if start + index == terms.len() {
                terms.push(sum);
            } else {
                terms.resize(terms.len().max(start + index + 1), Lanes::ZERO);
                terms[start + index] = sum;
            }
        }
    }
}

struct Polynomials<I: Invariant, const K: usize> {
    shared: Shared<I>,
    form: Form,
    cases: PhantomData<fn() -> [(); K]>,
}

impl<I, const K: usize> Folded<dyn SequenceColumn> for Polynomials<I, K>
where
    I: Invariant<Summary = [BySize<f64>; K]> + Send,
{
    fn column(&self) -> Box<dyn SequenceColumn + '_> {
        Box::new((self.shared.worker(), self.form.clone()))
    }

    fn sizes(&self) -> (usize, usize) {
        self.shared.sizes()
    }
}

impl<I, const K: usize> SequenceColumn for (Worker<'_, I>, Form)
where
    I: Invariant<Summary = [BySize<f64>; K]>,
{
    fn fill(&mut self, batch: Batch, mut rows: &[u32], column: &mut Sequences) {
        let (worker, form) = self;
        while let Some(&first) = rows.first() {
            let slice = batch.block.slice(first as usize);
            let wanted = rows.partition_point(|&row| (row as usize) < slice.rows.end);
            let (rest, all) = worker.at(batch).pieces(batch.run, batch.block, slice.ending);
            form.set_rest(rest);
            for rows in rows.split_off(..wanted).unwrap_or_default().chunks(TREES) {
                let mut tails = [&[][..]; TREES];
                for (tail, &row) in tails.iter_mut().zip(rows) {
                    *tail = &all[slice.tail(row as usize)];
                }
                append(form, &tails[..rows.len()], rows, column);
            }
        }
    }
}

/// Out of line, so that all sequences share it.
#[inline(never)]
fn append(form: &mut Form, tails: &[&[BySize<f64>]], rows: &[u32], column: &mut Sequences) {
    let order = form.order;
    accelerated(
        column,
        #[inline(always)]
        |column| {
            column.append(
                rows,
                order,
                #[inline(always)]
                |terms| form.multiply(tails, terms),
            );
        },
    );
}
