//! The sum over pairs of vertices of their distance times a factor that depends on their degrees.
//!
//! The factor must be `a(u) b(v) + b(u) a(v)`, for two *weights* `a` and `b` of each degree. For the terminal Wiener
//! index, a leaf has the weights 1 and ½, and any other vertex has 0 and 0. The sum over the pairs across two forests
//! then follows from each forest's total weights, and from its weights times their depths.

use crate::fold::Invariant;
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::fold_column::CachedFold;

/// `a` and `b`, or some sums of them. All are multiples of ½, and so exact.
type Weights = [f64; 2];

/// Each degree's weights. Any byte can index them.
struct WeightedDistances(Box<[Weights; 256]>);

#[derive(Clone, Default)]
struct Forest {
    /// The sum over the pairs within the forest.
    within: f64,
    weights: Weights,
    /// The sum of each vertex's weights times its distance from the forest's parent.
    moments: Weights,
    tops: u8,
}

#[inline(always)]
fn crossed(left: Weights, right: Weights) -> f64 {
    left[0] * right[1] + left[1] * right[0]
}

#[inline(always)]
fn add(left: Weights, right: Weights) -> Weights {
    [left[0] + right[0], left[1] + right[1]]
}

/// The column, if the factor of two degrees, the lesser first, is a product or a sum of one number for each.
pub(crate) fn column(
    order: usize,
    factor: &dyn Fn(usize, usize) -> Option<f64>,
) -> Option<Box<dyn ColumnSource<Values>>> {
    let row = |du| (1..order).map(|dv| factor(dv.min(du), dv.max(du))).collect::<Option<Vec<_>>>();
    let factors: Vec<_> = (1..order).map(row).collect::<Option<_>>()?;
    let diagonal = factors.iter().enumerate().map(|(at, row)| (row[at], row));
    let as_sum = Vec::from_iter(diagonal.clone().map(|(own, _)| [own / 2.0, 1.0]));
    let unit = diagonal.filter(|it| it.0 != 0.0).min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    let as_product = unit
        .map(|(unit, row)| Vec::from_iter(row.iter().map(|it| [*it, (it / unit).round() / 2.0])));
    let fits = |weights: &Vec<Weights>| {
        let row_fits = |(row, &own): (&Vec<f64>, _)| {
            row.iter().zip(weights).all(|(&factor, &other)| factor == crossed(own, other))
        };
        factors.iter().zip(weights).all(row_fits)
    };
    let (weights, mut table) =
        (as_product.into_iter().chain([as_sum]).find(fits)?, [[0.0; 2]; 256]);
    table[1..order].copy_from_slice(&weights);
    Some(Box::new(CachedFold::new(WeightedDistances(table.into()))))
}

impl Invariant for WeightedDistances {
    type Summary = Forest;
    type Value = f64;

    fn empty(&self) -> Forest {
        Forest::default()
    }

    #[inline(always)]
    fn join(&self, left: &Forest, right: &Forest) -> Forest {
        let across = crossed(left.weights, right.moments) + crossed(left.moments, right.weights);
        Forest {
            within: left.within + right.within + across,
            weights: add(left.weights, right.weights),
            moments: add(left.moments, right.moments),
            tops: left.tops + right.tops,
        }
    }

    fn root(&self, children: &Forest) -> Forest {
        let own = self.0[usize::from(children.tops + 1)];
        let (within, weights) =
            (children.within + crossed(own, children.moments), add(children.weights, own));
        Forest { within, weights, moments: add(children.moments, weights), tops: 1 }
    }

    /// Adding 0 turns -0 into 0.
    #[inline(always)]
    fn value(&self, children: &Forest) -> f64 {
        children.within + crossed(self.0[usize::from(children.tops)], children.moments) + 0.0
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }
}
