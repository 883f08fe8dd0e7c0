//! The cone that some integer vectors generate, by its equations and facets. This is Motzkin's double description method.
//!
//! A point of a polyhedron is a vector that ends in a positive number, and a direction in which it has no end is one that
//! ends in 0. An equation or a facet is given by its *normal*, whose product with each vector is 0, or at least 0.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

pub(super) type Vector = Vec<BigInt>;

struct Facet {
    normal: Vector,
    /// The generators that lie on it.
    touches: BTreeSet<usize>,
}

pub(super) struct Hull {
    equations: Vec<Vector>,
    facets: Vec<Facet>,
    /// How many vectors have made it grow.
    generators: usize,
}

pub(super) fn dot(left: &[BigInt], right: &[BigInt]) -> BigInt {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

pub(super) fn negated(vector: &[BigInt]) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}

/// Subtracts so much of `pivot` from a positive multiple of `vector` that a linear function becomes 0. Each comes with
/// its value under that function. The result has no common factor.
fn eliminated(vector: &[BigInt], value: &BigInt, pivot: &[BigInt], pivot_value: &BigInt) -> Vector {
    let (own, other) = (pivot_value.abs(), value * pivot_value.signum());
    primitive(
        vector.iter().zip(pivot).map(|(entry, pivot)| &own * entry - &other * pivot).collect(),
    )
}

/// A vector that is not 0, over the common factor of its entries.
pub(super) fn primitive(vector: Vector) -> Vector {
    let common = vector.iter().fold(BigInt::zero(), |all, entry| all.gcd(entry));
    vector.into_iter().map(|entry| entry / &common).collect()
}

impl Hull {
    /// The cone that has only the origin.
    pub fn new(dimension: usize) -> Self {
        let unit = |axis| (0..dimension).map(|it| u8::from(it == axis).into()).collect();
        Self { equations: (0..dimension).map(unit).collect(), facets: Vec::new(), generators: 0 }
    }

    pub fn contains(&self, vector: &[BigInt]) -> bool {
        self.equations.iter().all(|equation| dot(equation, vector).is_zero())
            && self.facets.iter().all(|facet| !dot(&facet.normal, vector).is_negative())
    }

    pub fn add(&mut self, vector: &[BigInt]) {
        match self.equations.iter().position(|equation| !dot(equation, vector).is_zero()) {
            Some(broken) => self.add_dimension(vector, broken),
            None if self.contains(vector) => return,
            None => self.extend(vector),
        }
        self.generators += 1;
    }

    /// The old cone becomes a facet of the new one.
    fn add_dimension(&mut self, vector: &[BigInt], broken: usize) {
        let equation = self.equations.remove(broken);
        let normal =
            if dot(&equation, vector).is_positive() { equation } else { negated(&equation) };
        for other in
            self.equations.iter_mut().chain(self.facets.iter_mut().map(|it| &mut it.normal))
        {
            *other = eliminated(other, &dot(other, vector), &normal, &dot(&normal, vector));
        }
        self.facets.iter_mut().for_each(|facet| _ = facet.touches.insert(self.generators));
        self.facets.push(Facet { normal, touches: (0..self.generators).collect() });
    }

    /// The facets that the vector is beyond go. A new one comes wherever one of those met one that it is within.
    fn extend(&mut self, vector: &[BigInt]) {
        let values = Vec::from_iter(self.facets.iter().map(|facet| dot(&facet.normal, vector)));
        let with_sign =
            |is: fn(&BigInt) -> bool| self.facets.iter().zip(&values).filter(move |it| is(it.1));
        let mut new = Vec::new();
        for (within, own) in with_sign(BigInt::is_positive) {
            for (beyond, other) in with_sign(BigInt::is_negative) {
                let mut touches = &within.touches & &beyond.touches;
                if self.facets.iter().filter(|facet| touches.is_subset(&facet.touches)).count() == 2
                {
                    touches.insert(self.generators);
                    new.push(Facet {
                        normal: eliminated(&beyond.normal, other, &within.normal, own),
                        touches,
                    });
                }
            }
        }
        for (mut facet, value) in std::mem::take(&mut self.facets)
            .into_iter()
            .zip(values)
            .filter(|it| !it.1.is_negative())
        {
            facet.touches.extend(value.is_zero().then_some(self.generators));
            new.push(facet);
        }
        self.facets = new;
    }

    /// The equations and the facets. Each equation is solved for the first of `axes` that it can be, and that axis is in
    /// no other normal.
    pub fn normals(&self, axes: &[usize]) -> [Vec<Vector>; 2] {
        let (mut solved, mut unsolved) = (Vec::<Vector>::new(), self.equations.clone());
        let mut facets = Vec::from_iter(self.facets.iter().map(|facet| facet.normal.clone()));
        for &axis in axes {
            let Some(place) = unsolved.iter().position(|equation| !equation[axis].is_zero()) else {
                continue;
            };
            let pivot = unsolved.remove(place);
            for other in solved.iter_mut().chain(&mut unsolved).chain(&mut facets) {
                *other = eliminated(other, &other[axis], &pivot, &pivot[axis]);
            }
            solved.push(if pivot[axis].is_positive() { pivot } else { negated(&pivot) });
        }
        [solved, facets]
    }
}
