//! A column of sequences, such as polynomials, stored transposed for vector loops.
//!
//! A *bundle* has the sequences of up to [`TREES`] trees, one in each *lane*. The sequences 1, 4, 3 and 1,
//! 4, 3, 1 are stored index by index: [1, 1], [4, 4], [3, 3] and [0, 1].

use std::num::Wrapping;
use std::ops::{AddAssign, Mul, Range};

use crate::kernel::accelerated;
use crate::value::{LIMIT, larger};

/// How many trees a bundle has. Vector loops work on them side by side.
pub(crate) const TREES: usize = 32;
/// The slot of a row that has not been filled.
const ABSENT: u32 = u32::MAX;

/// How long the sequences of a column can be, and how large their terms.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub last_index: usize,
    /// Whether no term is negative, and the square of each is below 2^63. The terms can then be [`Narrow`].
    pub is_narrow: bool,
    /// Whether a term can reach [`LIMIT`].
    pub may_be_inexact: bool,
}

/// One number of each tree of a bundle.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<T = f64>(pub [T; TREES]);

impl<T: Term> Lanes<T> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([T::default(); TREES])
    }
}

/// A term of 32 bits. A vector holds twice as many of these as of doubles. Only the stale numbers in an
/// unused lane can wrap.
pub(crate) type Narrow = Wrapping<u32>;

/// The number type of a sequence's terms.
pub(crate) trait Term:
    Copy + Default + PartialOrd + AddAssign + Mul<Output = Self> + Send + Sync + 'static
{
    fn new(term: f64) -> Self;
    /// The term as a double.
    fn quick(self) -> f64;
    /// Where a column stores terms of this type.
    fn kept_in(column: &mut Sequences) -> &mut Vec<Lanes<Self>>;
}

impl Term for f64 {
    fn new(term: f64) -> Self {
        term
    }

    #[inline(always)]
    fn quick(self) -> f64 {
        self
    }

    fn kept_in(column: &mut Sequences) -> &mut Vec<Lanes> {
        &mut column.wide
    }
}

impl Term for Narrow {
    fn new(term: f64) -> Self {
        Self(term as u32)
    }

    #[inline(always)]
    fn quick(self) -> f64 {
        self.0.into()
    }

    fn kept_in(column: &mut Sequences) -> &mut Vec<Lanes<Self>> {
        &mut column.narrow
    }
}

struct Bundle {
    terms: Range<usize>,
    rows: Range<usize>,
    /// A bit for each lane that has a term too large to be exact.
    inexact: u32,
}

#[derive(Default)]
pub(crate) struct Sequences {
    bundles: Vec<Bundle>,
    /// The terms of all bundles. A column uses either `narrow` or `wide`.
    narrow: Vec<Lanes<Narrow>>,
    wide: Vec<Lanes>,
    /// The block's row for each lane in use, bundle by bundle.
    rows: Vec<u32>,
    /// For each row of the block, its *slot*: its bundle times [`TREES`], plus its lane.
    slots: Vec<u32>,
}

impl Sequences {
    /// Starts on a block of this many rows.
    pub fn reset(&mut self, rows: usize) {
        self.bundles.clear();
        self.rows.clear();
        self.slots.clear();
        self.slots.resize(rows, ABSENT);
    }

    pub fn is_empty(&self) -> bool {
        self.bundles.is_empty()
    }

    /// Whether a row has been filled since the last reset.
    pub fn has(&self, row: usize) -> bool {
        self.slots[row] != ABSENT
    }

    /// Adds a bundle for `rows`. `fill` gets space for any sequence of the extent, and returns how many
    /// terms it has set.
    #[inline(always)]
    pub(super) fn append<T: Term>(
        &mut self,
        rows: &[u32],
        extent: Extent,
        fill: impl FnOnce(&mut [Lanes<T>]) -> usize,
    ) {
        let (first_term, first_row) =
            (self.bundles.last().map_or(0, |last| last.terms.end), self.rows.len());
        let storage = T::kept_in(self);
        storage.resize(storage.len().max(first_term + extent.last_index + 1), Lanes::zero());
        let terms = first_term..first_term + fill(&mut storage[first_term..]);
        let inexact =
            self.wide.get(terms.clone()).filter(|_| extent.may_be_inexact).map_or(0, inexact_lanes);
        self.rows.extend_from_slice(rows);
        let (first_slot, slots) = ((self.bundles.len() * TREES) as u32, &mut self.slots[..]);
        (first_slot..).zip(rows).for_each(|(slot, &row)| slots[row as usize] = slot);
        self.bundles.push(Bundle { terms, rows: first_row..self.rows.len(), inexact });
    }

    /// Marks these rows as inexact, so that each is worked out alone with big integers.
    pub(super) fn append_unknown(&mut self, rows: &[u32]) {
        let extent = Extent { last_index: 0, is_narrow: true, may_be_inexact: false };
        for rows in rows.chunks(TREES) {
            self.append::<Narrow>(rows, extent, |_| 0);
            self.bundles.last_mut().expect("a bundle has just been added").inexact = u32::MAX;
        }
    }

    /// A row's terms, perhaps with zeros after them, unless they are too large.
    #[inline]
    pub fn get(&self, row: usize) -> Option<impl DoubleEndedIterator<Item = f64>> {
        let slot = self.slots[row] as usize;
        let (Bundle { terms, inexact, .. }, lane) = (&self.bundles[slot / TREES], slot % TREES);
        let narrow = self
            .narrow
            .get(terms.clone())
            .unwrap_or_default()
            .iter()
            .map(move |terms| terms.0[lane].quick());
        let wide =
            self.wide.get(terms.clone()).unwrap_or_default().iter().map(move |terms| terms.0[lane]);
        (inexact >> lane & 1 == 0).then(|| narrow.chain(wide))
    }

    /// Reduces each sequence to a number, which goes in the sequence's row of `column`. `narrow` or `wide`
    /// reduces a whole bundle, according to the type of the terms. An inexact row gets NaN.
    #[inline(always)]
    pub fn read(
        &self,
        column: &mut [f64],
        narrow: impl Fn(&[Lanes<Narrow>]) -> Lanes,
        wide: impl Fn(&[Lanes]) -> Lanes,
    ) {
        accelerated(
            column,
            #[inline(always)]
            |column| {
                for bundle in &self.bundles {
                    let Lanes(mut results) = match self.wide.is_empty() {
                        true => narrow(&self.narrow[bundle.terms.clone()]),
                        false => wide(&self.wide[bundle.terms.clone()]),
                    };
                    if bundle.inexact != 0 {
                        let inexact = (0..TREES).filter(|lane| bundle.inexact >> lane & 1 == 1);
                        inexact.for_each(|lane| results[lane] = f64::NAN);
                    }
                    for (&row, &result) in self.rows[bundle.rows.clone()].iter().zip(&results) {
                        column[row as usize] = result;
                    }
                }
            },
        );
    }
}

/// A bit for each lane that has a term too large to be exact.
fn inexact_lanes(terms: &[Lanes]) -> u32 {
    accelerated(
        &mut Lanes::<f64>::zero(),
        #[inline(always)]
        |Lanes(largest)| {
            for Lanes(terms) in terms {
                for lane in 0..TREES {
                    largest[lane] = larger(largest[lane], terms[lane].abs());
                }
            }
            (0..TREES).fold(0, |lanes, lane| lanes | u32::from(largest[lane] >= LIMIT) << lane)
        },
    )
}
