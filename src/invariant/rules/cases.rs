//! The cases of a forest under a rule, given the [`Counter`] of one vertex.

use super::counter::{Counter, CounterOutput, START, State};
use crate::invariant::automaton::compile::Description;
use crate::invariant::automaton::limits::WorkBudget;
use crate::invariant::automaton::{Rooted, Weight};

/// Labels on vertices. The rule at a top vertex cannot be decided until its parent's label is known.
pub(super) struct VertexLabels<'a> {
    pub counter: &'a Counter,
    pub budget: &'a WorkBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Forest {
    /// A bit for each contribution of a parent with which the rule holds at all the top vertices.
    allowed: u128,
    /// The parent's state, once it has read the top vertices.
    state: State,
}

impl VertexLabels<'_> {
    /// The output of a vertex in this state, if the rule holds both at it and at its children.
    fn output(&self, children: &Forest, state: State, label: usize) -> Option<CounterOutput> {
        let output = self.counter.output(state, label)?;
        (children.allowed >> output.contribution & 1 == 1).then_some(output)
    }
}

impl Description for VertexLabels<'_> {
    type State = Forest;

    fn labels(&self) -> usize {
        self.counter.labels()
    }

    fn initial(&self) -> Vec<Forest> {
        vec![Forest { allowed: u128::MAX >> (128 - self.counter.contributions), state: START }]
    }

    fn join(&self, left: &Forest, right: &Forest) -> Option<Forest> {
        let allowed = left.allowed & right.allowed;
        (allowed != 0).then(|| Forest {
            allowed,
            state: self.counter.join(left.state, right.state, self.budget),
        })
    }

    fn root(&self, children: &Forest, label: usize) -> Option<Rooted<Forest>> {
        // The output depends only on the label and the degree, so it is the same under any parent.
        let (mut allowed, mut own) = (0, None);
        for parent in 0..self.counter.contributions {
            let state = self.counter.next(children.state, parent);
            if let Some(output) = self.output(children, state, label) {
                allowed |= 1 << parent;
                own = Some(output);
            }
        }
        let own = own?;
        let tree = Forest { allowed, state: self.counter.next(START, own.contribution) };
        Some(Rooted { tree, weight: own.size })
    }

    fn top(&self, children: &Forest, label: usize) -> Option<Weight> {
        self.output(children, children.state, label).map(|output| output.size)
    }
}

/// Sets of edges. A vertex has the label 1 if the edge to its parent is in the set, and that label is
/// also the number of the edge's contribution to both its ends. A forest's case is its parent's state.
pub(super) struct EdgeLabels<'a> {
    pub counter: &'a Counter,
    pub budget: &'a WorkBudget,
}

impl Description for EdgeLabels<'_> {
    type State = State;

    fn labels(&self) -> usize {
        self.counter.labels()
    }

    fn initial(&self) -> Vec<State> {
        vec![START]
    }

    fn join(&self, &left: &State, &right: &State) -> Option<State> {
        Some(self.counter.join(left, right, self.budget))
    }

    fn root(&self, &children: &State, label: usize) -> Option<Rooted<State>> {
        // At order 1 there are no edges, and so the two labels contribute alike.
        let edge = label.min(self.counter.contributions - 1);
        let output = self.counter.output(self.counter.next(children, edge), label)?;
        Some(Rooted { tree: self.counter.next(START, edge), weight: output.size })
    }

    fn top(&self, &children: &State, label: usize) -> Option<Weight> {
        self.counter.output(children, label).filter(|_| label == 0).map(|output| output.size)
    }
}
