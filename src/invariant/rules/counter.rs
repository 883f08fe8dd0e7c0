//! An automaton that reads the neighbours of one vertex, and remembers only what the rule needs.
//!
//! Take `sets(neighbours(x) % 2 == 1)` at order 6. A neighbour *contributes* 0 or 1, so the sum is from 0 to
//! 5. The rule treats 0, 2 and 4 alike, whatever neighbours follow, and so too 1, 3 and 5. That leaves two
//! *states*.
//!
//! A vertex has at most n - 1 neighbours, so sums that took k of them need only agree for n - 1 - k more.
//! That is what makes the states finite, even for a rule that counts without bound. The result is the
//! minimal cover automaton of Câmpeanu, Sântean and Yu.

use super::rule::{NO_CEILING, Rule, Vertex};
use crate::invariant::automaton::limits::{MOST_CONTRIBUTIONS, Refusal, WorkBudget};
use crate::invariant::automaton::numbering::{
    NUMBERING_STEPS, Numbering, classes, first_equals, first_equivalents,
};

pub(in crate::invariant) type State = usize;

/// The state of a vertex with no neighbours yet.
pub(in crate::invariant) const START: State = 0;

/// What a vertex gives to others, if the rule holds at it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CounterOutput {
    /// The number of its contribution to its neighbours.
    pub contribution: usize,
    pub size: i32,
}

pub(crate) struct Counter {
    /// The number of different contributions.
    pub contributions: usize,
    /// For each state and contribution, the state with that one more neighbour.
    next: Vec<Vec<State>>,
    /// For each state but the first, an earlier state and the contribution that leads from it.
    sources: Vec<(State, usize)>,
    /// For each state and label, the output of a vertex that has no further neighbours.
    outputs: Vec<Vec<Option<CounterOutput>>>,
    /// Whether the states are right for any number of neighbours, and not just for n - 1.
    pub is_finite: bool,
}

impl Counter {
    pub(super) fn new(
        rule: &dyn Rule,
        labels: &[i64],
        order: usize,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        let kinds = VertexKinds::new(rule, labels, order, budget)?;
        let mut sums = SumStates::reachable(rule.ceilings(), &kinds.contributions, order, budget)?;
        budget.spend(sums.values.len() * labels.len() * rule.steps())?;
        let outputs_at = |values: &Vec<i64>| {
            let (degree, sums) = (values[0], &values[1..]);
            let output = |(&label, &output)| match rule.holds(Vertex { order, label, degree }, sums)
            {
                // Only a single vertex has degree 0, so elsewhere a rule may divide by the degree.
                Err(_) if degree < kinds.least_degree => Ok(None),
                holds => Ok(holds?.then_some(output)),
            };
            labels
                .iter()
                .zip(kinds.outputs(degree))
                .map(output)
                .collect::<Result<Vec<_>, Refusal>>()
        };
        let outputs = sums.values.iter().map(outputs_at).collect::<Result<Vec<_>, _>>()?;

        // Merging changes the rows of `next`. They are complete if the sums stopped at their ceilings.
        let exact_next = (sums.next.len() == sums.values.len()).then(|| sums.next.clone());
        let (firsts, states) = classes(&sums.merge(&outputs, order, budget)?);
        let contributions = kinds.contributions.len();
        // Sums that took all n - 1 neighbours lead nowhere, so any state will do after them.
        let next = |&first: &usize| match sums.next.get(first) {
            Some(next) => next.iter().map(|&sums| states[sums]).collect(),
            None => vec![states[first]; contributions],
        };
        let source = |&first: &usize| (states[sums.sources[first].0], sums.sources[first].1);
        let next: Vec<Vec<State>> = firsts.iter().map(next).collect();
        let follows_exactly = |(row, &state): (&Vec<usize>, &State)| {
            row.iter().map(|&sums| states[sums]).eq(next[state].iter().copied())
        };
        let is_finite = rule.ceilings()[0] < order as i64
            && exact_next.is_some_and(|rows| rows.iter().zip(&states).all(follows_exactly));
        Ok(Self {
            contributions,
            next,
            sources: firsts.iter().map(source).collect(),
            outputs: firsts.iter().map(|&first| outputs[first].clone()).collect(),
            is_finite,
        })
    }

    /// The counter with the fewest states, given classes of neighbourhoods of any size. Class 0 has the empty one.
    pub fn of_classes(next: Vec<Vec<usize>>, outputs: Vec<Vec<Option<CounterOutput>>>) -> Self {
        let firsts = first_equivalents(&next, &outputs);
        // States are numbered as they are reached, so that each has an earlier source.
        let (mut states, mut sources, mut rows) = (Numbering::new(), vec![(START, 0)], Vec::new());
        states.number(firsts[0]);
        while let Some(&first) = states.items.get(rows.len()) {
            let row = Vec::from_iter(next[first].iter().map(|&class| states.number(firsts[class])));
            for (contribution, &state) in row.iter().enumerate() {
                sources.extend((state == sources.len()).then_some((rows.len(), contribution)));
            }
            rows.push(row);
        }
        let outputs = states.items.iter().map(|&first| outputs[first].clone()).collect();
        Self { contributions: next[0].len(), next: rows, sources, outputs, is_finite: true }
    }

    pub fn labels(&self) -> usize {
        self.outputs[START].len()
    }

    pub fn next(&self, state: State, contribution: usize) -> State {
        self.next[state][contribution]
    }

    /// The state with the neighbours of both.
    pub(in crate::invariant) fn join(
        &self,
        left: State,
        right: State,
        budget: &WorkBudget,
    ) -> State {
        let (mut joined, mut rest) = (left.max(right), left.min(right));
        while rest != START {
            let (earlier, contribution) = self.sources[rest];
            (joined, rest) = (self.next(joined, contribution), earlier);
            budget.note(1);
        }
        joined
    }

    /// `None` if the rule fails at a vertex with this state, and the label at this place in the list.
    pub fn output(&self, state: State, label: usize) -> Option<CounterOutput> {
        self.outputs[state][label]
    }
}

/// The kinds of vertex: each label with each degree, up to the degree's ceiling.
struct VertexKinds {
    least_degree: i64,
    /// For each degree from the least, and each label.
    outputs: Vec<Vec<CounterOutput>>,
    /// What a vertex can add to a neighbour: 1 to its degree, and a term to each of its sums.
    contributions: Vec<Vec<i64>>,
}

impl VertexKinds {
    fn new(
        rule: &dyn Rule,
        labels: &[i64],
        order: usize,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        let ceilings = rule.ceilings();
        let most_degree = ceilings[0].min(order as i64 - 1);
        let least_degree = most_degree.min(1);
        let (mut contributions, mut outputs) = (Numbering::new(), Vec::new());
        for degree in least_degree..=most_degree {
            budget.spend(2 * labels.len() * rule.steps())?;
            let output = |&label: &i64| {
                let vertex = Vertex { order, label, degree };
                // A single vertex is nobody's neighbour, and its terms need have no value.
                let terms =
                    if order == 1 { vec![0; ceilings.len() - 1] } else { rule.terms(vertex)? };
                let contribution = contributions.number([vec![1], terms].concat());
                Ok(CounterOutput { contribution, size: rule.size(vertex)? })
            };
            outputs.push(labels.iter().map(output).collect::<Result<_, Refusal>>()?);
        }
        if contributions.items.len() > MOST_CONTRIBUTIONS {
            return Err(Refusal::Contributions);
        }
        Ok(Self { least_degree, outputs, contributions: contributions.items })
    }

    fn outputs(&self, degree: i64) -> &[CounterOutput] {
        &self.outputs[(degree - self.least_degree).max(0) as usize]
    }
}

/// All values that a vertex's degree and sums can have together. Those that take fewer neighbours come first.
struct SumStates {
    values: Vec<Vec<i64>>,
    /// The fewest neighbours that each takes.
    levels: Vec<usize>,
    /// As in a [`Counter`], but those that take all n - 1 neighbours have no row.
    next: Vec<Vec<usize>>,
    sources: Vec<(usize, usize)>,
}

impl SumStates {
    fn reachable(
        mut ceilings: Vec<i64>,
        contributions: &[Vec<i64>],
        order: usize,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        // A sum that has a negative term can come back from above its ceiling.
        for (sum, ceiling) in ceilings.iter_mut().enumerate() {
            if contributions.iter().any(|terms| terms[sum] < 0) {
                *ceiling = NO_CEILING;
            }
        }
        let mut found = Numbering::new();
        found.number(vec![0; ceilings.len()]);
        let (mut levels, mut next, mut sources) = (vec![0], Vec::new(), vec![(START, 0)]);
        while levels.get(next.len()).is_some_and(|&level| level < order - 1) {
            let (from, mut row) = (next.len(), Vec::new());
            for (contribution, terms) in contributions.iter().enumerate() {
                let sums = found.items[from].iter().zip(terms).map(|(sum, term)| sum + term);
                let to =
                    found.number(sums.zip(&ceilings).map(|(sum, &most)| sum.min(most)).collect());
                if to == levels.len() {
                    levels.push(levels[from] + 1);
                    sources.push((from, contribution));
                    budget.note(8 * (NUMBERING_STEPS + terms.len()));
                }
                budget.spend(NUMBERING_STEPS + terms.len())?;
                row.push(to);
            }
            next.push(row);
        }
        Ok(Self { values: found.items, levels, next, sources })
    }

    /// For each, the first that has the same outputs, whatever further neighbours there is room for.
    fn merge(
        &mut self,
        outputs: &[Vec<Option<CounterOutput>>],
        order: usize,
        budget: &WorkBudget,
    ) -> Result<Vec<usize>, Refusal> {
        let mut firsts = first_equals(outputs.iter());
        // This is Moore's refinement, but each round leaves out the sums that have no room for so many more.
        for further in 1..order {
            let with_room = self.levels.partition_point(|level| level + further < order);
            budget.spend(with_room * (NUMBERING_STEPS + self.next[START].len()))?;
            self.prefer_loops(order - 1 - further, &firsts);
            let behaviour = |sums: usize| {
                (firsts[sums], Vec::from_iter(self.next[sums].iter().map(|&next| firsts[next])))
            };
            let refined = first_equals((0..with_room).map(behaviour));
            if refined == firsts[..with_room] {
                break;
            }
            firsts[..with_room].copy_from_slice(&refined);
        }
        Ok(firsts)
    }

    /// Lets the sums of this level stay as they are, wherever that is as right as moving further out. A sum that is
    /// too low ever to recover then stays the lowest, and `minimal` can still tell which of two is better.
    fn prefer_loops(&mut self, level: usize, firsts: &[usize]) {
        for sums in (0..self.next.len()).filter(|&sums| self.levels[sums] == level) {
            for next in &mut self.next[sums] {
                if self.levels[*next] > level && firsts[*next] == firsts[sums] {
                    *next = sums;
                }
            }
        }
    }
}
