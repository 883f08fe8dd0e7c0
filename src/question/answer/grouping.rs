//! The keys by which trees are grouped: the values of some expressions, as [words](crate::value::key).
//!
//! A key has one *part* for each expression. An integer, a sequence or a rounded real is stored in its part
//! directly. Any other real is stored as its [number](super::reals).

use super::reals::NumberedReals;
use crate::expression::Expression;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::key::{self, END, Word};

/// One of the expressions that trees are grouped by.
pub(in crate::question) struct KeyPart {
    pub kind: Type,
    /// The values so far, if they are reals that are not rounded.
    pub reals: Option<NumberedReals>,
}

/// The parts of a key.
pub(in crate::question) struct Grouping(pub Vec<KeyPart>);

impl Grouping {
    pub fn new(expressions: &[Expression]) -> Self {
        let part = |expression: &Expression| KeyPart {
            kind: expression.kind(),
            reals: (!expression.is_discrete()).then(NumberedReals::new),
        };
        Self(expressions.iter().map(part).collect())
    }

    /// The numbered reals of all parts.
    pub fn reals(&self) -> impl Iterator<Item = &NumberedReals> {
        self.0.iter().filter_map(|part| part.reals.as_ref())
    }

    /// Whether each part is a single number that its column holds, wherever that column is not NaN.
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

    /// The key for the values of the parts, or `None` if an integer expression has become irrational. `row`
    /// serves as the signature of any reals, so each call must have a different `row`.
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

    /// The key for the cells of a saved row, or `None` if they are malformed.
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
    /// The value that this part's words stand for.
    pub fn value(&self, mut words: &[Word]) -> Exact {
        match &self.reals {
            Some(reals) => reals.get(words[0]),
            None => key::pop(&mut words, self.kind),
        }
    }
}
