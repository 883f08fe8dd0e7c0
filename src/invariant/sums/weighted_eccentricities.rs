//! The sum over vertices of the eccentricity times a weight that depends on the degree.
//!
//! The rest of a tree matters to a forest only by its *reach*: the longest path from the forest's parent that avoids
//! the forest. So a summary has the forest's sum for each reach, up to its own height. A path of two vertices has
//! `[1 + 2, 2 + 3, 3 + 4]` for the reaches 0, 1 and 2, if each weighs 1. Each further step adds the total weight.

use smallvec::{SmallVec, smallvec};

use crate::fold::Invariant;
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::fold_column::CachedFold;

/// Each degree's weight. Any byte can index them.
struct WeightedEccentricities(Box<[i32; 256]>);

#[derive(Clone)]
struct Forest {
    by_reach: SmallVec<[i32; 12]>,
    weight: i32,
    /// The longest path from the parent into the forest.
    height: u8,
    tops: u8,
}

impl Forest {
    #[inline(always)]
    fn sum(&self, reach: u8) -> i32 {
        let stored = reach.min(self.height);
        self.by_reach[usize::from(stored)] + i32::from(reach - stored) * self.weight
    }
}

/// The column, if each degree has a weight. None may be beyond 2^15.
pub(crate) fn column(
    order: usize,
    weight: &dyn Fn(usize) -> Option<f64>,
) -> Option<Box<dyn ColumnSource<Values>>> {
    let mut weights = [0; 256];
    for (degree, slot) in weights.iter_mut().enumerate().take(order).skip((order > 1).into()) {
        *slot = weight(degree)? as i32;
    }
    Some(Box::new(CachedFold::new(WeightedEccentricities(weights.into()))))
}

impl WeightedEccentricities {
    #[inline(always)]
    fn term(&self, degree: u8, eccentricity: u8) -> i32 {
        self.0[usize::from(degree)] * i32::from(eccentricity)
    }
}

impl Invariant for WeightedEccentricities {
    type Summary = Forest;
    type Value = f64;

    fn empty(&self) -> Forest {
        Forest { by_reach: smallvec![0], weight: 0, height: 0, tops: 0 }
    }

    fn join(&self, left: &Forest, right: &Forest) -> Forest {
        let height = left.height.max(right.height);
        let sum = |reach: u8| left.sum(reach.max(right.height)) + right.sum(reach.max(left.height));
        let (weight, tops) = (left.weight + right.weight, left.tops + right.tops);
        Forest { by_reach: (0..height + 1).map(sum).collect(), weight, height, tops }
    }

    fn root(&self, children: &Forest) -> Forest {
        let (degree, height) = (children.tops + 1, children.height + 1);
        let sum =
            |reach: u8| children.sum(reach + 1) + self.term(degree, children.height.max(reach + 1));
        let weight = children.weight + self.term(degree, 1);
        Forest { by_reach: (0..height + 1).map(sum).collect(), weight, height, tops: 1 }
    }

    fn value(&self, children: &Forest) -> f64 {
        (children.sum(0) + self.term(children.tops, children.height)).into()
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &Forest, tails: &[Forest], values: &mut Vec<f64>) {
        values.extend(tails.iter().map(|tail| {
            let top = self.term(rest.tops + tail.tops, rest.height.max(tail.height));
            f64::from(rest.sum(tail.height) + tail.sum(rest.height) + top)
        }));
    }

    fn memory(&self) -> usize {
        size_of::<Forest>()
    }
}
