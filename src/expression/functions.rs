//! Binding calls: the functions, and the three sums.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::bind::Binder;
use super::error::Mistake;
use super::names;
use super::program::{Binary, Id, Node, Reading, Sum, Unary};
use super::syntax::{Form, Syntax};
use crate::invariant::{Over, invariants};
use crate::value::real::MOST_DIGITS;
use crate::value::{Type, Value};

/// Each has a table of terms and a cache of its own.
const MOST_SUMS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Call {
    Unary(Unary),
    Read(Reading),
    Extreme(Binary),
}

/// Each with how it is called.
pub(super) const FUNCTIONS: [(&str, Call, &str); 13] = [
    ("abs", Call::Unary(Unary::Abs), "abs(x)"),
    ("sqrt", Call::Unary(Unary::Sqrt), "sqrt(x)"),
    ("log", Call::Unary(Unary::Log), "log(x) or log(x, base)"),
    ("exp", Call::Unary(Unary::Exp), "exp(x)"),
    ("floor", Call::Unary(Unary::Floor), "floor(x)"),
    ("ceil", Call::Unary(Unary::Ceil), "ceil(x)"),
    ("round", Call::Unary(Unary::Nearest), "round(x) or round(x, digits)"),
    ("min", Call::Extreme(Binary::Min), "min(x, y, ...)"),
    ("max", Call::Extreme(Binary::Max), "max(x, y, ...) or max(sequence)"),
    ("len", Call::Read(Reading::Len), "len(sequence)"),
    ("sum", Call::Read(Reading::Sum), "sum(sequence)"),
    ("log_concave", Call::Read(Reading::LogConcave), "log_concave(sequence)"),
    ("unimodal", Call::Read(Reading::Unimodal), "unimodal(sequence)"),
];

impl Binder<'_> {
    pub fn call(&mut self, name: &str, syntax: &Syntax) -> Result<Id, Mistake> {
        if let Some(over) = Over::ALL.into_iter().find(|over| over.name() == name) {
            return self.sum(over, syntax);
        }
        let Some(&(_, call, usage)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            let local = self.local_names();
            return Err(match local.contains(&name) || invariants().any(|known| known.0 == name) {
                true => self.wrong(
                    syntax,
                    format_args!("{name} takes no arguments: write it without brackets"),
                ),
                false => names::unknown(
                    self.text,
                    syntax.place.start..syntax.place.start + name.len(),
                    &local,
                ),
            });
        };
        match (call, &syntax.parts[..]) {
            (
                Call::Unary(unary @ (Unary::Floor | Unary::Ceil)),
                [Syntax { form: Form::Binary(Binary::Divide), parts, .. }],
            ) => self.whole_quotient(unary, &parts[0], &parts[1]),
            (Call::Unary(unary), [part]) => self.number(part).map(|id| self.unary(unary, id)),
            (Call::Unary(Unary::Log), [part, base]) => {
                let inputs =
                    [self.number(part)?, self.number(base)?].map(|id| self.unary(Unary::Log, id));
                Ok(self.binary(Binary::Divide, inputs))
            }
            (Call::Unary(Unary::Nearest), [part, digits]) => {
                let (id, digits) = (self.number(part)?, self.digits(digits)?);
                let is_mixed = digits > 0 && self.program.may_turn_real(id);
                let id = if is_mixed { self.convert(id, Type::Real) } else { id };
                Ok(self.unary(Unary::Round(digits), id))
            }
            (Call::Read(reading), [part]) => self.read(reading, part),
            (Call::Extreme(Binary::Max), [part]) => self.read(Reading::Max, part),
            (Call::Extreme(binary), [first, others @ ..]) if !others.is_empty() => {
                let first = self.number(first)?;
                others.iter().try_fold(first, |best, next| {
                    self.number(next).map(|next| self.binary(binary, [best, next]))
                })
            }
            _ => Err(self.wrong(syntax, format_args!("wrong number of arguments: write {usage}"))),
        }
    }

    /// `floor(a / b)` or `ceil(a / b)` by way of `//`, which for integers is exact at any size.
    fn whole_quotient(
        &mut self,
        unary: Unary,
        top: &Syntax,
        bottom: &Syntax,
    ) -> Result<Id, Mistake> {
        let [top, bottom] = [self.number(top)?, self.number(bottom)?];
        let flip = |binder: &mut Self, id| {
            if unary == Unary::Ceil { binder.unary(Unary::Negate, id) } else { id }
        };
        let top = flip(self, top);
        let quotient = self.binary(Binary::Quotient, [top, bottom]);
        let whole = self.unary(Unary::Floor, quotient);
        Ok(flip(self, whole))
    }

    fn read(&mut self, reading: Reading, part: &Syntax) -> Result<Id, Mistake> {
        let sequence = self.sequence(part)?;
        Ok(self.add(Node::Read(reading, [sequence]), Type::Integer))
    }

    fn digits(&mut self, part: &Syntax) -> Result<i32, Mistake> {
        let id = self.number(part)?;
        let digits = match self.program.constant(id) {
            Some(Value::Integer(digits)) => {
                digits.to_i32().filter(|digits| (-MOST_DIGITS..=MOST_DIGITS).contains(digits))
            }
            _ => None,
        };
        digits.ok_or_else(|| {
            self.wrong(
                part,
                format_args!("the digits are a fixed integer from -{MOST_DIGITS} to {MOST_DIGITS}"),
            )
        })
    }

    fn sum(&mut self, over: Over, syntax: &Syntax) -> Result<Id, Mistake> {
        let [part] = &syntax.parts[..] else {
            let (name, variables) = (over.name(), over.variables().join(", "));
            return Err(self
                .wrong(syntax, format_args!("{name} takes one expression, in {variables} and n")));
        };
        if self.inside.is_some() {
            return Err(self.wrong(syntax, "a sum cannot be inside another"));
        }
        let mut inner =
            Binder { inside: Some(over), ..Binder::new(self.text, self.kind, self.functions) };
        let root = inner.number(part)?;
        let has =
            |index| inner.program.nodes.iter().any(|(node, _)| *node == Node::Variable(index));
        let (used, kind) = (std::array::from_fn(has), inner.program.kind(root));
        let id =
            self.add(Node::Sum(Sum { over, summand: Arc::new(inner.program), root, used }), kind);
        if self.program.nodes.iter().filter(|(node, _)| matches!(node, Node::Sum(_))).count()
            > MOST_SUMS
        {
            return Err(self.wrong(
                syntax,
                format_args!("the expression is past the limit of {MOST_SUMS} different sums"),
            ));
        }
        Ok(id)
    }
}
