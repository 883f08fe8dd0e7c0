//! Counting the eigenvalues below a number x, as a fold (Jacobs and Trevisan, 2011).
//!
//! Eliminate M - xI from the leaves up. A vertex's *pivot* is its diagonal entry, less 1 / pivot for each
//! child, and by Sylvester's law as many pivots are negative as eigenvalues are below x. For the adjacency
//! matrix of the star with three leaves and x = 1, each leaf has -1, and the centre -1 + 3 = 2. So three
//! eigenvalues are below 1: they are -√3, 0 and 0. Above a zero pivot the rule is another: that pivot turns
//! positive, its parent's is negative, and the parent passes nothing up.
//!
//! At a small integer, which is often an eigenvalue, the pivots are exact fractions. At any other x they are
//! rounded, so the count is made just below x and just above, and a tree is left open if the two differ.

use super::Matrix;
use crate::fold::Invariant;
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::invariant::fold_column::CachedFold;
use crate::invariant::step_function::StepFunction;
use crate::kernel::accelerated;
use crate::value::estimate::Estimate;
use crate::value::{LIMIT, larger, smaller};

/// The fold for one x.
#[derive(Clone, Copy)]
struct Inertia {
    matrix: Matrix,
    x: f64,
    /// Whether `x` is an integer, and pivots are kept as fractions.
    is_exact: bool,
    /// 1 if the eigenvalues that equal `x` count too, and otherwise 0.
    equal: f64,
    /// A count is NaN once a number has reached this size.
    limit: f64,
}

/// What a forest's top vertices pass up to their parent, and the count for the forest's own pivots.
#[derive(Clone, Copy)]
struct Pivots {
    numerator: f64,
    /// Always positive.
    denominator: f64,
    count: f64,
    /// How many top vertices have a zero pivot.
    zeros: f64,
}

impl Inertia {
    fn exact(matrix: Matrix, x: f64, counts_equal: bool) -> Self {
        Self { matrix, x, is_exact: true, equal: counts_equal.into(), limit: LIMIT }
    }

    fn rounded(matrix: Matrix, x: f64) -> Self {
        Self { matrix, x, is_exact: false, equal: 0.0, limit: f64::INFINITY }
    }

    /// `count`, or NaN if the numbers that it came from have grown to this size.
    #[inline(always)]
    fn checked(&self, count: f64, size: f64) -> f64 {
        if size < self.limit { count } else { f64::NAN }
    }

    /// The count for these children and their parent, whose pivot has this numerator.
    #[inline(always)]
    fn count_with(&self, children: &Pivots, pivot: f64) -> f64 {
        let own = if pivot == 0.0 { self.equal } else { f64::from(pivot < 0.0) };
        let count = children.count + if children.zeros > 0.0 { 1.0 - self.equal } else { own };
        self.checked(count, children.numerator.abs() + (self.x.abs() + 1.0) * children.denominator)
    }
}

impl Invariant for Inertia {
    type Summary = Pivots;
    type Value = f64;

    fn empty(&self) -> Pivots {
        Pivots { numerator: 0.0, denominator: 1.0, count: 0.0, zeros: 0.0 }
    }

    #[inline(always)]
    fn join(&self, left: &Pivots, right: &Pivots) -> Pivots {
        let [first, second] =
            [left.numerator * right.denominator, right.numerator * left.denominator];
        let denominator = left.denominator * right.denominator;
        let count =
            self.checked(left.count + right.count, first.abs() + second.abs() + denominator);
        Pivots { numerator: first + second, denominator, count, zeros: left.zeros + right.zeros }
    }

    /// In the Laplacian, a child passes up 1 - 1 / pivot, which includes its share of the parent's degree.
    fn root(&self, children: &Pivots) -> Pivots {
        let degree = f64::from(self.matrix == Matrix::Laplacian);
        let inner = children.numerator - self.x * children.denominator;
        let pivot = inner + degree * children.denominator;
        let passed = if self.matrix == Matrix::Laplacian { inner } else { -children.denominator };
        let alone = Pivots { count: self.count_with(children, pivot), ..self.empty() };
        match self.is_exact {
            _ if children.zeros > 0.0 => Pivots { numerator: degree, ..alone },
            _ if pivot == 0.0 => Pivots { zeros: 1.0, ..alone },
            true => {
                Pivots { numerator: passed * pivot.signum(), denominator: pivot.abs(), ..alone }
            }
            false => Pivots { numerator: passed / pivot, ..alone },
        }
    }

    #[inline(always)]
    fn value(&self, children: &Pivots) -> f64 {
        self.count_with(children, children.numerator - self.x * children.denominator)
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &Pivots, tails: &[Pivots], values: &mut Vec<f64>) {
        let (fold, start) = (*self, values.len());
        values.resize(start + tails.len(), 0.0);
        for (value, tail) in values[start..].iter_mut().zip(tails) {
            *value = fold.value(&fold.join(rest, tail));
        }
    }
}

/// How many of a tree's eigenvalues are below an integer, and how many are at most that. NaN on overflow.
pub(super) fn count_exactly(matrix: Matrix, parents: &[u8], integer: f64) -> [f64; 2] {
    [false, true].map(|counts_equal| {
        let fold = Inertia::exact(matrix, integer, counts_equal);
        let mut children = vec![fold.empty(); parents.len()];
        for (child, &parent) in parents.iter().enumerate().skip(1).rev() {
            children[usize::from(parent)] =
                fold.join(&children[usize::from(parent)], &fold.root(&children[child]));
        }
        fold.value(&children[0])
    })
}

/// The column of a step function's sum over all eigenvalues, or of its value at the one of this rank.
pub(crate) fn column(
    matrix: Matrix,
    order: usize,
    function: &StepFunction,
    rank: Option<usize>,
) -> Box<dyn ColumnSource<Values>> {
    let (mut terms, mut before) = (Vec::new(), function.first);
    // Two folds are needed even with no weight, to notice the trees that are on their step.
    let mut add = |weight: f64, folds: Vec<Inertia>| {
        if weight != 0.0 || folds.len() == 2 {
            terms.push((weight, folds.into_iter().map(CachedFold::new).collect()));
        }
    };
    for step in &function.steps {
        let Estimate { value: x, error } = step.end;
        // A denominator is a determinant, which grows by about the distance to the mean eigenvalue.
        let growth = (x - if matrix == Matrix::Laplacian { 2.0 } else { 0.0 }).abs();
        if error == 0.0 && x.fract() == 0.0 && growth.powi(order as i32) < LIMIT / 4.0 {
            add(before - step.at, vec![Inertia::exact(matrix, x, false)]);
            add(step.at - step.after, vec![Inertia::exact(matrix, x, true)]);
        } else {
            let reach = step.end.margin() + 2.0 * matrix.error_bound(order).around(x).margin();
            add(
                before - step.after,
                vec![Inertia::rounded(matrix, x - reach), Inertia::rounded(matrix, x + reach)],
            );
        }
        before = step.after;
    }
    let constant = before * if rank.is_some() { 1.0 } else { order as f64 };
    Box::new(WeightedCounts { constant, terms, rank })
}

/// A constant, plus a weight for each eigenvalue that is below each of some ends.
struct WeightedCounts {
    constant: f64,
    /// Each weight, with the one fold that counts, or the two that must agree.
    terms: Vec<(f64, Vec<CachedFold<Inertia>>)>,
    /// The one eigenvalue that matters, if not all do.
    rank: Option<usize>,
}

impl ColumnSource<Values> for WeightedCounts {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        let folds =
            self.terms.iter().map(|(_, folds)| folds.iter().map(ColumnSource::worker).collect());
        Box::new(WeightedCountsColumn {
            source: self,
            folds: folds.collect(),
            counts: Default::default(),
        })
    }

    fn cost(&self) -> Cost {
        self.terms
            .iter()
            .flat_map(|(_, folds)| folds)
            .map(CachedFold::fold_cost)
            .fold(Cost::NONE, Cost::and)
    }
}

struct WeightedCountsColumn<'a> {
    source: &'a WeightedCounts,
    folds: Vec<Vec<Box<dyn Column<Values> + 'a>>>,
    counts: [Values; 2],
}

impl Column<Values> for WeightedCountsColumn<'_> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, values: &mut Values) {
        let WeightedCounts { constant, terms, rank } = self.source;
        // One eigenvalue is below an end if more than its rank are.
        let (skipped, most) = rank.map_or((0.0, f64::INFINITY), |rank| (rank as f64, 1.0));
        values.numbers.clear();
        values.numbers.resize(batch.len(), *constant);
        for (&(weight, _), folds) in terms.iter().zip(&mut self.folds) {
            folds
                .iter_mut()
                .zip(&mut self.counts)
                .for_each(|(fold, counts)| fold.fill(batch, None, counts));
            let [lows, highs] = [0, folds.len() - 1].map(|side| &self.counts[side].numbers[..]);
            accelerated(
                &mut values.numbers[..],
                #[inline(always)]
                |sums| {
                    for (sum, (low, high)) in sums.iter_mut().zip(lows.iter().zip(highs)) {
                        let low = smaller(most, larger(0.0, low - skipped));
                        let high = smaller(most, larger(0.0, high - skipped));
                        *sum += if low == high { weight * low } else { f64::NAN };
                    }
                },
            );
        }
    }
}
