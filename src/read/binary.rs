//! The `binary` format: records of one byte a weight.

use std::io::BufReader;

use super::bytes::{Bytes, read_some};
use super::error::{Malformed, ReadError};
use super::syntax::TreeParser;
use crate::format::Format;
use crate::tree::{Canonical, MAX_ORDER};

pub(super) struct BinaryInput<'a> {
    input: BufReader<Bytes<'a>>,
    order: usize,
    count: u64,
}

impl<'a> BinaryInput<'a> {
    pub(super) fn new(input: Bytes<'a>, order: Option<usize>) -> Result<Self, ReadError> {
        match order {
            Some(order @ 1..=MAX_ORDER) => {
                Ok(Self { input: BufReader::new(input), order, count: 0 })
            }
            Some(order) => Err(ReadError::OrderOutOfRange(order)),
            None => Err(ReadError::OrderNeeded),
        }
    }

    /// The next record's number and tree.
    pub(super) fn read(
        &mut self,
        parser: &mut TreeParser,
    ) -> Result<Option<(u64, Canonical)>, ReadError> {
        self.count += 1;
        let line = self.count;
        let invalid = |cause| ReadError::Invalid { line, format: Format::Binary, cause };
        let record = &mut [0; MAX_ORDER][..self.order];
        let mut filled = 0;
        while filled < record.len() {
            match read_some(&mut self.input, &mut record[filled..]) {
                Ok(0) if filled == 0 => return Ok(None),
                Ok(0) => return Err(invalid(Malformed::CutShort)),
                Ok(count) => filled += count,
                Err(cause) => return Err(ReadError::Io { line, cause }),
            }
        }
        parser.graph.set_weights(record).map_err(|cause| invalid(cause.into()))?;
        Ok(Some((line, parser.tree().map_err(|fault| fault.at(line, "binary"))?)))
    }
}
