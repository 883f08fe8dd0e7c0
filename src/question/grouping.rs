//! The keys by which trees are grouped: the values of some expressions, as [words](crate::value::key).
//!
//! An integer, a sequence or a rounded real stands in a key as itself, and any other real as its
//! [number](super::reals).

use rustc_hash::FxHashMap;

use super::collect::KeptRows;
use super::error::QuestionError;
use super::reals::NumberedReals;
use crate::expression::Expression;
use crate::value::Type;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::{self, END, Word};

/// One of the expressions that trees are grouped by.
pub(super) struct KeyPart {
    pub kind: Type,
    /// The values so far, if they are reals that are not rounded.
    pub reals: Option<NumberedReals>,
}

/// The parts of a key.
pub(super) struct Grouping(pub Vec<KeyPart>);

impl Grouping {
    pub fn new(expressions: &[Expression]) -> Self {
        let part = |it: &Expression| KeyPart {
            kind: it.kind(),
            reals: (!it.is_discrete()).then(NumberedReals::new),
        };
        Self(expressions.iter().map(part).collect())
    }

    /// The numbered reals of all parts.
    pub fn reals(&self) -> impl Iterator<Item = &NumberedReals> {
        self.0.iter().filter_map(|part| part.reals.as_ref())
    }

    /// Whether each part is one quick number, wherever its column is not NaN.
    pub fn is_quick(&self) -> bool {
        self.0.iter().all(|part| part.kind != Type::Sequence && part.reals.is_none())
    }

    /// The words of each part of a key.
    pub fn split<'k>(&self, mut key: &'k [Word]) -> impl Iterator<Item = &'k [Word]> {
        self.0.iter().map(move |part| {
            let length = if part.reals.is_some() { 1 } else { key::length(key, part.kind) };
            key.split_off(..length).expect("a key has all its parts")
        })
    }

    pub fn values(&self, key: &[Word]) -> impl Iterator<Item = Exact> {
        self.0.iter().zip(self.split(key)).map(|(part, words)| part.value(words))
    }

    /// The key for the values of the parts, unless an integer expression has become irrational. `row` must
    /// differ from that of any other values.
    pub fn key_of(&self, values: Vec<Exact>, row: usize) -> Option<Box<[Word]>> {
        let mut key = Vec::new();
        for (part, value) in self.0.iter().zip(values) {
            match &part.reals {
                Some(reals) => {
                    key.push(reals.number(&[row as Word], value.estimate(), || Ok(value)).ok()?)
                }
                None => key::push(&mut key, part.kind, &value).then_some(())?,
            }
        }
        Some(key.into())
    }

    /// The key for the cells of a saved row, unless they make no sense.
    pub fn read_key(&self, cells: &[&str]) -> Option<Box<[Word]>> {
        let mut key = Vec::new();
        for (part, text) in self.0.iter().zip(cells) {
            let value = Exact::from_saved(text, part.kind)?;
            match &part.reals {
                // The text serves as a signature. No computed signature starts with two `END`s.
                Some(reals) => {
                    let digits = text.rsplit('=').next().unwrap_or(text).as_bytes().chunks(8);
                    let word = |bytes: &[u8]| {
                        bytes.iter().fold(0, |word, &byte| word << 8 | Word::from(byte))
                    };
                    let signature = Vec::from_iter([END, END].into_iter().chain(digits.map(word)));
                    key.push(reals.number(&signature, value.estimate(), || Ok(value)).ok()?);
                }
                None => key::push(&mut key, part.kind, &value).then_some(())?,
            }
        }
        (cells.len() == self.0.len()).then(|| key.into())
    }
}

impl KeyPart {
    pub fn value(&self, mut words: &[Word]) -> Exact {
        match &self.reals {
            Some(reals) => reals.get(words[0]),
            None => key::pop(&mut words, self.kind),
        }
    }
}

/// One worker's means of making keys.
pub(super) struct KeyWriter<'a> {
    grouping: &'a Grouping,
    /// The scan's output that is the first part of a key.
    first_output: usize,
    signature: Vec<Word>,
    /// For a signature followed by its part's index: its number, and the least double seen with it.
    numbers: FxHashMap<Box<[Word]>, (Word, f64)>,
    most_remembered: usize,
}

impl<'a> KeyWriter<'a> {
    /// It remembers the numbers of up to `most_remembered` signatures, which spares it the shared locks.
    /// With 0, as for collisions, the reals are never printed, and so any of their doubles will do.
    pub fn new(grouping: &'a Grouping, first_output: usize, most_remembered: usize) -> Self {
        Self {
            grouping,
            first_output,
            signature: Vec::new(),
            numbers: FxHashMap::default(),
            most_remembered,
        }
    }

    /// Sets `key` to one row's.
    #[inline]
    pub fn write(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        key: &mut Vec<Word>,
    ) -> Result<(), QuestionError> {
        key.clear();
        (0..self.grouping.0.len()).try_for_each(|part| self.push_part(kept, part, row, key))
    }

    /// Appends one part of a row's key.
    #[inline]
    pub fn push_part(
        &mut self,
        kept: &mut KeptRows,
        part: usize,
        row: usize,
        key: &mut Vec<Word>,
    ) -> Result<(), QuestionError> {
        let output = self.first_output + part;
        match &self.grouping.0[part].reals {
            Some(reals) => key.push(self.number(reals, kept, output, row)?),
            None => push_discrete(kept, output, row, key)?,
        }
        Ok(())
    }

    fn number(
        &mut self,
        reals: &NumberedReals,
        kept: &mut KeptRows,
        output: usize,
        row: usize,
    ) -> Result<Word, QuestionError> {
        let (signature, numbers, id) =
            (&mut self.signature, &self.numbers, kept.outputs[output].id);
        let estimate: Estimate = kept.columns.estimate(id, row);
        signature.clear();
        kept.columns.push_signature(id, kept.batch, row, signature);
        signature.push(output as Word);
        match numbers.get(&signature[..]) {
            Some(&(number, least)) if least <= estimate.value || estimate.value.is_nan() => {
                Ok(number)
            }
            _ => {
                let blame = |fault| kept.outputs[output].blame(fault, kept.batch.tree(row));
                let make = || kept.columns.exact_once(id, kept.batch, row).map_err(blame);
                let reported = if self.most_remembered > 0 { estimate } else { Estimate::UNKNOWN };
                let number = reals.number(signature, reported, make)?;
                if self.numbers.len() >= self.most_remembered {
                    self.numbers.clear();
                }
                if self.most_remembered > 0 {
                    self.numbers.insert(self.signature[..].into(), (number, estimate.value));
                }
                Ok(number)
            }
        }
    }
}

/// Appends the value of an integer, a sequence or a rounded real.
#[inline]
pub(super) fn push_discrete(
    kept: &mut KeptRows,
    output: usize,
    row: usize,
    key: &mut Vec<Word>,
) -> Result<(), QuestionError> {
    if kept.push_quick(output, row, key)
        || key::push(key, kept.outputs[output].kind, &kept.exact(output, row)?)
    {
        return Ok(());
    }
    // Negative powers have made an irrational number of an integer expression.
    Err(kept.outputs[output].blame(Fault::NotAnInteger, kept.batch.tree(row)))
}
