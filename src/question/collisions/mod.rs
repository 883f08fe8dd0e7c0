//! How many trees share their value with another.
//!
//! The values of all trees do not fit in memory, so they are compared a part at a time. Say that six trees
//! have the values A, B, A, C, D and E, and that there is room for three:
//!
//! | tree | 0 | 1 | 2 | 3 | 4 | 5 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | value | A | B | A | C | D | E |
//! | fingerprint | 12 | 70 | 12 | 31 | 70 | 94 |
//!
//! One pass takes the fingerprints below 50. It goes through all six trees, keeps 12, 12 and 31, and finds
//! that only 12 repeats. So tree 3 is alone. It goes through the trees again, works out the exact values of
//! trees 0 and 2, and counts a class of two. The next pass finds 70 twice, but the exact values B and D differ.
//!
//! | word | meaning | file |
//! | --- | --- | --- |
//! | fingerprint | 64 bits that depend only on a tree's value | [`selector`] |
//! | partition key | a hash of 16 bits that some invariants have, far cheaper than the fingerprint | [`selector`] |
//! | place | a number below 2^64 that says which pass and which shard have a value. It is the fingerprint or, if there is a partition key, that key followed by the fingerprint's top 48 bits | [`selector`] |
//! | pass | the work for one range of places: as long a range as fits in memory | [`passes`] |
//! | sweep | one walk through all the trees, for one pass | [`sweep`] |
//! | screening | a pass's first sweep, which finds the fingerprints that repeat | [`repeats`] |
//! | candidate | a tree of the pass whose fingerprint may repeat. Any other has a value of its own | [`exact`] |
//! | class | the candidates with one exact value | [`classes`] |
//! | arena, room | the 64-bit words reserved for all passes, and the part that one step may use | [`budget`] |
//! | block, row | trees that are evaluated together, and one of them | [`column`](crate::invariant::column) |
//! | quick, rough | a value held in a double; a real that is known only as a double | [`value`](crate::value) |
//! | signature | the integers that determine a tree's real value | [`definition`](crate::invariant::definition) |
//!
//! Where values are few, nearly all trees would be candidates, and screening is left out. A first,
//! unscreened pass finds out whether they are few. Reals that are not rounded take one more sweep, to rank them.

mod bloom;
pub(crate) mod budget;
mod classes;
mod exact;
mod packer;
mod passes;
mod repeats;
mod rows;
mod selector;
mod spool;
mod sweep;

use std::io;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::budget::Budget;
use self::spool::Spool;
use super::Questions;
use super::answer::cell;
use super::answer::partial::PartialAnswer;
use super::checkpoint::Checkpointer;
use super::error::QuestionError;
use crate::error::Error;
use crate::expression::Expression;
use crate::family::{Family, Shard};
use crate::save::{RowWriter, SavedRow};
use crate::tree::{Kind, Tree};

/// The number of places.
const PLACES: u128 = 1 << 64;

/// The answer of a [`CollisionSearch`]. See there for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collisions {
    /// How many trees were compared.
    pub trees: u64,
    /// How many different values they have.
    pub distinct: u64,
    /// How many of them have a value that another has.
    pub shared: u64,
    /// The most that have one value.
    pub largest: u64,
}

impl Collisions {
    /// Adds the counts of two sets of trees that have no value in common.
    fn join(self, other: Self) -> Self {
        Self {
            trees: self.trees + other.trees,
            distinct: self.distinct + other.distinct,
            shared: self.shared + other.shared,
            largest: self.largest.max(other.largest),
        }
    }

    /// The counts for trees that each have a value of their own.
    fn all_different(trees: u64) -> Self {
        Self { trees, distinct: trees, shared: 0, largest: trees.min(1) }
    }
}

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
    questions: Questions,
    /// The expressions to compare by. Any that has its own fingerprinter comes last.
    expressions: Vec<Expression>,
    chromatic: bool,
    memory: Option<u64>,
    /// Those of the shard of the values, if there is one.
    places: Option<Range<BigUint>>,
    /// The bits of a fingerprint that count: all, except in tests.
    fingerprint_mask: u64,
}

impl Questions {
    /// Prepares to compare the trees by these expressions together. See [`CollisionSearch`] for an example.
    pub fn collisions(&self, expressions: &[Expression]) -> CollisionSearch {
        let (questions, mut expressions) = (self.clone(), expressions.to_vec());
        tiny_sort::stable::sort_by_key(&mut expressions, |expression| {
            expression.fingerprints(self.trees.order()).is_some()
        });
        let (memory, places) = (None, None);
        CollisionSearch {
            questions,
            expressions,
            chromatic: false,
            memory,
            places,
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

    pub(crate) fn within(self, places: Range<BigUint>) -> Self {
        Self { places: Some(places), ..self }
    }

    /// For tests: cuts the fingerprints to fewer than 64 bits, which must change no answer.
    #[doc(hidden)]
    #[must_use]
    pub fn fingerprint_bits(self, bits: u32) -> Self {
        Self { fingerprint_mask: (1 << bits) - 1, ..self }
    }

    /// Goes through the trees. See [`CollisionSearch`] for an example.
    ///
    /// # Errors
    /// If an expression has no value for a tree; if the filters are too
    /// costly to count; or if the memory is under about 10 MiB.
    pub fn count(&self) -> Result<Collisions, QuestionError> {
        Ok(self.run(false)?.counts)
    }

    /// The counts, and each tree whose value is shared, after the number of its class. Classes count from 0
    /// by their first trees. A long list waits in a temporary file. See [`CollisionSearch`] for an example.
    ///
    /// # Errors
    /// Also if that file cannot be written or read.
    #[allow(clippy::type_complexity)]
    pub fn list(
        &self,
    ) -> Result<(Collisions, impl Iterator<Item = Result<(u64, Tree), Error>> + use<>), QuestionError>
    {
        let Compared { counts, members, .. } = self.run(true)?;
        Ok((counts, members.into_classes().map_err(Error::Io)?.map(|member| Ok(member?))))
    }

    /// Whether hardly any trees are expected to be candidates, as Stanley's conjecture says of free trees.
    fn is_likely_distinct(&self) -> bool {
        self.chromatic && self.questions.trees.family().kind() == Kind::Free
    }

    fn run(&self, is_listed: bool) -> Result<Compared<'_>, QuestionError> {
        let Questions { trees, .. } = &self.questions;
        let count = trees.count()?.to_u64().ok_or(QuestionError::TooManyTrees)?;
        let budget = Budget::new(self, is_listed)?;
        let members = Spool::new(trees.order(), budget.list_bytes);
        let mut compared =
            Compared { counts: Collisions::default(), members, family: trees.family() };
        let all = BigUint::from(PLACES);
        let places = self.places.clone().unwrap_or(BigUint::ZERO..all.clone());
        let mut checkpointer = Checkpointer::new(&self.questions, &mut compared, &|| {
            Ok((places.clone(), all.clone()))
        })?;
        let [start, end] =
            [places.start, places.end].map(|at| at.to_u128().expect("it is at most 2^64"));
        passes::run(self, &budget, count, start..end, &mut checkpointer, &mut compared)?;
        if end - start == PLACES {
            self.questions.check_total(compared.counts.trees.into(), count.into())?;
        }
        Ok(compared)
    }
}

/// The answer for the passes that are done.
struct Compared<'a> {
    counts: Collisions,
    members: Spool,
    family: &'a Family,
}

/// One saved row has the four counts. Each other row has the position of a class's first tree, and a tree of it.
impl PartialAnswer for Compared<'_> {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        let Collisions { trees, distinct, shared, largest } = self.counts;
        rows.push([trees, distinct, shared, largest])?;
        self.members.each(&mut |first, weights| {
            rows.push([&first as &dyn std::fmt::Display, &Tree::from_canonical(weights)])
        })
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let row = row.cells;
        if let [first, tree] = row {
            let Some((first, tree)) = first.parse().ok().zip(cell::read_tree(tree, self.family))
            else {
                return Ok(false);
            };
            self.members.push(first, tree.weights()).map_err(Error::Io)?;
            return Ok(true);
        }
        let counts: Option<Vec<u64>> = row.iter().map(|count| count.parse().ok()).collect();
        let Some(&[trees, distinct, shared, largest]) = counts.as_deref() else { return Ok(false) };
        self.counts = self.counts.join(Collisions { trees, distinct, shared, largest });
        Ok(true)
    }
}
