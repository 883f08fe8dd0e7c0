//! A rule with its labels and modifiers, compiled once for each order that is asked about.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::cases::{EdgeLabels, VertexLabels};
use super::counter::Counter;
use super::guessing::Guessing;
use super::modifiers::Modifier;
use super::rule::{Labelled, Rule};
use crate::invariant::automaton::limits::{MOST_RULE_STEPS, Refusal, WorkBudget};
use crate::invariant::automaton::unbounded::{Coverage, NoAutomaton};
use crate::invariant::automaton::{Automaton, Validity};

type Compiled = Result<Arc<Automaton>, Refusal>;

pub(crate) struct Collection {
    labelled: Labelled,
    /// Ascending.
    pub(super) labels: Vec<i64>,
    rule: Box<dyn Rule>,
    /// From the innermost.
    modifiers: Vec<Modifier>,
    by_order: Mutex<FxHashMap<usize, Compiled>>,
}

impl Collection {
    /// There is at least one label, and they ascend. Edges have the labels 0 and 1.
    pub fn new(labelled: Labelled, labels: Vec<i64>, rule: Box<dyn Rule>) -> Self {
        Self { labelled, labels, rule, modifiers: Vec::new(), by_order: Mutex::default() }
    }

    pub fn modified(mut self, modifier: Modifier) -> Self {
        self.modifiers.push(modifier);
        Self { by_order: Mutex::default(), ..self }
    }

    pub(super) fn compiled(&self, order: usize) -> Compiled {
        let mut by_order = self.by_order.lock().expect("compiling does not panic");
        by_order.entry(order).or_insert_with(|| self.compile(order).map(Arc::new)).clone()
    }

    /// The number of cases at an order, unless that is past a limit.
    pub fn cases(&self, order: usize) -> Option<usize> {
        self.compiled(order).ok().map(|automaton| automaton.cases())
    }

    fn compile(&self, order: usize) -> Result<Automaton, Refusal> {
        let budget = &WorkBudget::new(MOST_RULE_STEPS);
        let counter = &Counter::new(&*self.rule, &self.labels, order, budget)?;
        self.automaton(
            counter,
            Validity::of(order, self.rule.uses_order(), counter.is_finite),
            budget,
        )
    }

    /// The automaton for trees of any size.
    pub(super) fn compile_within(&self, coverage: Coverage) -> Result<Automaton, NoAutomaton> {
        let counter = &self.rule.unbounded_counter(&self.labels, coverage)?;
        let (validity, budget) = (Validity::Within(coverage), &WorkBudget::new(MOST_RULE_STEPS));
        if self.labelled == Labelled::Vertices && self.modifiers.is_empty() {
            let guessing = Guessing { counter, of_edges: None, budget };
            if let Ok(automaton) = Automaton::compile(&guessing, validity, budget) {
                return Ok(automaton);
            }
        }
        Ok(self.automaton(counter, validity, &WorkBudget::new(MOST_RULE_STEPS))?)
    }

    fn automaton(
        &self,
        counter: &Counter,
        validity: Validity,
        budget: &WorkBudget,
    ) -> Result<Automaton, Refusal> {
        let plain = match self.labelled {
            Labelled::Vertices => {
                Automaton::compile(&VertexLabels { counter, budget }, validity, budget)
            }
            Labelled::Edges => {
                Automaton::compile(&EdgeLabels { counter, budget }, validity, budget)
            }
        };
        self.modifiers
            .iter()
            .try_fold(plain?, |inner, modifier| modifier.apply(&inner, &self.labels, budget))
    }
}
