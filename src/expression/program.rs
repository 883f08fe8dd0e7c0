//! Typed operations, each on the results of earlier ones. What is written twice is there once.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::invariant::{CATALOGUE, Definition, Function, Over};
use crate::value::{Type, Value};

/// A node's place in its program.
pub(crate) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Abs,
    ToReal,
    Sqrt,
    Log,
    Exp,
    Floor,
    Ceil,
    /// To an integer.
    Nearest,
    /// To this many places after the point.
    Round(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Power,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Comparison {
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
        }
    }
}

/// A number that is read off a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Len,
    Sum,
    Max,
    LogConcave,
    Unimodal,
}

#[derive(Clone, PartialEq)]
pub(super) struct Sum {
    pub over: Over,
    pub summand: Arc<Program>,
    pub root: Id,
    /// Which of its variables the summand has.
    pub used: [bool; 4],
}

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Constant(Value),
    /// Of a summand, by its place in [`Over::variables`].
    Variable(usize),
    /// By its place in the catalogue. It is no formula.
    Invariant(usize),
    Function(Function),
    Sum(Sum),
    Unary(Unary, [Id; 1]),
    Binary(Binary, [Id; 2]),
    Compare(Comparison, [Id; 2]),
    /// The condition, and what it chooses if true and if false.
    If([Id; 3]),
    Read(Reading, [Id; 1]),
    /// The sequence, and the index.
    Index([Id; 2]),
}

impl Node {
    pub fn inputs(&self) -> &[Id] {
        match self {
            Self::Unary(_, inputs) | Self::Read(_, inputs) => inputs,
            Self::Binary(_, inputs) | Self::Compare(_, inputs) | Self::Index(inputs) => inputs,
            Self::If(inputs) => inputs,
            _ => &[],
        }
    }

    fn renumbered(&self, new: &[Id]) -> Self {
        match *self {
            Self::Unary(unary, inputs) => Self::Unary(unary, inputs.map(|id| new[id])),
            Self::Read(reading, inputs) => Self::Read(reading, inputs.map(|id| new[id])),
            Self::Binary(binary, inputs) => Self::Binary(binary, inputs.map(|id| new[id])),
            Self::Compare(comparison, inputs) => {
                Self::Compare(comparison, inputs.map(|id| new[id]))
            }
            Self::Index(inputs) => Self::Index(inputs.map(|id| new[id])),
            Self::If(inputs) => Self::If(inputs.map(|id| new[id])),
            _ => self.clone(),
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Program {
    pub(super) nodes: Vec<(Node, Type)>,
    /// The roots of the expressions that it has imported.
    pub(super) outputs: Vec<Id>,
}

impl Program {
    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id].0
    }

    pub fn kind(&self, id: Id) -> Type {
        self.nodes[id].1
    }

    pub(super) fn constant(&self, id: Id) -> Option<&Value> {
        if let Node::Constant(value) = self.node(id) { Some(value) } else { None }
    }

    pub(super) fn add(&mut self, node: Node, kind: Type) -> Id {
        let typed = (node, kind);
        self.nodes.iter().position(|known| *known == typed).unwrap_or_else(|| {
            self.nodes.push(typed);
            self.nodes.len() - 1
        })
    }

    /// A node that is not 0 exactly if this number is true, which a tiny real is not.
    pub(super) fn condition(&mut self, id: Id) -> Id {
        if self.kind(id) == Type::Integer {
            return id;
        }
        let zero = self.add(Node::Constant(Value::integer(0)), Type::Integer);
        self.add(Node::Compare(Comparison::Unequal, [id, zero]), Type::Integer)
    }

    /// The same for several, each of which is evaluated only if those before it are true.
    pub fn all_of(&mut self, numbers: impl Iterator<Item = Id>) -> Option<Id> {
        numbers.fold(None, |all, id| {
            let next = self.condition(id);
            Some(all.map_or(next, |all| self.add(Node::If([all, next, all]), Type::Integer)))
        })
    }

    /// A node and all that it depends on, ascending.
    fn needed_by(&self, root: Id) -> impl Iterator<Item = Id> + use<> {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            self.node(id).inputs().iter().for_each(|&input| needed[input] |= needed[id]);
        }
        (0..=root).filter(move |&id| needed[id])
    }

    /// Whether it depends on nothing but constants.
    pub(super) fn is_fixed(&self, root: Id) -> bool {
        self.needed_by(root)
            .all(|id| self.constant(id).is_some() || !self.node(id).inputs().is_empty())
    }

    /// Whether it depends on a power of integers whose exponent varies, and so may be negative.
    pub(super) fn may_turn_real(&self, root: Id) -> bool {
        self.needed_by(root).any(|id| match *self.node(id) {
            Node::Binary(Binary::Power, [_, exponent]) => self.constant(exponent).is_none(),
            Node::Sum(ref sum) => sum.summand.may_turn_real(sum.root),
            _ => false,
        })
    }

    /// Adds what `root` needs of another program.
    pub(super) fn import(&mut self, other: &Self, root: Id) -> Id {
        let mut new = vec![0; root + 1];
        for id in other.needed_by(root) {
            new[id] = self.add(other.node(id).renumbered(&new), other.kind(id));
        }
        self.outputs.push(new[root]);
        new[root]
    }

    pub fn needs_root(&self) -> bool {
        self.nodes.iter().any(|(node, _)| {
            matches!(node, &Node::Invariant(index)
                if matches!(CATALOGUE[index].definition, Definition::Number { needs_root: true, .. }))
        })
    }
}
