//! From the text of a claim to the inequalities between automata that say the same.
//!
//! Take `max_degree > 3 or 5 * dissociation <= 4 * n + 2`.
//!
//! | file | makes | here |
//! | --- | --- | --- |
//! | [`invariants`] | tables for each invariant | `dissociation` is minus a least cost, and `max_degree` stops at 4 |
//! | [`classifier`], [`quantity`] | finite functions | `max_degree > 3` |
//! | [`linear`] | sums of those | `4 * n + 2 - 5 * dissociation` |
//! | [`condition`] | clauses | one: the finite condition holds, or the sum is at least 0 |
//! | this one | an [`Obligation`] for each clause | on the trees that fail the condition, the added costs are at least the taken ones |
//!
//! [`translate`] goes through the expression, and calls on the others.

mod classifier;
mod condition;
mod invariants;
mod linear;
mod quantity;
mod translate;
mod untranslated;

use std::rc::Rc;

use num_integer::Integer;

pub(super) use self::classifier::integer;
use self::classifier::{Classifier, is_true, truth};
use self::condition::{Clause, Condition, Literal, Truth, either};
pub(super) use self::invariants::Invariants;
pub(super) use self::linear::Linear;
use self::linear::Sides;
use self::translate::{Context, Translation};
use self::untranslated::Untranslated;
use super::budget::{Budget, Halt};
use super::checker::Inequality;
use super::error::ProofError;
use super::recipe::Recipe;
use super::small_trees::SmallTree;
use super::tables::{Cost, Overflow, Tables};
use crate::expression::Expression;
use crate::invariant::automaton::unbounded::{NoAutomaton, OrderClass};
use crate::invariant::rules::rule::NO_CEILING;
use crate::tree::Kind;

/// The most classes of orders that the `n` in rules and terms may tell apart.
const MOST_ORDER_CLASSES: usize = 200;

/// That on every tree where `upper` has a run, `lower` has one that costs no more than any of those.
pub(super) struct Bound {
    pub upper: Tables,
    pub lower: Tables,
    /// The largest factor of a quantity in `lower`.
    pub unit: Cost,
}

impl Bound {
    /// The bound for the trees of order `from` or more, with both sides taken `copies` times.
    pub fn inequality(
        &self,
        copies: usize,
        from: usize,
        budget: &Budget,
    ) -> Result<Inequality, Halt> {
        let lower =
            if copies == 1 { self.lower.clone() } else { self.lower.averaged(copies, budget)? };
        Ok(Inequality { upper: self.upper.times(copies as Cost)?, lower, from })
    }
}

/// One clause of a claim. It has one bound, or for `!=` two, of which each tree must meet one.
pub(super) struct Obligation {
    pub bounds: Vec<Bound>,
}

impl Obligation {
    pub fn holds_on(&self, tree: &Recipe) -> Result<bool, Overflow> {
        let holds = |bound: &Bound| {
            let (upper, lower) = (tree.least_cost(&bound.upper)?, tree.least_cost(&bound.lower)?);
            Ok(upper.is_none_or(|upper| lower.is_some_and(|lower| lower <= upper)))
        };
        self.bounds.iter().try_fold(false, |any, bound| Ok(any || holds(bound)?))
    }
}

/// What is translated for one class of orders, of which there is usually just one.
struct Part<T> {
    orders: OrderClass,
    translated: T,
}

/// A claim with its conditions, for the trees of order 2 or more.
pub(super) struct Claim {
    parts: Vec<Part<Truth>>,
    /// They all hold on a tree just if the claim has a value there and is true.
    pub obligations: Vec<Obligation>,
}

impl Claim {
    /// Whether it has been translated for this order. It has for all from the first that was asked about, other than 1.
    pub fn covers(&self, order: usize) -> bool {
        self.parts.iter().any(|part| part.orders.contains(order))
    }

    /// Whether it is true on a tree, or `None` if it has no value. This reads each invariant's own tables.
    pub fn value_on(&self, tree: &Recipe) -> Result<Option<bool>, Overflow> {
        let truth = part_for(&self.parts, tree).expect("the claim covers the tree");
        truth.defined.holds_on(tree)?.then(|| truth.holds.holds_on(tree)).transpose()
    }
}

/// Some quantities, on the trees that meet some conditions.
pub(super) struct Quantities(Vec<Part<(Condition, Vec<Linear>)>>);

impl Quantities {
    /// `None` if the tree fails a condition, or something has no value.
    pub fn values_on(
        &self,
        tree: &Recipe,
    ) -> Result<Option<Vec<num_rational::BigRational>>, Overflow> {
        match part_for(&self.0, tree) {
            Some((scope, sums)) if scope.holds_on(tree)? => {
                sums.iter().map(|sum| sum.value_on(tree)).collect()
            }
            _ => Ok(None),
        }
    }
}

fn part_for<'a, T>(parts: &'a [Part<T>], tree: &Recipe) -> Option<&'a T> {
    let order = tree.order() as usize;
    parts.iter().find(|part| part.orders.contains(order)).map(|part| &part.translated)
}

pub(super) struct Translator<'a> {
    pub budget: &'a Budget<'a>,
    pub small_trees: &'a [SmallTree],
    pub invariants: &'a mut Invariants,
    /// Lower orders need not be translated.
    pub from: usize,
    /// The class in hand.
    pub orders: OrderClass,
    /// Whether the expression in hand is a condition on the trees, and not the claim.
    pub is_in_condition: bool,
}

/// Why a claim has not been translated.
pub(super) enum NoClaim {
    Halt(Halt),
    Error(ProofError),
}

/// An expression that has not been translated, and why.
struct Stuck<'e>(Option<&'e Expression>, Untranslated);

impl From<Halt> for Stuck<'_> {
    fn from(halt: Halt) -> Self {
        Self(None, halt.into())
    }
}

impl Translator<'_> {
    pub const ALL_ORDERS: OrderClass = OrderClass { first: 2, step: 1 };

    /// That each tree which meets the `conditions` meets the `claim`.
    pub fn claim(
        &mut self,
        conditions: &[Expression],
        claim: &Expression,
    ) -> Result<Claim, NoClaim> {
        let parts = self.for_each_class(claim, &mut |translator| {
            let (scope, context) = translator.scope(conditions)?;
            let truth = scope.not().or(&translator.truth(claim, &context)?, translator.budget)?;
            let elsewhere = translator.other_orders()?;
            let clauses = elsewhere.or(&truth.holds, translator.budget)?.all_clauses();
            let obligations = clauses.into_iter().map(|clause| translator.obligation(clause));
            Ok((truth, obligations.collect::<Result<Vec<_>, _>>()?))
        })?;
        let mut claim = Claim { parts: Vec::new(), obligations: Vec::new() };
        for Part { orders, translated: (truth, obligations) } in parts {
            claim.parts.push(Part { orders, translated: truth });
            claim.obligations.extend(obligations);
        }
        Ok(claim)
    }

    pub fn quantities(
        &mut self,
        conditions: &[Expression],
        quantities: &[Expression],
    ) -> Result<Quantities, NoClaim> {
        let parts = self.for_each_class(&quantities[0], &mut |translator| {
            let (scope, context) = translator.scope(conditions)?;
            for condition in conditions.iter().filter(|_| !scope.holds.clauses.is_empty()) {
                if translator
                    .condition(condition, &context)?
                    .fails
                    .as_finite(translator.budget)?
                    .is_none()
                {
                    let cause =
                        "bounds takes only finite conditions, and this one is linear".to_owned();
                    return Err(Stuck(
                        Some(condition),
                        Untranslated::Refused { cause, place: None },
                    ));
                }
            }
            let sums = quantities.iter().map(|quantity| {
                let sum = Translation::new(translator, quantity, NO_CEILING)
                    .number(quantity.program().1, &context);
                sum.map_err(|reason| Stuck(Some(quantity), reason))
            });
            Ok((scope.holds, sums.collect::<Result<_, _>>()?))
        })?;
        Ok(Quantities(parts))
    }

    /// Translates for all orders from `from`, in as many classes as the `n` in rules and terms needs.
    fn for_each_class<'e, T>(
        &mut self,
        whole: &'e Expression,
        translate: &mut dyn FnMut(&mut Self) -> Result<T, Stuck<'e>>,
    ) -> Result<Vec<Part<T>>, NoClaim> {
        let least = self.from.max(2);
        let (mut threshold, mut period) = (2, 1);
        loop {
            let alone = (least..threshold).map(|first| OrderClass { first, step: 0 });
            let classes = alone.chain(
                (threshold..threshold + period).map(|first| OrderClass { first, step: period }),
            );
            let parts = classes.map(|orders| {
                self.orders = orders;
                Ok(Part { orders, translated: translate(self)? })
            });
            let Stuck(expression, reason) = match parts.collect() {
                Ok(parts) => return Ok(parts),
                Err(stuck) => stuck,
            };
            let refuse = |place, cause: &dyn ToString| {
                NoClaim::Error(ProofError::Outside(
                    expression.unwrap_or(whole).mistake(place, cause.to_string()),
                ))
            };
            match reason {
                Untranslated::SplitOrders { threshold: needed, period: step } => {
                    // The request is from one class, whose first order may be beyond the common threshold.
                    let is_past_class = needed > self.orders.first;
                    (threshold, period) =
                        (if is_past_class { needed } else { threshold }, period.lcm(&step));
                    if threshold.saturating_sub(least) + period > MOST_ORDER_CLASSES {
                        return Err(refuse(None, &NoAutomaton::SplitOrders { threshold, period }));
                    }
                }
                Untranslated::Refused { cause, place } => return Err(refuse(place, &cause)),
                Untranslated::Halt(halt) => return Err(NoClaim::Halt(halt)),
                Untranslated::Error(error) => return Err(NoClaim::Error(error)),
            }
        }
    }

    fn truth<'e>(
        &mut self,
        expression: &'e Expression,
        context: &Context,
    ) -> Result<Truth, Stuck<'e>> {
        let truth = Translation::new(self, expression, 1).truth(expression.program().1, context);
        truth.map_err(|reason| Stuck(Some(expression), reason))
    }

    fn condition<'e>(
        &mut self,
        condition: &'e Expression,
        context: &Context,
    ) -> Result<Truth, Stuck<'e>> {
        self.is_in_condition = true;
        let truth = self.truth(condition, context);
        self.is_in_condition = false;
        truth
    }

    /// That all the conditions hold, and what that shows.
    fn scope<'e>(&mut self, conditions: &'e [Expression]) -> Result<(Truth, Context), Stuck<'e>> {
        let (mut all, mut context) = (Truth::constant(true), Context::new());
        for condition in conditions {
            let own = self.condition(condition, &context)?;
            (context, all) = (context.assuming(&own.holds, self)?, all.and(&own, self.budget)?);
        }
        Ok((all, context))
    }

    /// That the order is not in the class in hand. Orders below `from` may be taken either way.
    fn other_orders(&mut self) -> Result<Condition, Stuck<'static>> {
        let OrderClass { first, step } = self.orders;
        let text = match step {
            0 => format!("n != {first}"),
            _ if first <= self.from.max(2) => format!("n % {step} != {}", first % step),
            _ => format!("n < {first} or n % {step} != {}", first % step),
        };
        let expression = Expression::parse(&text, Kind::Free).expect("the text is valid");
        Ok(self
            .truth(&expression, &Context::new())
            .map_err(|Stuck(_, reason)| Stuck(None, reason))?
            .holds)
    }

    fn obligation(&self, clause: Clause) -> Result<Obligation, Stuck<'static>> {
        let Clause { finite, literals } = self.with_one_comparison(clause)?;
        let guard = finite.costs(&|value| (!is_true(value)).then_some(0), self.budget)?;
        let mut sums = literals
            .iter()
            .map(|literal| literal.sum(self.budget))
            .collect::<Result<Vec<_>, _>>()?;
        if sums.is_empty() {
            sums.push(Linear::constant(integer(-1)));
        }
        let bound = |sum: &Linear| {
            let Sides { added, taken, unit } = sum.sides(self.budget)?;
            Ok(Bound { upper: guard.plus(&added, self.budget)?, lower: taken, unit })
        };
        Ok(Obligation { bounds: sums.iter().map(bound).collect::<Result<_, Halt>>()? })
    }

    /// Makes literals finite, from the first on, until at most one is left, or the two of one `!=`.
    fn with_one_comparison(&self, clause: Clause) -> Result<Clause, Stuck<'static>> {
        let (mut finite, mut kept): (Classifier, Vec<Literal>) = (clause.finite, Vec::new());
        for (place, literal) in clause.literals.iter().enumerate() {
            let is_only = kept.is_empty() && place + 1 == clause.literals.len();
            match if is_only { None } else { literal.as_finite(self.budget)? } {
                Some(own) => finite = finite.with(&own, &either, self.budget)?,
                None if kept
                    .iter()
                    .all(|it| Rc::ptr_eq(&it.atom.complaint, &literal.atom.complaint)) =>
                {
                    kept.push(literal.clone());
                }
                None => {
                    let error =
                        ProofError::Outside(Rc::unwrap_or_clone(literal.atom.complaint.clone()));
                    return Err(Stuck(None, Untranslated::Error(error)));
                }
            }
        }
        Ok(Clause {
            finite: finite.map(&|value| truth(is_true(value)), self.budget)?,
            literals: kept,
        })
    }
}
