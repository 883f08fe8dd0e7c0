//! A column of sequences, kept in bundles of [`TREES`] with a row for each index.

use std::ops::Range;

use crate::kernel::accelerated;
use crate::value::LIMIT;

pub(crate) const TREES: usize = 32;
/// Up to this order every term is below [`LIMIT`]. The largest are the Laplacian's, whose sizes sum to
/// det(I + L), which is at most the product of (1 + degree), and so below 3^order.
const SMALL_ORDER: usize = 32;
const ABSENT: u32 = u32::MAX;

/// One number of each tree of a bundle.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; TREES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; TREES]);
}

struct Bundle {
    terms: Range<usize>,
    rows: Range<usize>,
    /// A bit for each lane that has a term too large to be exact.
    doubtful: u32,
}

#[derive(Default)]
pub(crate) struct Sequences {
    bundles: Vec<Bundle>,
    terms: Vec<Lanes>,
    rows: Vec<u32>,
    /// For each row of the block, its bundle times [`TREES`] plus its lane.
    places: Vec<u32>,
}

impl Sequences {
    /// Starts on a block of this many rows.
    pub fn reset(&mut self, rows: usize) {
        self.bundles.clear();
        self.terms.clear();
        self.rows.clear();
        self.places.clear();
        self.places.resize(rows, ABSENT);
    }

    pub fn has(&self, row: usize) -> bool {
        self.places[row] != ABSENT
    }

    /// Adds a bundle, whose terms `fill` appends.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        rows: &[u32],
        order: usize,
        fill: impl FnOnce(&mut Vec<Lanes>),
    ) {
        let (first_term, first_row) = (self.terms.len(), self.rows.len());
        fill(&mut self.terms);
        self.rows.extend_from_slice(rows);
        for (place, &row) in ((self.bundles.len() * TREES) as u32..).zip(rows) {
            self.places[row as usize] = place;
        }
        let (terms, mut doubtful) = (&self.terms[first_term..], 0);
        let is_large = |term: f64| term.abs() >= LIMIT;
        if order > SMALL_ORDER
            && terms
                .iter()
                .any(|terms| terms.0.iter().fold(false, |any, &term| any | is_large(term)))
        {
            for lane in 0..TREES {
                doubtful |= u32::from(terms.iter().any(|terms| is_large(terms.0[lane]))) << lane;
            }
        }
        let (terms, rows) = (first_term..self.terms.len(), first_row..self.rows.len());
        self.bundles.push(Bundle { terms, rows, doubtful });
    }

    /// A row's terms, perhaps with zeros after them, unless they are too large.
    #[inline]
    pub fn get(
        &self,
        row: usize,
    ) -> Option<impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone> {
        let place = self.places[row] as usize;
        let (bundle, lane) = (&self.bundles[place / TREES], place % TREES);
        let terms = self.terms[bundle.terms.clone()].iter().map(move |terms| terms.0[lane]);
        (bundle.doubtful >> lane & 1 == 0).then_some(terms)
    }

    /// Puts what `read` makes of each sequence in its row of `column`.
    #[inline(always)]
    pub fn read(&self, column: &mut [f64], read: impl Fn(&[Lanes]) -> Lanes) {
        accelerated(
            &mut (),
            #[inline(always)]
            |()| {
                for bundle in &self.bundles {
                    let Lanes(mut results) = read(&self.terms[bundle.terms.clone()]);
                    if bundle.doubtful != 0 {
                        let doubtful = (0..TREES).filter(|lane| bundle.doubtful >> lane & 1 == 1);
                        doubtful.for_each(|lane| results[lane] = f64::NAN);
                    }
                    for (&row, result) in self.rows[bundle.rows.clone()].iter().zip(results) {
                        column[row as usize] = result;
                    }
                }
            },
        );
    }
}
