//! Two invariants that follow from the degrees, but by no sum.

use super::column::{WholeTrees, with_parents};
use crate::invariant::column::QuickColumn;
use crate::invariant::definition::Definition;
use crate::quick_path::QuickPath;
use crate::tree::MAX_ORDER;
use crate::value::Type;
use crate::value::estimate::ErrorBound;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;

/// An integer invariant that is a function of a tree's parents and degrees.
#[derive(Clone, Copy)]
pub(crate) struct DegreeBased(fn(&[u8], &[u8]) -> usize);

pub(crate) const ANNIHILATION: DegreeBased = DegreeBased(annihilation);
pub(crate) const METRIC_DIMENSION: DegreeBased = DegreeBased(metric_dimension);

/// The most vertices whose degrees add up to no more than the number of edges.
fn annihilation(_: &[u8], degrees: &[u8]) -> usize {
    let mut vertices = [0u8; MAX_ORDER];
    degrees.iter().for_each(|&degree| vertices[usize::from(degree)] += 1);
    let (mut left, mut taken) = (degrees.len() - 1, usize::from(vertices[0]));
    for (degree, &count) in vertices.iter().enumerate().skip(1) {
        if left < degree * usize::from(count) {
            return taken + left / degree;
        }
        (left, taken) = (left - degree * usize::from(count), taken + usize::from(count));
        if left <= degree {
            break;
        }
    }
    taken
}

/// By Slater's theorem: 1 for a path, and otherwise the leaves, less the branch vertices that some leaf
/// reaches first.
fn metric_dimension(parents: &[u8], degrees: &[u8]) -> usize {
    if degrees.iter().all(|&degree| degree <= 2) {
        return usize::from(degrees.len() > 1);
    }
    // Whether a path goes down from the vertex to a leaf, through no branch vertex.
    let mut has_leg = degrees.iter().map(|&degree| degree == 1).collect::<Vec<_>>();
    has_leg[0] = false;
    for vertex in (1..parents.len()).rev() {
        has_leg[usize::from(parents[vertex])] |= has_leg[vertex] && degrees[vertex] <= 2;
    }
    // A leg may also go up from a branch vertex, through vertex 0, and perhaps down again.
    if degrees[0] == 1 || degrees[0] == 2 && has_leg[0] {
        has_leg[degrees.iter().position(|&degree| degree > 2).expect("it is no path")] = true;
    }
    let leaves = degrees.iter().filter(|&&degree| degree == 1).count();
    leaves - degrees.iter().zip(has_leg).filter(|&(&degree, has_leg)| degree > 2 && has_leg).count()
}

impl DegreeBased {
    fn of(self, parents: &[u8]) -> usize {
        let mut degrees = [1; MAX_ORDER];
        degrees[0] = 0;
        parents[1..].iter().for_each(|&parent| degrees[usize::from(parent)] += 1);
        self.0(parents, &degrees[..parents.len()])
    }
}

impl Definition for DegreeBased {
    fn kind(&self) -> Type {
        Type::Integer
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(Exact::integer(with_parents(weights, |_, parents| self.of(parents))))
    }

    fn column(&self, order: usize) -> Option<QuickColumn> {
        let this = *self;
        QuickPath::WholeTree.take(|| {
            WholeTrees::of(
                order,
                Box::new(move |_, parents| this.of(parents) as f64),
                ErrorBound::default(),
            )
        })
    }

    fn range(&self, order: usize) -> Option<Interval> {
        Some(Interval::new(0.0, order as f64))
    }
}
