//! The settings of a search for collisions. [`run`](super::run) carries the search out.

use std::ops::Range;

use num_bigint::BigUint;

use crate::expression::Expression;
use crate::family::Shard;
use crate::invariant::sets::chromatic::CHROMATIC;
use crate::question::Questions;
use crate::tree::Kind;

/// The number of places.
pub(super) const PLACES: u128 = 1 << 64;

/// Whether any two trees share some invariants. The answer is exact, and the same in any memory.
///
/// ```
/// use alltrees::{Expression, Family, Kind};
///
/// let trees = Family::free(8)?.trees()?.ask();
/// let cospectral = trees.collisions(&[Expression::parse("charpoly", Kind::Free)?]).memory(64 << 20);
/// assert_eq!(cospectral.count()?.shared, 2);
/// for member in cospectral.list()?.1 {
///     let (class, tree) = member?;
///     assert_eq!((class, tree.order()), (0, 8));
/// }
/// let stanley = trees.collisions(&[]).chromatic_symmetric();
/// assert_eq!(stanley.count()?.distinct, 23);
/// assert!(stanley.shard(&"1/3".parse()?).count()?.trees < 23);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CollisionSearch {
    pub(super) questions: Questions,
    /// The expressions to compare by. Expressions with a fingerprinter of their own come last.
    pub(super) expressions: Vec<Expression>,
    pub(super) chromatic: bool,
    pub(super) memory: Option<u64>,
    /// The range of places to search, if only one shard of the values is wanted.
    pub(super) places: Option<Range<BigUint>>,
    /// The bits of a fingerprint that count: all, except in tests.
    pub(super) fingerprint_mask: u64,
}

/// What trees can be compared by, but no expression can have, since it has no value that could be printed.
#[derive(Clone, Copy)]
pub(crate) enum ExtraKey {
    ChromaticSymmetric,
}

impl ExtraKey {
    /// The key that this text names, if any.
    pub fn named(text: &str) -> Option<Self> {
        (text.trim() == CHROMATIC.0).then_some(Self::ChromaticSymmetric)
    }
}

impl Questions {
    /// Prepares to compare the trees by these expressions together. See [`CollisionSearch`] for an example.
    pub fn collisions(&self, expressions: &[Expression]) -> CollisionSearch {
        let (questions, mut expressions) = (self.clone(), expressions.to_vec());
        tiny_sort::stable::sort_by_key(&mut expressions, |expression| {
            expression.fingerprints(self.trees.order()).is_some()
        });

        CollisionSearch {
            questions,
            expressions,
            chromatic: false,
            memory: None,
            places: None,
            fingerprint_mask: u64::MAX,
        }
    }
}

impl CollisionSearch {
    /// Compares the trees by Stanley's chromatic symmetric function too. See [`CollisionSearch`] for an example.
    #[must_use]
    pub fn chromatic_symmetric(self) -> Self {
        Self { chromatic: true, ..self }
    }

    /// Takes at most this much memory, in as many passes as that needs. The default is half of what the
    /// process may use. See [`CollisionSearch`] for an example.
    ///
    /// Each thread's stack, and what the allocator keeps for it after use, come on top: with glibc, some
    /// MiB a thread. So give a pool no more than one thread for each 8 MiB.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Keeps the trees of one part of the values, so that trees that share one stay together.
    /// See [`CollisionSearch`] for an example.
    #[must_use]
    pub fn shard(self, shard: &Shard) -> Self {
        self.within(shard.ranks(&PLACES.into()))
    }

    /// Keeps the trees whose values have these places.
    pub(crate) fn with_key(self, key: &ExtraKey) -> Self {
        match key {
            ExtraKey::ChromaticSymmetric => self.chromatic_symmetric(),
        }
    }

    pub(crate) fn within(self, places: Range<BigUint>) -> Self {
        Self { places: Some(places), ..self }
    }

    /// For tests: cuts the fingerprints to fewer than 64 bits, which must change no answer.
    #[doc(hidden)]
    #[must_use]
    pub fn fingerprint_bits(self, bits: u32) -> Self {
        Self { fingerprint_mask: (1 << bits) - 1, ..self }
    }

    /// Whether hardly any trees are expected to be candidates, as Stanley's conjecture says of free trees.
    pub(super) fn is_likely_distinct(&self) -> bool {
        self.chromatic && self.questions.trees.family().kind() == Kind::Free
    }
}
