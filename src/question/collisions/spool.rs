//! Holds the trees to be listed until all passes are done, and then sorts them by class: an external merge
//! sort.
//!
//! A record is the position of a class's first tree, and a tree's weights. A class's trees come in
//! canonical order, so a stable sort is all that they need. What does not fit in memory is sorted into
//! runs in a temporary file, which are merged at the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::tree::Tree;

const POSITION_BYTES: usize = size_of::<u64>();

pub(super) struct Spool {
    record_bytes: usize,
    /// The bytes of as many records as are kept in memory.
    most_bytes: usize,
    records: Vec<u8>,
    file: Option<File>,
    runs: Vec<Range<u64>>,
}

fn parse_record(record: &[u8]) -> (u64, &[u8]) {
    let (class_position, weights) =
        record.split_first_chunk().expect("a record starts with a position");
    (u64::from_le_bytes(*class_position), weights)
}

fn with_directory_hint(cause: io::Error) -> io::Error {
    let directory = std::env::temp_dir();
    let message =
        format!("cannot keep the list in {} (TMPDIR chooses where): {cause}", directory.display());
    io::Error::new(cause.kind(), message)
}

/// Sorted records: first the records in `buffer` from `at` on, and then the `unread` bytes of the file.
struct SortedRun {
    buffer: Vec<u8>,
    at: usize,
    unread: Range<u64>,
}

impl SortedRun {
    fn of_file(unread: Range<u64>) -> Self {
        Self { buffer: Vec::new(), at: 0, unread }
    }

    /// The next record, without moving past it. An empty buffer is refilled with up to `records`.
    fn peek(&mut self, spool: &Spool, records: usize) -> io::Result<Option<(u64, &[u8])>> {
        if let Some(mut file) = spool.file.as_ref().filter(|_| self.at == self.buffer.len()) {
            let bytes =
                (self.unread.end - self.unread.start).min((records * spool.record_bytes) as u64);
            self.buffer.resize(bytes as usize, 0);
            let sought = file.seek(SeekFrom::Start(self.unread.start));
            sought.and_then(|_| file.read_exact(&mut self.buffer)).map_err(with_directory_hint)?;
            (self.at, self.unread.start) = (0, self.unread.start + bytes);
        }
        Ok(self.buffer.get(self.at..self.at + spool.record_bytes).map(parse_record))
    }
}

impl Spool {
    pub fn new(order: usize, bytes: usize) -> Self {
        // Sorting takes an index and a copy.
        let record_bytes = POSITION_BYTES + order;
        let most_bytes = (bytes / (2 * record_bytes + 16)).max(1) * record_bytes;
        Self { record_bytes, most_bytes, records: Vec::new(), file: None, runs: Vec::new() }
    }

    pub fn push(&mut self, class_position: u64, weights: &[u8]) -> io::Result<()> {
        if self.records.len() == self.most_bytes {
            self.spill().map_err(with_directory_hint)?;
        }
        self.records.reserve_exact(self.most_bytes - self.records.len());
        self.records.extend(class_position.to_le_bytes().iter().chain(weights));
        Ok(())
    }

    /// Takes the records out of memory, sorted by class.
    fn take_sorted(&mut self) -> Vec<u8> {
        let mut order = Vec::from_iter(
            self.records.chunks(self.record_bytes).map(|record| parse_record(record).0).zip(0..),
        );
        order.sort_unstable();
        let mut sorted = Vec::with_capacity(self.records.len());
        for (_, index) in order {
            sorted
                .extend_from_slice(&self.records[index * self.record_bytes..][..self.record_bytes]);
        }
        self.records.clear();
        sorted
    }

    fn spill(&mut self) -> io::Result<()> {
        let (sorted, file) = (self.take_sorted(), self.file.take());
        let file = self.file.insert(file.map_or_else(tempfile::tempfile, Ok)?);
        let start = file.seek(SeekFrom::End(0))?;
        self.runs.push(start..start + sorted.len() as u64);
        file.write_all(&sorted)
    }

    /// Shows `visit` each record. The records of one class come in canonical order.
    pub fn for_each_record(
        &self,
        visit: &mut dyn FnMut(u64, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut spilled = SortedRun::of_file(0..self.runs.last().map_or(0, |last| last.end));
        while let Some((class_position, weights)) = spilled.peek(self, 1024)? {
            visit(class_position, weights)?;
            spilled.at += self.record_bytes;
        }
        self.records
            .chunks(self.record_bytes)
            .map(parse_record)
            .try_for_each(|(class_position, weights)| visit(class_position, weights))
    }

    /// Each tree, after the number of its class.
    pub fn into_classes(mut self) -> io::Result<impl Iterator<Item = io::Result<(u64, Tree)>>> {
        let last = SortedRun { buffer: self.take_sorted(), at: 0, unread: 0..0 };
        self.records = Vec::new();
        let mut runs = Vec::from_iter(self.runs.drain(..).map(SortedRun::of_file).chain([last]));
        let (records, mut heads) =
            ((self.most_bytes / self.record_bytes / runs.len()).max(1), BinaryHeap::new());
        for (index, run) in runs.iter_mut().enumerate() {
            heads.extend(
                run.peek(&self, records)?
                    .map(|(class_position, _)| Reverse((class_position, index))),
            );
        }
        let (mut classes, mut latest) = (0, None);
        Ok(std::iter::from_fn(move || {
            let Reverse((class_position, index)) = heads.pop()?;
            classes += u64::from(latest.replace(class_position) != Some(class_position));
            let run = &mut runs[index];
            let tree = Tree::from_canonical(
                run.buffer[run.at + POSITION_BYTES..run.at + self.record_bytes].into(),
            );
            run.at += self.record_bytes;
            Some(run.peek(&self, records).map(|next| {
                heads.extend(next.map(|(class_position, _)| Reverse((class_position, index))));
                (classes - 1, tree)
            }))
        }))
    }
}
