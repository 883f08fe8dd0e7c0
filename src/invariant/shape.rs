//! The invariants that have a [`Small`] summary.

use std::marker::PhantomData;
use std::sync::Arc;

use super::automaton::compile::Description;
use super::automaton::limits::WorkBudget;
use super::automaton::unbounded::{Coverage, NoAutomaton, UnboundedForm};
use super::automaton::{Automaton, Rooted, Validity, Weight, longest_path};
use super::column::{ColumnSource, QuickColumn, Values};
use super::definition::{Definition, Statistic};
use super::fold_column::{CachedFold, RootedFold, value_of};
use super::local::LocalReduction;
use super::local::automaton::SingleRun;
use super::summaries::{FoundSummaries, NewVertex, Summaries, summarise_by};
use crate::fold::Invariant;
use crate::quick_path::QuickPath;
use crate::tree::small::Small;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;
use crate::value::key::Word;

/// A higher ceiling would give the diameter's automaton too many cases to pay.
const HIGHEST_CEILING: i32 = 24;

/// The invariant that has this summary.
#[derive(Clone, Copy)]
pub(super) struct Shape<S> {
    statistic: Option<Statistic>,
    formula_to_calculate: Option<&'static str>,
    formula_to_prove: Option<&'static str>,
    /// The value is the lesser of the summary's and this.
    ceiling: i32,
    summary: PhantomData<S>,
}

impl<S> Shape<S> {
    /// A statistic's summary must give the same value, up to a ceiling, if each of its numbers stops at that ceiling.
    pub fn new(statistic: Option<Statistic>) -> Self {
        Self {
            statistic,
            formula_to_calculate: None,
            formula_to_prove: None,
            ceiling: i32::MAX,
            summary: PhantomData,
        }
    }

    /// For a shape whose summaries are far more than those of an equal formula.
    pub fn calculated_as(self, formula: &'static str) -> Self {
        Self { formula_to_calculate: Some(formula), ..self.proved_as(formula) }
    }

    /// For a shape that equals, from order 2, a formula that proofs can use.
    pub fn proved_as(self, formula: &'static str) -> Self {
        Self { formula_to_prove: Some(formula), ..self }
    }
}

impl<S: Small> Invariant for Shape<S> {
    type Summary = S;
    type Value = f64;

    fn empty(&self) -> S {
        S::default()
    }

    #[inline(always)]
    fn join(&self, left: &S, right: &S) -> S {
        left.join(*right)
    }

    #[inline(always)]
    fn root(&self, children: &S) -> S {
        children.root()
    }

    #[inline(always)]
    fn value(&self, children: &S) -> f64 {
        children.value().min(self.ceiling).into()
    }

    fn any_vertex_on_top(&self) -> bool {
        !S::NEEDS_ROOT
    }
}

impl<S: Small> Definition for Shape<S> {
    fn kind(&self) -> Type {
        Type::Integer
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(Exact::from_quick(Type::Integer, value_of(self, weights)))
    }

    fn column(&self, _: usize) -> Option<QuickColumn> {
        QuickPath::Shape.take(|| -> Box<dyn ColumnSource<Values>> {
            if S::NEEDS_ROOT {
                Box::new(RootedFold::new(*self))
            } else {
                Box::new(CachedFold::new(*self))
            }
        })
    }

    fn range(&self, order: usize) -> Option<Interval> {
        let is_positive = order > 1 && self.statistic.is_some();
        Some(Interval::new(is_positive.into(), order as f64))
    }

    fn formula_to_calculate(&self) -> Option<&'static str> {
        self.formula_to_calculate
    }

    fn statistic(&self, _: usize) -> Option<Statistic> {
        self.statistic
    }

    fn saturated(&self, ceiling: i32, order: usize) -> Option<Arc<dyn Definition>> {
        let is_worth_it = (1..=HIGHEST_CEILING).contains(&ceiling) && (ceiling as usize) < order;
        (is_worth_it && self.statistic.is_some())
            .then(|| Arc::new(Self { statistic: None, ceiling, ..*self }) as _)
    }

    fn automaton(&self, _: usize) -> Option<Arc<Automaton>> {
        let compile =
            || Automaton::compile(self, Validity::EveryOrder, &WorkBudget::new(usize::MAX));
        (self.ceiling <= HIGHEST_CEILING).then(compile)?.ok().map(Arc::new)
    }

    fn unbounded_form(&self, _: Coverage, _: i64) -> Result<UnboundedForm, NoAutomaton> {
        match (self.formula_to_prove, self.statistic) {
            (Some(formula), _) => Ok(UnboundedForm::Formula(formula.to_owned())),
            (None, Some(Statistic::Diameter)) => longest_path::diameter(),
            _ => Err(NoAutomaton::Kind),
        }
    }

    fn needs_root(&self) -> bool {
        S::NEEDS_ROOT
    }

    fn summaries(&self, order: usize) -> FoundSummaries {
        summarise_by(QuickPath::Shape, || {
            Ok(match self.automaton(order) {
                Some(automaton) => {
                    SingleRun { automaton, reduction: LocalReduction::Greatest }.summaries(order)
                }
                None => Box::new(*self),
            })
        })
    }
}

impl<S: Small> Shape<S> {
    fn stopped_at_ceiling(&self, mut summary: S) -> S {
        summary.fields().into_iter().for_each(|field| *field = self.ceiling.min(*field));
        summary
    }
}

/// Under a ceiling there are only so many summaries. The top vertex weighs the value, and all others 0.
impl<S: Small> Description for Shape<S> {
    type State = S;

    fn labels(&self) -> usize {
        1
    }

    fn initial(&self) -> Vec<S> {
        vec![S::default()]
    }

    fn join(&self, left: &S, right: &S) -> Option<S> {
        Some(self.stopped_at_ceiling(left.join(*right)))
    }

    fn root(&self, children: &S, _: usize) -> Option<Rooted<S>> {
        Some(Rooted { tree: self.stopped_at_ceiling(children.root()), weight: 0 })
    }

    fn top(&self, children: &S, _: usize) -> Option<Weight> {
        Some(children.value().min(self.ceiling))
    }
}

fn unpack<S: Small>(state: &[Word]) -> S {
    let mut summary = S::default();
    summary.fields().into_iter().zip(state).for_each(|(field, &word)| *field = word as i32);
    summary
}

/// Returns the offset, which is not used.
fn pack(mut summary: impl Small, state: &mut Vec<Word>) -> i64 {
    state.extend(summary.fields().into_iter().map(|field| Word::from(*field)));
    0
}

impl<S: Small> Summaries for Shape<S> {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        pack(S::default(), state)
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(left).join(unpack(right)), state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(children).root(), state)
    }

    fn value(&self, children: &[Word], _: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(unpack::<S>(children).value().min(self.ceiling)))
    }
}
