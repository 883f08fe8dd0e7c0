//! Records of varying length, each some ready-made strings end to end.

use std::ops::Range;

use super::vector::{Job, LANES, Vector, dispatch};

/// Byte strings, packed end to end.
pub(crate) struct Strings {
    /// Extends at least `reach` bytes past the start of every string.
    bytes: Vec<u8>,
    /// Where each string starts, and where the last ends. Ascending.
    starts: Vec<u32>,
    /// Whole vectors, and no less than any string's length.
    reach: usize,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), starts: vec![0], reach: 0 }
    }
}

impl Strings {
    #[inline]
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.reach = 0;
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) {
        let start = self.starts[self.len()] as usize;
        let end = u32::try_from(start + string.len()).expect("tables are far below 4 GiB");
        self.reach = self.reach.max(string.len().next_multiple_of(LANES));
        if self.bytes.len() < start + self.reach {
            self.bytes.resize(start + self.reach, 0);
        }
        self.bytes[start..end as usize].copy_from_slice(string);
        self.starts.push(end);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Frees spare capacity, and returns the bytes still held.
    pub fn shrink(&mut self) -> usize {
        self.bytes.shrink_to_fit();
        self.starts.shrink_to_fit();
        self.bytes.len() + 4 * self.starts.len()
    }
}

/// Appends to `out` a record for each of `tails` and, within it, each of `0..endings`.
///
/// A record takes one string from each column. If bit `c` of `BY_TAIL` or `BY_ENDING` is set, the
/// tail's or the ending's number picks the string of column `c`. Otherwise it is the first.
#[inline]
pub(crate) fn concatenate<const N: usize, const BY_TAIL: u8, const BY_ENDING: u8>(
    out: &mut Vec<u8>,
    columns: [&Strings; N],
    tails: Range<usize>,
    endings: usize,
) {
    let mut longest = 0;
    for (index, column) in columns.iter().enumerate() {
        let needed = match (BY_TAIL >> index & 1, BY_ENDING >> index & 1) {
            (1, _) => tails.end,
            (_, 1) => endings,
            _ => 1,
        };
        assert!(needed.max(1) <= column.len());
        longest += column.reach;
    }
    out.reserve(tails.len() * endings * longest);
    let to = out.spare_capacity_mut().as_mut_ptr().cast();
    let written =
        dispatch(Concatenate::<N, BY_TAIL, BY_ENDING> { to, columns, tails, endings }, &mut ());
    // SAFETY: the job has filled that many bytes of the spare capacity.
    unsafe { out.set_len(out.len() + written) };
}

/// `to` has room for the reach of every column in every record, and no column is too short.
struct Concatenate<'a, const N: usize, const BY_TAIL: u8, const BY_ENDING: u8> {
    to: *mut u8,
    columns: [&'a Strings; N],
    tails: Range<usize>,
    endings: usize,
}

/// A column, with one of its strings picked.
#[derive(Clone, Copy)]
struct Picked {
    bytes: *const u8,
    starts: *const u32,
    reach: usize,
    string: *const u8,
    length: usize,
}

impl Picked {
    /// # Safety
    /// The column must still be borrowed, and have a string `index`.
    #[inline(always)]
    unsafe fn pick(&mut self, index: usize) {
        // SAFETY: `starts` has an entry for each string and one more, all within `bytes`.
        unsafe {
            let (start, end) = (*self.starts.add(index), *self.starts.add(index + 1));
            self.string = self.bytes.add(start as usize);
            self.length = (end - start) as usize;
        }
    }

    /// Copies the column's whole reach, which a branch predictor learns, whatever the length is.
    ///
    /// # Safety
    /// A string must be picked, and `reach` bytes at `to` must be writable.
    #[inline(always)]
    unsafe fn copy<V: Vector>(&self, to: *mut u8) -> *mut u8 {
        // SAFETY: `bytes` extends `reach` past each string's start; the caller vouches for `to`.
        unsafe {
            for at in [0, LANES, 2 * LANES, 3 * LANES] {
                if self.reach <= at {
                    return to.add(self.length);
                }
                V::load(self.string.add(at)).store(to.add(at));
            }
            if self.length > 4 * LANES {
                to.copy_from_nonoverlapping(self.string, self.length);
            }
            to.add(self.length)
        }
    }
}

impl<const N: usize, const BY_TAIL: u8, const BY_ENDING: u8> Job
    for Concatenate<'_, N, BY_TAIL, BY_ENDING>
{
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, (): &mut ()) -> usize {
        let mut columns = self.columns.map(|column| {
            let (bytes, starts) = (column.bytes.as_ptr(), column.starts.as_ptr());
            Picked { bytes, starts, reach: column.reach, string: bytes, length: 0 }
        });
        let mut to = self.to;
        // SAFETY: `concatenate` has checked every index that is picked, and reserved the room.
        unsafe {
            pick(&mut columns, u8::MAX, 0);
            if self.endings == 1 {
                for tail in self.tails {
                    pick(&mut columns, BY_TAIL, tail);
                    to = copy::<V, N>(&columns, to);
                }
            } else {
                for tail in self.tails {
                    pick(&mut columns, BY_TAIL, tail);
                    for ending in 0..self.endings {
                        pick(&mut columns, BY_ENDING & !BY_TAIL, ending);
                        to = copy::<V, N>(&columns, to);
                    }
                }
            }
            to.offset_from_unsigned(self.to)
        }
    }
}

/// # Safety
/// As for [`Picked::pick`], for each column whose bit is set in `which`.
#[inline(always)]
unsafe fn pick<const N: usize>(columns: &mut [Picked; N], which: u8, index: usize) {
    for (at, column) in columns.iter_mut().enumerate() {
        if which >> at & 1 == 1 {
            // SAFETY: the caller's promise.
            unsafe { column.pick(index) };
        }
    }
}

/// # Safety
/// As for [`Picked::copy`], for the sum of the columns' reaches.
#[inline(always)]
unsafe fn copy<V: Vector, const N: usize>(columns: &[Picked; N], mut to: *mut u8) -> *mut u8 {
    for column in columns {
        // SAFETY: the caller's promise; each column advances `to` by at most its reach.
        to = unsafe { column.copy::<V>(to) };
    }
    to
}
