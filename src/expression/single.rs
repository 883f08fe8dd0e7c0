//! A program's exact values for one tree.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::arithmetic::{binary, checked, unary};
use super::error::Fault;
use super::program::{Id, Node, Program, Sum};
use super::readings;
use crate::invariant::{CATALOGUE, Definition, Variables, exact_sum};
use crate::value::{Type, Value};

pub(crate) struct Single<'a> {
    program: &'a Program,
    order: usize,
    /// A summand has no tree, and nothing else has variables.
    weights: &'a [u8],
    variables: Variables,
    known: Vec<Option<Value>>,
}

impl Sum {
    pub fn term(&self, order: usize, variables: Variables) -> Result<Value, Fault> {
        Single { order, variables, ..Single::new(&self.summand, &[]) }.value(self.root)
    }

    fn total(&self, kind: Type, weights: &[u8]) -> Result<Value, Fault> {
        let term = |(variables, times)| Ok((self.term(weights.len(), variables)?, times));
        let terms: Result<Vec<_>, _> =
            self.over.terms(weights, self.used).into_iter().map(term).collect();
        checked(exact_sum(kind, &terms?))
    }
}

impl<'a> Single<'a> {
    pub fn new(program: &'a Program, weights: &'a [u8]) -> Self {
        let known = vec![None; program.nodes.len()];
        Self { program, order: weights.len(), weights, variables: [0; 4], known }
    }

    pub fn value(&mut self, id: Id) -> Result<Value, Fault> {
        if let Some(value) = self.known[id].as_ref().or(self.program.constant(id)) {
            return Ok(value.clone());
        }
        let value = self.work_out(id)?;
        Ok(self.known[id].insert(value).clone())
    }

    fn terms(&mut self, id: Id) -> Result<Vec<BigInt>, Fault> {
        let Value::Sequence(terms) = self.value(id)? else { unreachable!("binding checks types") };
        Ok(terms)
    }

    fn work_out(&mut self, id: Id) -> Result<Value, Fault> {
        match *self.program.node(id) {
            Node::Constant(ref value) => Ok(value.clone()),
            Node::Variable(index) => Ok(Value::integer(self.variables[index])),
            Node::Invariant(index) => Ok(match CATALOGUE[index].definition {
                Definition::Order => Value::integer(self.order),
                Definition::Formula(_) => unreachable!("binding expands formulas"),
                Definition::Number { exact, .. }
                | Definition::Sequence { exact, .. }
                | Definition::Whole { exact, .. } => exact(self.weights),
            }),
            Node::Function(ref function) => checked(function.exact(self.weights)),
            Node::Sum(ref sum) => sum.total(self.program.kind(id), self.weights),
            Node::Unary(operator, [input]) => unary(operator, self.value(input)?),
            Node::Binary(operator, [left, right]) => {
                binary(operator, self.value(left)?, self.value(right)?)
            }
            Node::Compare(comparison, [left, right]) => {
                Ok(Value::integer(comparison.holds(self.value(left)?.compare(&self.value(right)?))))
            }
            Node::If([condition, then, otherwise]) => {
                let chosen = if self.value(condition)?.is_true() { then } else { otherwise };
                self.value(chosen)
            }
            Node::Read(reading, [sequence]) => {
                checked(readings::exact(reading, &self.terms(sequence)?))
            }
            Node::Index([sequence, index]) => {
                let terms = self.terms(sequence)?;
                let Value::Integer(index) = self.value(index)? else {
                    return Err(Fault::NotAnInteger);
                };
                let index = if index.is_negative() { index + terms.len() } else { index };
                let term = index.to_usize().and_then(|index| terms.get(index));
                Ok(Value::Integer(term.cloned().unwrap_or_default()))
            }
        }
    }
}
