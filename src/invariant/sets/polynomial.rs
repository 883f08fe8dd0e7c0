//! The polynomial that counts a kind of set by size, as a sequence.

use std::marker::PhantomData;

use num_bigint::BigInt;

use super::product::{Layout, Multiplier, Products, Tails, Transposed};
use super::recurrence::{Recurrence, sets};
use crate::fold::{Evaluator, Invariant, SummaryCache};
use crate::generate::{Memo, View};
use crate::invariant::algebra::residue::{AtPoint, Wrapped};
use crate::invariant::algebra::semiring::{BySize, Number};
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, QuickColumn, Values};
use crate::invariant::definition::{Definition, SequencePart};
use crate::invariant::fingerprint::{Fingerprints, Partitioner, fingerprinter};
use crate::invariant::fold_column::{AnyFold, CachedFold, RunEvaluator, cost_of, value_of};
use crate::invariant::sequences::{Extent, Narrow, Sequences, TREES, Term};
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;

/// Up to this order, no count of subsets needs more than 32 bits: C(34, 17) does not.
const NARROW_ORDER: usize = 34;
/// Up to this order every term is exact in a double. The largest are the Laplacian's, whose sizes sum to
/// det(I + L), which is at most the product of (1 + degree), and so below 3^order.
const SMALL_ORDER: usize = 32;

struct Polynomial<R, const K: usize>(Layout, PhantomData<fn() -> R>);

/// The invariant that counts the sets `R` by size, with the counts in this layout.
pub(crate) fn by_size<R: Recurrence<K>, const K: usize>(layout: Layout) -> impl Definition {
    Polynomial::<R, K>(layout, PhantomData)
}

impl<R: Recurrence<K>, const K: usize> Definition for Polynomial<R, K> {
    fn kind(&self) -> Type {
        Type::Sequence
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        let counts = value_of(&counts::<R, K, BigInt>(), weights).0;
        Ok(Exact::sequence(self.0.arrange(weights.len(), &counts)))
    }

    /// The Laplacian's terms are the largest. See [`SMALL_ORDER`].
    fn range(&self, order: usize) -> Option<Interval> {
        let greatest = 3f64.powi(order as i32);
        Some(Interval::new(if self.0 == Layout::Plain { 0.0 } else { -greatest }, greatest))
    }

    fn formula_for_part(&self, part: SequencePart, order: usize) -> Option<String> {
        R::formula_for_part(part).filter(|_| self.0 == Layout::Plain && order > 1)
    }

    fn column(&self, order: usize) -> Option<QuickColumn> {
        let side = |side| std::array::from_fn(|case| Products::of(side, case));
        let products = R::value(&R::join(&side(0), &side(1)));
        let extent = Extent {
            last_index: order,
            is_narrow: self.0 == Layout::Plain && order <= NARROW_ORDER,
            may_be_inexact: order > SMALL_ORDER,
        };
        let fold = counts::<R, K, f64>();
        let memory = fold.memory();
        QuickPath::Recurrence
            .take(|| polynomial_column(Box::new(fold), memory, products, order, extent, self.0))
    }

    fn fingerprints(&self, _: usize) -> Option<Fingerprints> {
        let partitioner = || -> Partitioner {
            Box::new(CachedFold::new(sets::<R, K, _, _, _>(|sets: Wrapped| (sets.0 >> 16) as u16)))
        };
        Some(Fingerprints {
            fingerprinter: fingerprinter(sets::<R, K, _, _, _>(|sets: AtPoint| sets.0)),
            partitioner: R::IS_VARIED.then(partitioner),
        })
    }
}

/// The fold that counts the sets of each size.
pub(crate) fn counts<R: Recurrence<K>, const K: usize, N: Number>()
-> impl Invariant<Summary = [BySize<N>; K], Value = BySize<N>> + Send {
    sets::<R, K, _, _, _>(std::convert::identity)
}

/// For each case, the polynomials of a chunk of cached forests.
type Chunk<T> = Vec<Transposed<T>>;

/// A forest's summary that has a polynomial for each case.
pub(crate) trait CasePolynomials:
    AsRef<[BySize<f64>]> + Clone + Send + Sync + 'static
{
}

impl<S: AsRef<[BySize<f64>]> + Clone + Send + Sync + 'static> CasePolynomials for S {}

struct Polynomials<S: CasePolynomials, T> {
    fold: Box<AnyFold<'static, S>>,
    summaries: SummaryCache<S>,
    multiplier: Multiplier<T>,
    chunks: Memo<Chunk<T>>,
}

/// The column of a fold that may have any vertex on top, and whose summaries each take `memory` bytes.
/// `products` is what the fold's value makes of a join of two summaries of symbols.
pub(crate) fn polynomial_column<S: CasePolynomials>(
    fold: Box<AnyFold<'static, S>>,
    memory: usize,
    products: Products,
    order: usize,
    extent: Extent,
    layout: Layout,
) -> Box<dyn ColumnSource<Values>> {
    let (cases, summaries) = (fold.empty().as_ref().len(), SummaryCache::new(memory));
    if extent.is_narrow {
        let multiplier = Multiplier::<Narrow>::new(products, cases, order, extent, layout);
        Box::new(Polynomials { fold, summaries, multiplier, chunks: Memo::default() })
    } else {
        let multiplier = Multiplier::<f64>::new(products, cases, order, extent, layout);
        Box::new(Polynomials { fold, summaries, multiplier, chunks: Memo::default() })
    }
}

impl<S: CasePolynomials, T: Term> ColumnSource<Values> for Polynomials<S, T> {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        let chunks = TailProducts {
            multiplier: self.multiplier.clone(),
            chunks: &self.chunks,
            view: View::default(),
            missing: Vec::new(),
        };
        Box::new((RunEvaluator::new(&*self.fold, &self.summaries), chunks))
    }

    fn cost(&self) -> Cost {
        Cost { is_per_row: true, ..cost_of(&self.summaries) }
    }
}

/// One worker's means of multiplying the rest of a tree by many tails.
struct TailProducts<'a, T> {
    multiplier: Multiplier<T>,
    chunks: &'a Memo<Chunk<T>>,
    view: View<Chunk<T>>,
    /// The wanted rows that the column does not have yet.
    missing: Vec<u32>,
}

/// The forests' summaries, as the rest of this file needs them.
trait Forests {
    /// The first row of the chunk that has the block's tails.
    fn first_row(&self, batch: Batch) -> usize;
    /// For each forest of that chunk, its cases.
    fn chunk(&self, batch: Batch) -> Vec<&[BySize<f64>]>;
    /// The cases of all of a tree with this ending but its tail.
    fn rest(&mut self, batch: Batch, ending: usize) -> &[BySize<f64>];
}

impl<S: CasePolynomials> Forests for Evaluator<'_, AnyFold<'_, S>> {
    fn first_row(&self, batch: Batch) -> usize {
        self.chunk(batch.run, batch.block.tails.start).0
    }

    fn chunk(&self, batch: Batch) -> Vec<&[BySize<f64>]> {
        self.chunk(batch.run, batch.block.tails.start).1.iter().map(AsRef::as_ref).collect()
    }

    fn rest(&mut self, batch: Batch, ending: usize) -> &[BySize<f64>] {
        self.rest(batch.run, ending).as_ref()
    }
}

impl<S: CasePolynomials, T: Term> Column<Values> for (RunEvaluator<'_, S>, TailProducts<'_, T>) {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, values: &mut Values) {
        self.1.fill(self.0.at(batch), batch, rows, &mut values.sequences);
    }
}

impl<T: Term> TailProducts<'_, T> {
    /// Adds the wanted rows to those that `column` has already.
    fn fill(
        &mut self,
        forests: &mut dyn Forests,
        batch: Batch,
        rows: Option<&[u32]>,
        column: &mut Sequences,
    ) {
        let (Self { multiplier, chunks, view, missing }, Batch { run, block, .. }) = (self, batch);
        missing.clear();
        match rows {
            Some(rows) => missing.extend_from_slice(rows),
            None => missing.extend(0..batch.len() as u32),
        }
        if !column.is_empty() {
            missing.retain(|&row| !column.has(row as usize));
        }
        let first = forests.first_row(batch);
        view.follow(run.cache);
        let chunk = view.get(chunks, run.cache, (run.table.id, first as u128), 0, || {
            let forests = forests.chunk(batch);
            let case = |case: usize| {
                let polynomials = Vec::from_iter(forests.iter().map(|cases| &cases[case].0[..]));
                Transposed::new(&polynomials, multiplier.layout)
            };
            let chunk: Chunk<T> = (0..forests[0].len()).map(case).collect();
            // The bytes count twice, to cover the long polynomials that spill out of their summaries.
            let bytes = 2 * chunk.iter().map(Transposed::bytes).sum::<usize>();
            (chunk, bytes)
        });
        for (slice, rows) in block.slices(missing) {
            multiplier.set_rest(forests.rest(batch, slice.ending));
            for rows in rows.chunks(TREES) {
                let tail = |row: u32| block.tails.start - first + slice.tail(row as usize);
                let (span, mut listed) =
                    (tail(rows[0])..tail(rows[rows.len() - 1]) + 1, [0; TREES]);
                if span.len() == rows.len() {
                    multiplier.append(chunk, Tails::Consecutive(span), rows, column);
                } else {
                    listed.iter_mut().zip(rows).for_each(|(listed, &row)| *listed = tail(row));
                    multiplier.append(chunk, Tails::Listed(&listed[..rows.len()]), rows, column);
                }
            }
        }
    }
}
