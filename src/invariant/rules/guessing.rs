//! The cases of a forest under a rule, if a run guesses what each vertex's parent contributes.
//!
//! [`cases`](super::cases) keeps the set of all parents that a forest allows, so that a labelling has one case, as
//! `minimal` needs. Guessing often takes fewer cases: 4 in place of 7 for perfect Roman domination. A proof has a bound for
//! each case, and so is far shorter. A wrong guess ends the run, and a labelling still has just one that gets to the top.

use super::counter::{Counter, START, State};
use crate::invariant::automaton::compile::Description;
use crate::invariant::automaton::limits::WorkBudget;
use crate::invariant::automaton::{Rooted, Weight};

/// A run's choice at a vertex is its label, and its guess of its parent's contribution.
pub(in crate::invariant) struct Guessing<'a> {
    pub counter: &'a Counter,
    /// By the contributions of an edge's two ends, what it adds to the weight. With `None` there, the run ends.
    pub of_edges: Option<Vec<Vec<Option<Weight>>>>,
    pub budget: &'a WorkBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::invariant) struct Forest {
    /// The parent's contribution.
    guess: usize,
    /// The parent's state, once it has read the top vertices.
    state: State,
}

impl Guessing<'_> {
    /// The weight of a vertex in this state, if the rule holds there and its children have guessed its contribution.
    fn weight(&self, children: &Forest, state: State, label: usize) -> Option<Weight> {
        let output = self.counter.output(state, label)?;
        (output.contribution == children.guess).then_some(output.size)
    }
}

impl Description for Guessing<'_> {
    type State = Forest;

    fn labels(&self) -> usize {
        self.counter.labels() * self.counter.contributions
    }

    fn initial(&self) -> Vec<Forest> {
        (0..self.counter.contributions).map(|guess| Forest { guess, state: START }).collect()
    }

    fn join(&self, left: &Forest, right: &Forest) -> Option<Forest> {
        let state = || self.counter.join(left.state, right.state, self.budget);
        (left.guess == right.guess).then(|| Forest { guess: left.guess, state: state() })
    }

    fn root(&self, children: &Forest, choice: usize) -> Option<Rooted<Forest>> {
        let (guess, label) = (choice / self.counter.labels(), choice % self.counter.labels());
        let of_vertex = self.weight(children, self.counter.next(children.state, guess), label)?;
        let of_edge = self.of_edges.as_ref().map_or(Some(0), |it| it[children.guess][guess])?;
        let tree = Forest { guess, state: self.counter.next(START, children.guess) };
        Some(Rooted { tree, weight: of_vertex + of_edge })
    }

    /// The top vertex has no parent, so its choices are those with the first guess.
    fn top(&self, children: &Forest, choice: usize) -> Option<Weight> {
        (choice < self.counter.labels()).then(|| self.weight(children, children.state, choice))?
    }
}
