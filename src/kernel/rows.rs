//! Tables of bytes that can be read in whole vectors.

use std::ops::Range;

use super::vector::LANES;

/// The longest record that is formed in registers, and the padding on each side of [`Rows`].
pub(super) const NARROW: usize = 4 * LANES;

/// Byte rows of one width, packed end to end.
pub(crate) struct Rows {
    /// Always `NARROW` bytes, then the rows, then at least `NARROW` more.
    bytes: Vec<u8>,
    width: usize,
    len: usize,
}

impl Rows {
    pub fn with_capacity(width: usize, rows: usize) -> Self {
        Self { bytes: vec![0; width * rows + 2 * NARROW], width, len: 0 }
    }

    pub fn push(&mut self, row: &[u8]) {
        let width = self.width;
        self.grow(1)[..width].copy_from_slice(row);
    }

    /// Pushes a row of another table.
    #[inline]
    pub fn push_from(&mut self, other: &Self, row: usize) {
        other.copy_row(row, self.grow(1));
    }

    /// Pushes a row of one table followed by a row of another.
    #[inline]
    pub fn push_joined(&mut self, left: (&Self, usize), right: (&Self, usize)) {
        let row = self.grow(1);
        left.0.copy_row(left.1, row);
        right.0.copy_row(right.1, &mut row[left.0.width..]);
    }

    /// Adds `count` rows of any contents, and returns them with the padding after them.
    #[inline]
    pub(super) fn grow(&mut self, count: usize) -> &mut [u8] {
        let start = NARROW + self.len * self.width;
        let end = start + count * self.width + NARROW;
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        self.len += count;
        &mut self.bytes[start..]
    }

    /// Where row 0 starts, with `NARROW` bytes before it and after the last row.
    #[inline(always)]
    pub(super) fn start(&self) -> *const u8 {
        self.bytes.as_ptr().wrapping_add(NARROW)
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u8] {
        &self.bytes[NARROW + index * self.width..][..self.width]
    }

    /// Copies a row to the start of `to`, whose other bytes may change too.
    #[inline(always)]
    pub fn copy_row(&self, index: usize, to: &mut [u8]) {
        let from = &self.bytes[NARROW + index * self.width..];
        match (from.first_chunk::<LANES>(), to.first_chunk_mut()) {
            _ if self.width == 0 => {}
            (Some(from), Some(to)) if self.width <= LANES => *to = *from,
            _ => self.copy_long_row(index, to),
        }
    }

    /// Out of line, or the compiler makes one call of `memcpy` serve for both.
    #[inline(never)]
    fn copy_long_row(&self, index: usize, to: &mut [u8]) {
        to[..self.width].copy_from_slice(self.row(index));
    }

    /// The first 16 bytes from a row on, as a number that sorts as they do.
    #[inline(always)]
    pub fn key(&self, index: usize) -> u128 {
        let from = &self.bytes[NARROW + index * self.width..];
        u128::from_be_bytes(*from.first_chunk().expect("there is padding"))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn memory(&self) -> usize {
        self.bytes.capacity()
    }

    /// The part of a record of `length` bytes that rows must cover, if they may change `touched`.
    /// Longer records are formed in memory, from whole vectors.
    pub fn window(length: usize, touched: Range<usize>) -> Range<usize> {
        if length <= NARROW {
            return touched;
        }
        touched.start / LANES * LANES..touched.end.next_multiple_of(LANES)
    }
}

/// Some rows, and where in a record they go.
#[derive(Clone, Copy)]
pub(crate) struct Layer<'a> {
    pub rows: &'a Rows,
    pub offset: usize,
}

impl Layer<'_> {
    #[inline(always)]
    pub(super) fn end(&self) -> usize {
        self.offset + self.rows.width
    }

    /// Where a record that had this row in place would start.
    #[inline(always)]
    pub(super) fn record(&self, row: usize) -> *const u8 {
        self.rows.start().wrapping_add(row * self.rows.width).wrapping_sub(self.offset)
    }
}
