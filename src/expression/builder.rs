//! Building a program: each operation gets its type, and operands are converted where they need it.

use super::program::{Binary, Comparison, Id, Node, Program, Unary};
use super::single::Single;
use crate::value::Type;
use crate::value::decimal::MOST_PLACES;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key;

impl Program {
    pub(super) fn add_constant(&mut self, value: Exact) -> Id {
        let kind = value.kind();
        self.add(Node::Constant(value), kind)
    }

    /// Replaces an operation on constants by its result. A fault is left for the first tree that meets
    /// it, since a condition may keep all trees away. Only a huge integer is refused at once.
    pub(super) fn fold_constants(&mut self, id: Id) -> Result<Id, Fault> {
        if self.constant(id).is_some() || !self.is_fixed(id) {
            return Ok(id);
        }
        match Single::new(self, &[]).value(id) {
            Ok(value) => Ok(self.add_constant(value)),
            Err(Fault::TooLarge) => Err(Fault::TooLarge),
            Err(_) => Ok(id),
        }
    }

    /// A node whose column has only doubles that stand for their shortest decimals, as a rounded real's must.
    /// That of `round` has NaN for any other number, so a constant with more digits is put inside one.
    pub(super) fn as_rounded(&mut self, id: Id) -> Id {
        let (mut words, is_real) = (Vec::new(), self.kind(id) == Type::Real);
        let is_long =
            |it: &&Exact| is_real && key::push(&mut words, Type::Real, it) && words.len() > 1;
        match self.constant(id).filter(is_long) {
            Some(_) => self.unary(Unary::Round(MOST_PLACES), id),
            None => id,
        }
    }

    pub(super) fn unary(&mut self, unary: Unary, input: Id) -> Id {
        let kind = match unary {
            Unary::Negate | Unary::Abs | Unary::Round(_) => self.kind(input),
            Unary::Convert(kind) => kind,
            Unary::Sqrt | Unary::Log | Unary::Exp | Unary::Sin | Unary::Cos => {
                self.kind(input).max(Type::Real)
            }
            Unary::Floor | Unary::Ceil | Unary::Nearest | Unary::Factorial => Type::Integer,
        };
        self.add(Node::Unary(unary, [input]), kind)
    }

    /// The node's value in type `kind`, or unchanged if its own type is wider.
    pub(super) fn convert(&mut self, id: Id, kind: Type) -> Id {
        if self.kind(id) >= kind {
            return id;
        }
        let converted = self.unary(Unary::Convert(kind), id);
        self.fold_constants(converted).unwrap_or(converted)
    }

    /// Makes a true real rough if the other operand is. An integer's column serves in any type.
    fn matched(&mut self, inputs: [Id; 2]) -> [Id; 2] {
        let kind = self.common_kind(&inputs);
        inputs.map(|id| if self.kind(id) == Type::Real { self.convert(id, kind) } else { id })
    }

    pub fn binary(&mut self, binary: Binary, inputs: [Id; 2]) -> Id {
        let (mut kind, mut inputs) = (self.common_kind(&inputs), self.matched(inputs));
        match binary {
            Binary::Divide => kind = kind.max(Type::Real),
            Binary::Min | Binary::Max => inputs = inputs.map(|id| self.convert(id, kind)),
            Binary::Power if self.looks_negative(inputs[1]) => {
                kind = kind.max(Type::Real);
                inputs[1] = self.convert(inputs[1], kind);
            }
            // Real `//` and `%` are rewritten with `floor`, so that only `floor` has near ties to settle.
            Binary::Quotient if kind == Type::Real => {
                let quotient = self.binary(Binary::Divide, inputs);
                let whole = self.unary(Unary::Floor, quotient);
                return self.convert(whole, kind);
            }
            Binary::Remainder if kind == Type::Real => {
                let whole = self.binary(Binary::Quotient, inputs);
                let multiple = self.binary(Binary::Multiply, [inputs[1], whole]);
                return self.binary(Binary::Subtract, [inputs[0], multiple]);
            }
            _ => {}
        }
        self.add(Node::Binary(binary, inputs), kind)
    }

    /// Whether an exponent is written with a minus sign, as `-2` and `-dist` are.
    fn looks_negative(&self, id: Id) -> bool {
        match self.node(id) {
            Node::Constant(value) => value.estimate().value < 0.0,
            Node::Unary(Unary::Negate, [input]) => self.node(*input).inputs().is_empty(),
            _ => false,
        }
    }

    pub fn compare(&mut self, comparison: Comparison, inputs: [Id; 2]) -> Id {
        let inputs = self.matched(inputs);
        self.add(Node::Compare(comparison, inputs), Type::Integer)
    }

    /// Whether any of some conditions holds. They are joined in halves, so a long list does not nest deeply.
    pub(super) fn any_of(&mut self, conditions: &[Id]) -> Id {
        match conditions {
            [] => self.add_constant(Exact::integer(0)),
            [only] => *only,
            _ => {
                let (left, right) = conditions.split_at(conditions.len() / 2);
                let [left, right] = [left, right].map(|half| self.any_of(half));
                self.choose(left, [left, right])
            }
        }
    }

    /// The first of `branches` if the number `condition` is true, and otherwise the second.
    pub(super) fn choose(&mut self, condition: Id, branches: [Id; 2]) -> Id {
        let kind = self.common_kind(&branches);
        let [then, otherwise] = branches.map(|id| self.convert(id, kind));
        let condition = self.condition(condition);
        self.add(Node::If([condition, then, otherwise]), kind)
    }
}
