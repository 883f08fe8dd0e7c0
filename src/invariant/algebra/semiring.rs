//! The ways to add up a collection of sets: count them, find the smallest, count them by size.
//!
//! No recurrence subtracts. So a count in doubles that ends below [`LIMIT`] was never rounded: whatever
//! went into it was smaller still, or was multiplied by zero.

use std::ops::{AddAssign, Mul};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use smallvec::{SmallVec, smallvec};

use crate::system::interrupt;
use crate::value::exact::Exact;
use crate::value::real::Real;
use crate::value::{LIMIT, Type, larger, smaller, within};

/// What is known of a collection of sets.
pub(crate) trait Semiring: Clone + Send + Sync + 'static {
    /// No set.
    fn none() -> Self;
    /// Only the empty set.
    fn unit() -> Self;
    /// The sets of either collection.
    fn plus(self, other: &Self) -> Self;
    /// The unions of one set from each collection.
    fn times(&self, other: &Self) -> Self;
    /// Each set with one more element.
    fn marked(self) -> Self;
}

/// A semiring in doubles from which a number can be read.
pub(crate) trait Measure: Semiring {
    const TYPE: Type = Type::Integer;
    /// The same semiring in big integers.
    type Big: Semiring;
    fn quick(self) -> f64;
    fn exact(sets: Self::Big) -> Exact;
}

/// `f64` or `BigInt`.
pub(crate) trait Number:
    Zero + One + Clone + PartialEq + Send + Sync + 'static + for<'a> AddAssign<&'a Self>
{
    fn product(&self, other: &Self) -> Self;
}

impl<N> Number for N
where
    N: Zero + One + Clone + PartialEq + Send + Sync + 'static + for<'a> AddAssign<&'a N>,
    for<'a> &'a N: Mul<Output = N>,
{
    #[inline(always)]
    fn product(&self, other: &Self) -> Self {
        self * other
    }
}

/// The number of sets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Count<N = f64>(pub N);

impl<N: Number> Semiring for Count<N> {
    fn none() -> Self {
        Self(N::zero())
    }

    fn unit() -> Self {
        Self(N::one())
    }

    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        self.0 += &other.0;
        self
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0.product(&other.0))
    }

    #[inline(always)]
    fn marked(self) -> Self {
        self
    }
}

impl Measure for Count {
    type Big = Count<BigInt>;

    #[inline(always)]
    fn quick(self) -> f64 {
        within(LIMIT, self.0)
    }

    fn exact(sets: Self::Big) -> Exact {
        Exact::Integer(sets.0)
    }
}

/// The least cost of a set, whose elements each cost `EACH`. Infinite if there is none.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cheapest<const EACH: i8>(pub f32);

pub(crate) type Smallest = Cheapest<1>;
pub(crate) type Largest = Cheapest<-1>;

impl<const EACH: i8> Cheapest<EACH> {
    /// One set.
    pub fn of_cost(cost: f32) -> Self {
        Self(cost)
    }

    /// NaN if there is no set.
    #[inline(always)]
    pub fn cost(self) -> f32 {
        if self.0 < f32::INFINITY { self.0 } else { f32::NAN }
    }
}

impl<const EACH: i8> Semiring for Cheapest<EACH> {
    fn none() -> Self {
        Self(f32::INFINITY)
    }

    fn unit() -> Self {
        Self(0.0)
    }

    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        Self(smaller(self.0, other.0))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn marked(self) -> Self {
        Self(self.0 + f32::from(EACH))
    }
}

impl<const EACH: i8> Measure for Cheapest<EACH> {
    type Big = Self;

    /// The size of the cheapest set. Every tree must have one.
    #[inline(always)]
    fn quick(self) -> f64 {
        self.0.abs().into()
    }

    fn exact(sets: Self) -> Exact {
        Exact::from_quick(Type::Integer, sets.quick())
    }
}

/// The number of sets of the largest size.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CountLargest<N = f64> {
    pub size: f64,
    pub count: N,
}

impl<N: Number> CountLargest<N> {
    /// One set.
    pub fn of_size(size: i32) -> Self {
        Self { size: size.into(), count: N::one() }
    }
}

impl<N: Number> Semiring for CountLargest<N> {
    fn none() -> Self {
        Self { size: f64::NEG_INFINITY, count: N::zero() }
    }

    fn unit() -> Self {
        Self { size: 0.0, count: N::one() }
    }

    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        let size = larger(self.size, other.size);
        let share = |own: Self| if own.size == size { own.count } else { N::zero() };
        Self { size, count: share(self) + share(other.clone()) }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self { size: self.size + other.size, count: self.count.product(&other.count) }
    }

    #[inline(always)]
    fn marked(self) -> Self {
        Self { size: self.size + 1.0, ..self }
    }
}

impl Measure for CountLargest {
    type Big = CountLargest<BigInt>;

    #[inline(always)]
    fn quick(self) -> f64 {
        within(LIMIT, self.count)
    }

    fn exact(sets: Self::Big) -> Exact {
        Exact::Integer(sets.count)
    }
}

/// The mean size of the sets.
#[derive(Clone)]
pub(crate) struct MeanSize<N = f64> {
    pub count: N,
    pub elements: N,
}

impl<N: Number> Semiring for MeanSize<N> {
    fn none() -> Self {
        Self { count: N::zero(), elements: N::zero() }
    }

    fn unit() -> Self {
        Self { count: N::one(), elements: N::zero() }
    }

    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        self.count += &other.count;
        self.elements += &other.elements;
        self
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let elements = self.elements.product(&other.count) + self.count.product(&other.elements);
        Self { count: self.count.product(&other.count), elements }
    }

    #[inline(always)]
    fn marked(mut self) -> Self {
        self.elements += &self.count;
        self
    }
}

impl Measure for MeanSize {
    const TYPE: Type = Type::Real;
    type Big = MeanSize<BigInt>;

    /// The sets must not be empty. Their count is then at most `elements`, and so exact if that is.
    #[inline(always)]
    fn quick(self) -> f64 {
        within(LIMIT, self.elements) / self.count
    }

    fn exact(sets: Self::Big) -> Exact {
        Exact::Real(Real::ratio(BigRational::new(sets.elements, sets.count)))
    }
}

/// The number of sets of each size: a polynomial.
#[derive(Clone, PartialEq)]
pub(crate) struct BySize<N>(pub SmallVec<[N; 16]>);

impl<N: Number> Semiring for BySize<N> {
    fn none() -> Self {
        Self(SmallVec::new())
    }

    fn unit() -> Self {
        Self(smallvec![N::one()])
    }

    fn plus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, term)| *sum += term);
        self.0.extend(other.0.iter().skip(self.0.len()).cloned());
        self
    }

    fn times(&self, other: &Self) -> Self {
        let [short, long] =
            if self.0.len() < other.0.len() { [&self.0, &other.0] } else { [&other.0, &self.0] };
        if short.is_empty() {
            return Self::none();
        }
        interrupt::check();
        let mut product = smallvec![N::zero(); short.len() + long.len() - 1];
        for (power, factor) in short.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
            for (sum, term) in product[power..].iter_mut().zip(long) {
                *sum += &factor.product(term);
            }
        }
        Self(product)
    }

    fn marked(mut self) -> Self {
        if !self.0.is_empty() {
            self.0.insert(0, N::zero());
        }
        self
    }
}
