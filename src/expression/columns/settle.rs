//! Exact values for the rows that doubles cannot settle.
//!
//! Working a real out precisely takes microseconds, but trees that tie usually do so for a cheap reason. A
//! node's *signature* for a tree is the integers that its value is a function of: for `diameter / 3 ==
//! radius`, the diameter and the radius. So exact values are remembered by signature.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::{Columns, NodeColumn, RowSet};
use crate::expression::plan::ColumnPlan;
use crate::expression::program::{Id, Node, Unary};
use crate::expression::select::select;
use crate::expression::single::Single;
use crate::invariant::column::Batch;
use crate::invariant::definition::SignatureWriter;
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::{self, END, Word};

/// How a part of a signature was made, where it is not one double.
#[derive(Clone, Copy)]
enum PartOrigin {
    Inputs,
    Invariant,
    ExactValue,
    WholeTree,
}

pub(super) struct Settler<'a> {
    /// For each node that is a real invariant with signatures, their writer.
    writers: Vec<Option<SignatureWriter<'a>>>,
    /// The keys are a node's id and its signature.
    remembered: FxHashMap<Box<[Word]>, Result<Exact, Fault>>,
    most_remembered: usize,
    spare_key: Vec<Word>,
}

impl<'a> Settler<'a> {
    pub fn new(plan: &'a ColumnPlan, most_remembered: usize) -> Self {
        let writer = |(node, kind): &'a (Node, Type)| match (node, kind) {
            (Node::Invariant(definition), Type::Real) if QuickPath::Signatures.is_on() => {
                definition.signature_writer(plan.order)
            }
            _ => None,
        };
        let writers = plan.program.nodes.iter().map(writer).collect();
        Self { writers, remembered: FxHashMap::default(), most_remembered, spare_key: Vec::new() }
    }
}

impl Columns<'_> {
    /// Replaces each NaN among these rows of a decision by the true result, if that is quick.
    pub(super) fn settle(&mut self, id: Id, batch: Batch, rows: &RowSet) {
        // The vector loop has just overwritten the rows that were settled earlier in this block.
        let NodeColumn { values, errors, settled, stamp, .. } = &mut self.nodes[id];
        if *stamp < self.block_stamp {
            settled.clear();
        }
        settled
            .iter()
            .for_each(|&(row, it)| (values.numbers[row], errors[row]) = (it.value, it.error));
        if !self.has_unknown(id, rows) {
            return;
        }
        let (kind, mut open) = (self.plan.program.kind(id), take(&mut self.nodes[id].spare_rows));
        select(self.numbers(id), rows.list, &mut open, f64::is_nan);
        for row in open.iter().map(|&row| row as usize) {
            let quick = self.with_remembered(id, batch, row, |value| {
                let mut words = Vec::new();
                // A rounded real is quick only if its double identifies it.
                let is_quick =
                    kind == Type::Integer || key::push(&mut words, kind, value) && words.len() == 1;
                is_quick.then(|| value.quick(kind))
            });
            if let Ok(Some(quick)) = quick {
                let column = &mut self.nodes[id];
                (column.values.numbers[row], column.errors[row]) = (quick.value, quick.error);
                column.settled.push((row, quick));
            }
        }
        self.nodes[id].spare_rows = open;
    }

    /// The exact value of one row of a node, which has been evaluated for it.
    pub fn exact(&mut self, id: Id, batch: Batch, row: usize) -> Result<Exact, Fault> {
        let kind = self.plan.program.kind(id);
        if kind == Type::Sequence {
            return self.alone(id, batch, row);
        }
        let estimate = self.estimate(id, row);
        match kind {
            _ if !estimate.value.is_nan() && estimate.error == 0.0 => {
                Ok(Exact::from_quick(kind, estimate.value))
            }
            Type::Real => {
                let real = self.with_remembered(id, batch, row, Exact::to_real)?;
                // Two trees with one value may differ in the last bits of their doubles.
                Ok(Exact::Real(if estimate.value.is_nan() {
                    real
                } else {
                    real.with_estimate(estimate)
                }))
            }
            _ => self.alone(id, batch, row),
        }
    }

    /// Like [`exact`](Self::exact), for a row whose signature is known to be new, and will not come again.
    pub fn exact_once(&self, id: Id, batch: Batch, row: usize) -> Result<Exact, Fault> {
        let (value, estimate) = (self.alone(id, batch, row)?, self.estimate(id, row));
        Ok(match value {
            Exact::Real(real) if !estimate.value.is_nan() => {
                Exact::Real(real.with_estimate(estimate))
            }
            other => other,
        })
    }

    fn alone(&self, id: Id, batch: Batch, row: usize) -> Result<Exact, Fault> {
        Single::new(&self.plan.program, batch.weights(row, &mut [0; _])).value(id)
    }

    /// Reads one row's exact value, or that of an earlier tree with the same signature.
    fn with_remembered<T>(
        &mut self,
        id: Id,
        batch: Batch,
        row: usize,
        read: impl FnOnce(&Exact) -> T,
    ) -> Result<T, Fault> {
        let mut key = take(&mut self.settler.spare_key);
        key.clear();
        key.push(id as Word);
        self.push_signature(id, batch, row, &mut key);
        let outcome = match self.settler.remembered.get(&key[..]) {
            Some(known) => known.as_ref().map(read).map_err(|fault| *fault),
            None => {
                let (value, settler) = (self.alone(id, batch, row), &mut self.settler);
                if settler.remembered.len() >= settler.most_remembered {
                    settler.remembered.clear();
                }
                settler.remembered.insert(key[..].into(), value.clone());
                value.map(|value| read(&value))
            }
        };
        self.settler.spare_key = key;
        outcome
    }

    /// Appends the signature of one row of a number, which has been evaluated for it. Rows with the same
    /// signature have the same value, on any worker.
    pub fn push_signature(&mut self, id: Id, batch: Batch, row: usize, signature: &mut Vec<Word>) {
        let plan = self.plan;
        let (node, is_real) = (plan.program.node(id), plan.program.kind(id) == Type::Real);
        if matches!(node, Node::Constant(_) | Node::Pasted(_) | Node::Order) {
            return;
        }
        let estimate = self.estimate(id, row);
        let is_identified =
            estimate.error == 0.0 || matches!(node, Node::Unary(Unary::Round(_), _));
        if is_identified && !estimate.value.is_nan() {
            return signature.push(key::word(estimate.value));
        }
        // No double has the word `END`. The next word says how the part was made, and how long it is.
        let start = signature.len();
        signature.extend([END, 0]);
        let origin = match node {
            _ if self.settler.writers[id].is_some() => {
                let write = self.settler.writers[id].as_mut().expect("it has just been seen");
                write(batch.weights(row, &mut [0; _]), signature);
                PartOrigin::Invariant
            }
            &Node::If([condition, then, otherwise])
                if is_real && !self.numbers(condition)[row].is_nan() =>
            {
                let is_true = self.numbers(condition)[row] != 0.0;
                signature.push(is_true.into());
                self.push_signature(if is_true { then } else { otherwise }, batch, row, signature);
                PartOrigin::Inputs
            }
            Node::Unary(..) | Node::Binary(..) | Node::Compare(..)
                if is_real || plan.decides[id] =>
            {
                node.inputs()
                    .iter()
                    .for_each(|&input| self.push_signature(input, batch, row, signature));
                PartOrigin::Inputs
            }
            _ => match self.alone(id, batch, row) {
                Ok(value) if key::push(signature, plan.program.kind(id), &value) => {
                    // The double is remembered with the value, and must not depend on which tree came first.
                    signature.push(value.estimate().value.to_bits() as Word);
                    PartOrigin::ExactValue
                }
                _ => {
                    signature.extend(
                        batch.weights(row, &mut [0; _]).iter().map(|&weight| Word::from(weight)),
                    );
                    PartOrigin::WholeTree
                }
            },
        };
        signature[start + 1] = ((signature.len() - start) as Word) << 2 | origin as Word;
    }
}
