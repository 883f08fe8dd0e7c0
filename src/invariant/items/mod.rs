//! The *items* that an aggregate such as `max_edges(...)` goes over, and their variables.

pub(crate) mod bundle;
pub(crate) mod lanes;
mod variables;

use super::spectra::Matrix;
use crate::value::Type;
use crate::value::interval::Interval;

/// The variables that only the vertices of a rooted tree have.
pub(crate) const ROOTED_VARIABLES: [&str; 3] = ["depth", "children", "size"];

/// A kind of item.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Domain {
    Vertices,
    Edges,
    Pairs,
    /// Each eigenvalue, ascending, as often as it occurs.
    Spectrum(Matrix),
}

impl Domain {
    /// Each domain, after the word that ends an aggregate's name.
    pub const ALL: [(&str, Self); 5] = [
        ("vertices", Self::Vertices),
        ("edges", Self::Edges),
        ("pairs", Self::Pairs),
        ("eigenvalues", Self::Spectrum(Matrix::Adjacency)),
        ("laplacian_eigenvalues", Self::Spectrum(Matrix::Laplacian)),
    ];

    /// The names of the variables. Those that a [tabulated sum](super::sums) can have come first.
    pub fn variables(self) -> &'static [&'static str] {
        match self {
            Self::Vertices => {
                &["d", "eccentricity", "transmission", "branch", "depth", "children", "size"]
            }
            Self::Edges => &["du", "dv", "su", "sv", "eu", "ev", "tu", "tv"],
            Self::Pairs => &["dist", "du", "dv"],
            Self::Spectrum(_) => &["x"],
        }
    }

    /// How many variables an item has. An eigenvalue has a second with no name: its place from the largest.
    pub fn width(self) -> usize {
        self.variables().len() + usize::from(matches!(self, Self::Spectrum(_)))
    }

    pub fn variable_kind(self) -> Type {
        if let Self::Spectrum(_) = self { Type::Real } else { Type::Integer }
    }

    /// Bounds on each of an item's variables.
    pub fn ranges(self, order: usize) -> Vec<Interval> {
        let (edges, one_if_edges) = (order as f64 - 1.0, f64::from(order > 1));
        let range = |&name: &&str| match name {
            "transmission" | "tu" | "tv" => Interval::new(edges, Self::Pairs.count(order) as f64),
            "depth" | "children" => Interval::new(0.0, edges),
            "size" => Interval::new(1.0, order as f64),
            "x" if self == Self::Spectrum(Matrix::Laplacian) => Interval::new(0.0, order as f64),
            "x" => Interval::new(-edges, edges),
            _ => Interval::new(one_if_edges, edges),
        };
        let place = Interval::new(1.0, order as f64);
        self.variables().iter().map(range).chain([place]).take(self.width()).collect()
    }

    /// How many items a tree of this order has.
    pub fn count(self, order: usize) -> usize {
        match self {
            Self::Vertices | Self::Spectrum(_) => order,
            Self::Edges => order - 1,
            Self::Pairs => order * (order - 1) / 2,
        }
    }
}
