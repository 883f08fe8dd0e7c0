//! One eigenvalue, whose place in the spectrum depends only on the order.

use super::inertia::{self, count_exactly};
use super::{Matrix, NEAR};
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, QuickColumn, Values};
use crate::invariant::definition::{Definition, MendedFault, SignatureWriter, Stepper};
use crate::invariant::items::Domain;
use crate::invariant::whole_tree::column::{WholeTrees, with_parents};
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::estimate::{ErrorBound, Estimate};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;

pub(crate) struct Eigenvalue {
    pub matrix: Matrix,
    /// For an order, the eigenvalue's rank.
    pub rank: Box<dyn Fn(usize) -> Result<usize, Fault> + Send + Sync>,
    pub text: String,
}

impl Matrix {
    /// An eigenvalue's double, which is whole only if that is its exact value.
    fn double(self, parents: &[u8], rank: usize) -> f64 {
        let double = self.bisect(parents, rank);
        let whole = double.round();
        if double == 0.0 || (double - whole).abs() > NEAR {
            return double + 0.0;
        }
        let [below, at_most] = count_exactly(self, parents, whole);
        match below <= rank as f64 && (rank as f64) < at_most {
            true => whole,
            false if double == whole => double.next_up(),
            false => double,
        }
    }

    pub(super) fn estimate(self, parents: &[u8], rank: usize) -> Estimate {
        estimate_of(self.double(parents, rank), self.error_bound(parents.len()))
    }
}

fn estimate_of(double: f64, bound: ErrorBound) -> Estimate {
    if double.fract() == 0.0 { Estimate::exact(double) } else { bound.around(double) }
}

impl Definition for Eigenvalue {
    fn kind(&self) -> Type {
        Type::Real
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        let rank = (self.rank)(weights.len())?;
        let estimate = with_parents(weights, |_, parents| self.matrix.estimate(parents, rank));
        Ok(Exact::Real(self.matrix.real(&weights.into(), rank, estimate)))
    }

    fn column(&self, order: usize) -> Option<QuickColumn> {
        let (matrix, rank) = (self.matrix, (self.rank)(order));
        let quick = move |_: &[u8], parents: &[u8]| {
            rank.map_or(f64::NAN, |rank| matrix.double(parents, rank))
        };
        QuickPath::WholeTree.take(|| {
            Box::new(WholeAreExact(WholeTrees::of(
                order,
                Box::new(quick),
                matrix.error_bound(order),
            ))) as _
        })
    }

    fn range(&self, order: usize) -> Option<Interval> {
        (self.rank)(order).ok().map(|_| Domain::Spectrum(self.matrix).ranges(order)[0])
    }

    fn stepper(&self, order: usize) -> Option<Stepper> {
        let (matrix, rank) = (self.matrix, (self.rank)(order).ok()?);
        Some(Box::new(move |steps| inertia::column(matrix, order, &steps, Some(rank))))
    }

    fn signature_writer(&self, _: usize) -> Option<SignatureWriter<'_>> {
        Some(self.matrix.signature_writer())
    }

    fn was_open_to(&self, fault: MendedFault, order: usize) -> bool {
        self.matrix.was_open_to(fault, order)
    }

    fn text(&self) -> Option<&str> {
        Some(&self.text)
    }
}

/// A column of eigenvalues in which the whole ones have no error, so that their many ties cost nothing.
struct WholeAreExact(Box<dyn ColumnSource<Values>>);

impl ColumnSource<Values> for WholeAreExact {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        Box::new(WholeAreExactColumn { doubles: self.0.worker(), bound: self.0.error_bound() })
    }

    fn cost(&self) -> Cost {
        self.0.cost()
    }

    fn lists_errors(&self) -> bool {
        true
    }
}

struct WholeAreExactColumn<'a> {
    doubles: Box<dyn Column<Values> + 'a>,
    bound: ErrorBound,
}

impl Column<Values> for WholeAreExactColumn<'_> {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, values: &mut Values) {
        self.doubles.fill(batch, rows, values);
        values.errors.clear();
        values
            .errors
            .extend(values.numbers.iter().map(|&double| estimate_of(double, self.bound).error));
    }
}
