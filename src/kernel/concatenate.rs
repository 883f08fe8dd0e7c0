//! Records of varying length, each some ready-made strings end to end.

use super::pairs::{Endings, Pairs};
use super::vector::{Job, LANES, Vector, dispatch};

/// Strings are copied in steps of this many bytes.
const STEP: usize = LANES / 2;
/// The most bytes of a string that are copied without regard to its length.
const PADDING: usize = 4 * LANES;

/// Byte strings, packed end to end.
pub(crate) struct Strings {
    /// Extends at least `PADDING` bytes past the start of every string.
    bytes: Vec<u8>,
    /// Where each string starts, and where the last ends. Ascending.
    starts: Vec<u32>,
    /// The length of the longest string.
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
        self.reach = self.reach.max(string.len());
        let padded = start + self.reach.max(PADDING);
        if self.bytes.len() < padded {
            self.bytes.resize(padded, 0);
        }
        self.bytes[start..end as usize].copy_from_slice(string);
        self.starts.push(end);
    }

    /// Pushes `count` empty strings.
    #[inline]
    pub fn skip(&mut self, count: usize) {
        let end = self.starts[self.len()];
        self.bytes.resize(self.bytes.len().max(end as usize + PADDING), 0);
        self.starts.resize(self.starts.len() + count, end);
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

/// Appends to `out` a record for each of `pairs`.
///
/// A record takes one string from each column. If bit `c` of `BY_TAIL` or `BY_ENDING` is set, the
/// tail's or the ending's number picks the string of column `c`. Otherwise it is the first.
#[inline]
pub(crate) fn concatenate<const N: usize, const BY_TAIL: u8, const BY_ENDING: u8>(
    out: &mut Vec<u8>,
    columns: [&Strings; N],
    pairs: &Pairs,
) {
    const { assert!(BY_TAIL & BY_ENDING == 0) };
    assert!(BY_ENDING != 0 || pairs.has_one_ending());
    let mut longest = 0;
    for (index, column) in columns.iter().enumerate() {
        let needed = match (BY_TAIL >> index & 1, BY_ENDING >> index & 1) {
            (1, _) => pairs.tails().end,
            (_, 1) => pairs.endings_used().end,
            _ => 1,
        };
        assert!(needed.max(1) <= column.len());
        longest += column.reach;
    }
    out.reserve(pairs.len() * longest + PADDING);
    let to = out.spare_capacity_mut().as_mut_ptr().cast();
    let written = dispatch(Concatenate::<N, BY_TAIL, BY_ENDING> { to, columns, pairs }, &mut ());
    // SAFETY: the job has filled that many bytes of the spare capacity.
    unsafe { out.set_len(out.len() + written) };
}

/// `to` has room for the reach of every column in every record and `PADDING` bytes more, and
/// no column is too short.
struct Concatenate<'a, const N: usize, const BY_TAIL: u8, const BY_ENDING: u8> {
    to: *mut u8,
    columns: [&'a Strings; N],
    pairs: &'a Pairs<'a>,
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
    /// The column, before a string has been picked.
    #[inline(always)]
    fn nothing_of(column: &Strings) -> Self {
        let (bytes, starts) = (column.bytes.as_ptr(), column.starts.as_ptr());
        Self { bytes, starts, reach: column.reach, string: bytes, length: 0 }
    }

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

    /// Copies `width` bytes or, if that is 0, the column's whole reach, which a branch predictor
    /// learns. Returns the end of the copied string.
    ///
    /// # Safety
    /// A string must be picked, and `width` be at most `PADDING`. At `to`, both the string's length
    /// and `PADDING` bytes must be writable.
    #[inline(always)]
    unsafe fn copy<V: Vector>(&self, to: *mut u8, width: usize) -> *mut u8 {
        let reach = if width == 0 { self.reach } else { width };
        // SAFETY: `bytes` extends `PADDING` past each string's start; the caller vouches for `to`.
        unsafe {
            for at in (0..PADDING / LANES).map(|vector| vector * LANES) {
                if at > 0 && reach <= at {
                    return to.add(self.length);
                }
                if width == at + STEP {
                    // A shorter store crosses fewer cache lines, and those set the pace.
                    to.add(at).copy_from_nonoverlapping(self.string.add(at), STEP);
                } else {
                    V::load(self.string.add(at)).store(to.add(at));
                }
            }
            if width == 0 && self.length > PADDING {
                to.copy_from_nonoverlapping(self.string, self.length);
            }
            to.add(self.length)
        }
    }
}

/// A shape has a hexadecimal digit for each column: how many steps to copy, or 0 for any number.
#[inline(always)]
const fn width(shape: u32, columns: usize, column: usize) -> usize {
    let width = STEP * (shape << (4 * column) >> (4 * (columns - 1)) & 15) as usize;
    assert!(width <= PADDING);
    width
}

impl<const N: usize, const BY_TAIL: u8, const BY_ENDING: u8> Job
    for Concatenate<'_, N, BY_TAIL, BY_ENDING>
{
    type Output = usize;

    /// A loop for the first shape that is wide enough. Without branches for the widths, it has a third
    /// of the instructions. The shapes are those that are common at orders 20 to 40.
    #[inline(always)]
    fn run<V: Vector>(self, (): &mut ()) -> usize {
        macro_rules! first_that_fits {
            ($($columns:literal: $($shape:literal)*;)*) => {$(
                if const { N == $columns } {$(
                    if self.fits($shape) {
                        return self.run_as::<V, $shape>();
                    }
                )*}
            )*};
        }
        first_that_fits! {
            2: 0x12 0x22 0x23 0x32 0x33 0x44 0x56 0x66 0x57 0x86;
            3: 0x211 0x122 0x221 0x222 0x231 0x332 0x444 0x554 0x266 0x664;
            5: 0x13561 0x12761 0x12861 0x62144 0x63162 0x42155 0x72154 0x83164;
        }
        self.run_as::<V, 0>()
    }
}

impl<const N: usize, const BY_TAIL: u8, const BY_ENDING: u8>
    Concatenate<'_, N, BY_TAIL, BY_ENDING>
{
    #[inline(always)]
    fn fits(&self, shape: u32) -> bool {
        (0..N).all(|at| width(shape, N, at) == 0 || self.columns[at].reach <= width(shape, N, at))
    }

    #[inline(always)]
    fn run_as<V: Vector, const SHAPE: u32>(self) -> usize {
        let mut columns = self.columns.map(Picked::nothing_of);
        // The compiler keeps a copy in registers, but would load the original again after each store.
        let head;
        let mut to = self.to;
        // SAFETY: `concatenate` has checked every index that is picked, and reserved the room. The
        // shape fits, so every byte of every string is copied. `PADDING` bytes can be read at any
        // string, and `head` outlives the pointer to it.
        unsafe {
            pick(&mut columns, u8::MAX, 0);
            if const { (BY_TAIL | BY_ENDING) & 1 == 0 && width(SHAPE, N, 0) > 0 } {
                head = columns[0].string.cast::<[u8; PADDING]>().read();
                columns[0].string = head.as_ptr();
            }
            // The shortest lists of endings are the commonest, and are kept in registers.
            match self.pairs.endings() {
                Endings::Same(span) if BY_ENDING == 0 || span.len == 1 => {
                    pick(&mut columns, BY_ENDING, span.range().start);
                    for tail in self.pairs.tails() {
                        pick(&mut columns, BY_TAIL, tail);
                        to = copy::<V, N, SHAPE>(&columns, to);
                    }
                }
                Endings::Same(span) if N == 3 && span.len == 2 => {
                    let mut second = columns;
                    pick(&mut columns, BY_ENDING, span.range().start);
                    pick(&mut second, BY_ENDING, span.range().start + 1);
                    for tail in self.pairs.tails() {
                        pick(&mut columns, BY_TAIL, tail);
                        pick(&mut second, BY_TAIL, tail);
                        to = copy::<V, N, SHAPE>(&columns, to);
                        to = copy::<V, N, SHAPE>(&second, to);
                    }
                }
                _ if BY_ENDING == 0 => unreachable!("there is one ending"),
                endings => {
                    for tail in self.pairs.tails() {
                        pick(&mut columns, BY_TAIL, tail);
                        for ending in endings.after(tail).range() {
                            pick(&mut columns, BY_ENDING, ending);
                            to = copy::<V, N, SHAPE>(&columns, to);
                        }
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
/// Each column must have a string picked, and `SHAPE` must fit. At `to`, the sum of the columns'
/// reaches and `PADDING` bytes more must be writable.
#[inline(always)]
unsafe fn copy<V: Vector, const N: usize, const SHAPE: u32>(
    columns: &[Picked; N],
    mut to: *mut u8,
) -> *mut u8 {
    // The compiler would not unroll a loop, and the widths have to be constants.
    macro_rules! each_column {
        ($($at:literal)*) => {$(
            if let Some(column) = columns.get($at) {
                // SAFETY: the caller's promise; each column advances `to` by at most its reach.
                to = unsafe { column.copy::<V>(to, const { width(SHAPE, N, $at) }) };
            }
        )*};
    }
    const { assert!(N <= 5) };
    each_column!(0 1 2 3 4);
    to
}
