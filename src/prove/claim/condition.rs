//! Conditions on a tree, as clauses that must all hold. A clause is a finite condition or some linear comparisons.

use std::cell::OnceCell;
use std::rc::Rc;

use num_traits::Signed;

use super::classifier::{Classifier, Value, integer, is_true, truth};
use super::linear::Linear;
use crate::expression::Mistake;
use crate::prove::budget::{Budget, Halt};
use crate::prove::recipe::Recipe;
use crate::prove::tables::Overflow;

const MOST_CLAUSES: usize = 256;

/// That a [normalised](Linear::normalised) sum is at least 0.
pub(super) struct Atom {
    pub sum: Linear,
    /// What to say if an `or` joins it with another that is not finite. The two atoms of `==` or `!=` share one.
    pub complaint: Rc<Mistake>,
    finite: OnceCell<Option<Classifier>>,
}

impl Atom {
    pub fn new(sum: Linear, complaint: Rc<Mistake>, may_be_finite: bool) -> Self {
        Self { sum, complaint, finite: if may_be_finite { OnceCell::new() } else { None.into() } }
    }
}

/// An atom, or its negation. Neither holds where the sum has no value.
#[derive(Clone)]
pub(super) struct Literal {
    pub atom: Rc<Atom>,
    pub is_negated: bool,
}

impl Literal {
    pub fn negated(&self) -> Self {
        Self { atom: self.atom.clone(), is_negated: !self.is_negated }
    }

    /// The sum that it says is at least 0.
    pub fn sum(&self, budget: &Budget) -> Result<Linear, Halt> {
        match self.is_negated {
            true => Linear::constant(integer(-1)).minus(&self.atom.sum, budget),
            false => Ok(self.atom.sum.clone()),
        }
    }

    /// The literal as a finite condition, if it is one within the limits. That may be wrong where the sum has no value.
    pub fn as_finite(&self, budget: &Budget) -> Result<Option<Classifier>, Halt> {
        if self.atom.finite.get().is_none() {
            let found = match self.atom.sum.at_least_zero(budget) {
                Err(Halt::Cases | Halt::Memory) => None,
                found => found?,
            };
            self.atom.finite.get_or_init(|| found);
        }
        let holds = |value: &Value| truth(is_true(value) != self.is_negated);
        self.atom
            .finite
            .get()
            .and_then(Option::as_ref)
            .map(|finite| finite.map(&holds, budget))
            .transpose()
    }

    fn holds_on(&self, tree: &Recipe) -> Result<bool, Overflow> {
        Ok(self.atom.sum.value_on(tree)?.is_some_and(|sum| sum.is_negative() == self.is_negated))
    }
}

/// It holds if `finite` is true, or any of the literals holds.
#[derive(Clone)]
pub(super) struct Clause {
    pub finite: Classifier,
    pub literals: Vec<Literal>,
}

#[derive(Clone)]
pub(in crate::prove) struct Condition {
    /// What must hold beside the clauses.
    pub(super) finite: Classifier,
    /// Each has a literal.
    pub(super) clauses: Vec<Clause>,
}

pub(super) fn both(left: &Value, right: &Value) -> Value {
    truth(is_true(left) && is_true(right))
}

pub(super) fn either(left: &Value, right: &Value) -> Value {
    truth(is_true(left) || is_true(right))
}

impl Condition {
    pub(super) fn finite(finite: Classifier) -> Self {
        Self { finite, clauses: Vec::new() }
    }

    pub(super) fn constant(is_true: bool) -> Self {
        Self::finite(Classifier::constant(truth(is_true)))
    }

    pub(super) fn literal(literal: Literal) -> Self {
        let clause = Clause { finite: Classifier::constant(truth(false)), literals: vec![literal] };
        Self { clauses: vec![clause], ..Self::constant(true) }
    }

    /// All that must hold, with its finite part as a clause too.
    pub(super) fn all_clauses(&self) -> Vec<Clause> {
        let own = Clause { finite: self.finite.clone(), literals: Vec::new() };
        [own]
            .into_iter()
            .filter(|own| !own.always_holds())
            .chain(self.clauses.iter().cloned())
            .collect()
    }

    pub(super) fn and(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        let clauses = [&self.clauses[..], &other.clauses].concat();
        Self { finite: self.finite.with(&other.finite, &both, budget)?, clauses }.within_limit()
    }

    pub(super) fn or(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        let mut all = Self::constant(true);
        for left in self.all_clauses() {
            for right in other.all_clauses() {
                match left.or(&right, budget)? {
                    clause if clause.literals.is_empty() => all.finite = clause.finite,
                    clause if clause.always_holds() => {}
                    clause => all.clauses.push(clause),
                }
            }
            all = all.within_limit()?;
        }
        Ok(all)
    }

    fn within_limit(self) -> Result<Self, Halt> {
        if self.clauses.len() <= MOST_CLAUSES { Ok(self) } else { Err(Halt::Cases) }
    }

    /// The condition as a finite one, if each of its literals is.
    pub(super) fn as_finite(&self, budget: &Budget) -> Result<Option<Classifier>, Halt> {
        let mut all = self.finite.clone();
        for clause in &self.clauses {
            let mut any = clause.finite.clone();
            for literal in &clause.literals {
                let Some(own) = literal.as_finite(budget)? else { return Ok(None) };
                any = any.with(&own, &either, budget)?;
            }
            all = all.with(&any, &both, budget)?;
        }
        Ok(Some(all))
    }

    pub fn holds_on(&self, tree: &Recipe) -> Result<bool, Overflow> {
        let mut holds = is_true(&self.finite.value_on(tree));
        for clause in &self.clauses {
            let any = |any, literal: &Literal| Ok(any || literal.holds_on(tree)?);
            holds &=
                clause.literals.iter().try_fold(is_true(&clause.finite.value_on(tree)), any)?;
        }
        Ok(holds)
    }
}

impl Clause {
    fn always_holds(&self) -> bool {
        self.finite.as_constant().is_some_and(is_true)
    }

    fn or(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        let is_new = |new: &&Literal| {
            !self
                .literals
                .iter()
                .any(|it| Rc::ptr_eq(&it.atom, &new.atom) && it.is_negated == new.is_negated)
        };
        let literals =
            self.literals.iter().chain(other.literals.iter().filter(is_new)).cloned().collect();
        Ok(Self { finite: self.finite.with(&other.finite, &either, budget)?, literals })
    }
}

/// An expression taken as a condition. It is true, false or without a value, and is evaluated from left to right.
#[derive(Clone)]
pub(in crate::prove) struct Truth {
    pub holds: Condition,
    pub fails: Condition,
    pub defined: Condition,
}

impl Truth {
    /// `holds` and `fails` need only be right where it is `defined`.
    pub(super) fn new(
        holds: &Condition,
        fails: &Condition,
        defined: Classifier,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let defined = Condition::finite(defined);
        Ok(Self { holds: defined.and(holds, budget)?, fails: defined.and(fails, budget)?, defined })
    }

    pub(super) fn constant(is_true: bool) -> Self {
        Self {
            holds: Condition::constant(is_true),
            fails: Condition::constant(!is_true),
            defined: Condition::constant(true),
        }
    }

    pub(super) fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds, ..self }
    }

    pub(super) fn or(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        Ok(Self {
            holds: self.defined.and(&self.holds.or(&other.holds, budget)?, budget)?,
            fails: self.fails.and(&other.fails, budget)?,
            defined: self.defined.and(&self.holds.or(&other.defined, budget)?, budget)?,
        })
    }

    pub(super) fn and(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        Ok(self.clone().not().or(&other.clone().not(), budget)?.not())
    }

    /// `then if self else otherwise`.
    pub(super) fn choose(
        &self,
        then: &Self,
        otherwise: &Self,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let chosen = |part: fn(&Self) -> &Condition| {
            let [then, otherwise] =
                [self.fails.or(part(then), budget)?, self.holds.or(part(otherwise), budget)?];
            self.defined.and(&then, budget)?.and(&otherwise, budget)
        };
        Ok(Self {
            holds: chosen(|it| &it.holds)?,
            fails: chosen(|it| &it.fails)?,
            defined: chosen(|it| &it.defined)?,
        })
    }
}
