//! From a format to the code that writes it.

use super::adjlist::AdjlistCodec;
use super::codec::{Codec, Encoder};
use super::fixed::FixedCodec;
use super::name::Format;
use super::text::TextCodec;
use super::{
    binary, edges, graph6, levels, matrix, newick, parents, smiles, sparse6, string, weights,
};
use crate::error::Error;
use crate::generate::TableBudget;
use crate::system::machine::own_cache;
use crate::tree::{MAX_ORDER, Shape, Tree};

/// Up to forests of 12 vertices. A table is encoded anew for each place that it can have in a tree.
const TABLE_ROWS: usize = 13_000;
const MOST_TABLE_BYTES: usize = 8 << 20;

struct Code {
    codec: fn(usize) -> Box<dyn Codec>,
    write_tree: fn(&Shape, &mut Vec<u8>),
    /// Whether all records of one order have one length.
    fixed: bool,
}

impl Code {
    fn fixed<F: super::fixed::Fixed>() -> Self {
        Self {
            codec: |order| Box::new(FixedCodec::<F>::new(order)),
            write_tree: FixedCodec::<F>::write_tree,
            fixed: true,
        }
    }

    fn text<F: super::text::Text>() -> Self {
        Self {
            codec: |order| Box::new(TextCodec::<F>::new(order)),
            write_tree: TextCodec::<F>::write_tree,
            fixed: false,
        }
    }
}

impl Format {
    fn code(self) -> Code {
        match self {
            Format::Weights => Code::text::<weights::Weights>(),
            Format::String => Code::fixed::<string::Letters>(),
            Format::Parents => Code::text::<parents::Parents>(),
            Format::Levels => Code::text::<levels::Levels>(),
            Format::Sparse6 => Code::fixed::<sparse6::Sparse6>(),
            Format::Graph6 => Code::fixed::<graph6::Graph6>(),
            Format::Edges => Code::text::<edges::Edges>(),
            Format::Adjlist => Code {
                codec: |order| Box::new(AdjlistCodec::new(order)),
                write_tree: AdjlistCodec::write_tree,
                fixed: false,
            },
            Format::Matrix => Code::fixed::<matrix::Matrix>(),
            Format::Newick => Code::text::<newick::Newick>(),
            Format::Binary => Code::fixed::<binary::Binary>(),
            Format::Smiles => Code::text::<smiles::Smiles>(),
        }
    }

    /// Checks that the format can hold trees of this order.
    ///
    /// # Errors
    /// For [`Format::String`] above order 61.
    ///
    /// ```
    /// assert!(alltrees::Format::String.check_order(62).is_err());
    /// ```
    pub fn check_order(self, order: usize) -> Result<(), Error> {
        let max = if self == Format::String { string::LETTERS.len() } else { MAX_ORDER };
        if order > max {
            return Err(Error::Format { format: self.name(), order, max });
        }
        Ok(())
    }

    /// Appends one tree to `out`, with its newline. [`Trees::write`](crate::Trees::write) is far
    /// faster for trees that are being generated.
    ///
    /// # Errors
    /// If the format cannot hold the tree's order, or its largest degree.
    ///
    /// ```
    /// let mut line = Vec::new();
    /// alltrees::Format::Sparse6.encode(&alltrees::Family::free(6)?.unrank(4u8)?, &mut line)?;
    /// assert_eq!(line, b":EaWm~\n");
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn encode(self, tree: &Tree<impl AsRef<[u8]>>, out: &mut Vec<u8>) -> Result<(), Error> {
        self.check_tree(tree)?;
        self.write_weights(tree.weights(), out);
        Ok(())
    }

    pub(crate) fn check_tree(self, tree: &Tree<impl AsRef<[u8]>>) -> Result<(), Error> {
        self.check_order(tree.order())?;
        if self != Format::Smiles {
            return Ok(());
        }
        let mut shape = Shape::new(tree.order());
        shape.set(0, tree.weights());
        match smiles::max_degree(&shape) {
            ..=smiles::MOST_BONDS => Ok(()),
            degree => Err(Error::Degree { degree }),
        }
    }

    fn write_weights(self, weights: &[u8], out: &mut Vec<u8>) {
        let mut shape = Shape::new(weights.len());
        shape.set(0, weights);
        (self.code().write_tree)(&shape, out);
    }

    pub(crate) fn has_fixed_length(self) -> bool {
        self.code().fixed
    }
}

/// A format made ready for the trees of one order.
pub(crate) struct Writing {
    codec: Box<dyn Codec>,
    /// The length of the rooted path's record. No other is much longer.
    record_bytes: usize,
}

impl Writing {
    pub fn new(format: Format, order: usize) -> Result<Self, Error> {
        format.check_order(order)?;
        let mut record = Vec::new();
        format.write_weights(&(1..=order as u8).rev().collect::<Vec<u8>>(), &mut record);
        Ok(Self { codec: (format.code().codec)(order), record_bytes: record.len() })
    }

    pub fn encoder(&self) -> Box<dyn Encoder + '_> {
        self.codec.encoder()
    }

    /// How many trees make about this many bytes.
    pub fn trees_in(&self, bytes: usize) -> u64 {
        bytes.div_ceil(self.record_bytes) as u64
    }

    pub fn table_budget(&self) -> TableBudget {
        TableBudget {
            // An encoded tail is about half a record, and a batch takes the cache's other half.
            rows: TABLE_ROWS.min(own_cache() * 3 / 4 / self.record_bytes),
            most_rows: MOST_TABLE_BYTES / self.record_bytes,
            ..TableBudget::PLAIN
        }
    }
}
