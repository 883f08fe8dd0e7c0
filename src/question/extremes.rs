//! The least and the greatest value, of all trees or for each value of another expression.

use std::io;
use std::ops::ControlFlow::Continue;

use super::Questions;
use super::cell::read_tree;
use super::checkpoint::{Checkpointer, PartialAnswer};
use super::error::QuestionError;
use super::grouping::{Grouping, KeyWriter};
use super::groups::{Groups, Join};
use super::leaders::{Leader, Leaders};
use super::recorder::{GROUP, Recorder};
use super::scan::Scan;
use crate::expression::Expression;
use crate::save::{Caveat, RowWriter, SavedRow};
use crate::tree::Tree;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::report::report_apart;
use crate::value::{Type, Value};

const ENDS: [&str; 2] = ["min", "max"];
/// If a saved file's unchecked ties are among at most this many trees, those are compared again.
const MOST_RECHECKED: u128 = 1 << 23;

/// The least or the greatest value of an expression. See [`Questions`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme {
    /// The value.
    pub value: Value,
    /// How many trees have it.
    pub ties: u64,
    /// The first of those in canonical order.
    pub tree: Tree,
}

impl Join for [Leaders; 2] {
    const MOST_GROUPS: usize = 1_000_000;

    fn join(&mut self, other: Self) -> Result<(), Fault> {
        self.iter_mut().zip(other).try_for_each(|(leaders, other)| leaders.join(other))
    }
}

/// The extremes of the trees that are done.
struct Standings<'a> {
    groups: Groups<'a, [Leaders; 2]>,
    questions: &'a Questions,
    expression: &'a Expression,
    /// Whether a saved row counts several trees for a real, which an early release compared only as doubles.
    has_unchecked_ties: bool,
}

/// A saved row is the group if there are groups, the end, a value, its number of trees, and the first of them.
impl PartialAnswer for Standings<'_> {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        for (key, both) in self.groups.iter() {
            for (end, leaders) in ENDS.iter().zip(both) {
                for Leader { value, ties, tree } in &leaders.list {
                    let value = value.to_saved().map_err(io::Error::other)?;
                    let cells = [end.to_string(), value, ties.to_string(), tree.to_string()];
                    rows.push(self.groups.cells(key)?.into_iter().chain(cells))?;
                }
            }
        }
        Ok(())
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let [cells @ .., end, value, ties, tree] = row.cells else { return Ok(false) };
        let (kind, family) = (self.expression.kind(), self.questions.trees.family());
        let read = || {
            let leader = Leader {
                value: Exact::from_saved(value, kind)?,
                ties: ties.parse().ok()?,
                tree: read_tree(tree, family)?,
            };
            Some((ENDS.iter().position(|known| known == end)?, leader))
        };
        let (Some((end, mut leader)), mut both) = (read(), Leaders::both()) else {
            return Ok(false);
        };
        if row.has_inexact_reals && leader.value.kind() == Type::Rough && kind != Type::Rough {
            let exact =
                self.questions.can_evaluate.then(|| self.expression.exact(&leader.tree).ok());
            leader.value = exact.flatten().unwrap_or(leader.value);
            self.has_unchecked_ties |= leader.ties > 1;
        }
        both[end].add_leader(leader)?;
        self.groups.add_saved(SavedRow { cells, ..row }, Some(both))
    }

    fn caveat(&self) -> Option<Caveat> {
        let used_tolerance =
            self.groups.iter().flat_map(|(_, both)| both).any(Leaders::has_used_tolerance);
        self.groups.caveat.or(used_tolerance.then_some(Caveat::Tolerance))
    }
}

impl Standings<'_> {
    /// What decides whether two answers are the same, given that their values are.
    fn ties(&self) -> Vec<(Vec<i64>, usize, u64, &Tree)> {
        let mut all = Vec::new();
        for (key, both) in self.groups.iter() {
            for (end, leaders) in both.iter().enumerate() {
                all.extend(
                    leaders
                        .list
                        .iter()
                        .map(|leader| (key.to_vec(), end, leader.ties, &leader.tree)),
                );
            }
        }
        all.sort_unstable();
        all
    }
}

impl Questions {
    /// The least and the greatest value, or `None` without trees. See [`Questions`] for an example.
    ///
    /// # Errors
    /// If the expression is a sequence, or has no value for a tree.
    pub fn extremes(&self, expression: &Expression) -> Result<Option<[Extreme; 2]>, QuestionError> {
        Ok(self.extreme_rows(std::slice::from_ref(expression))?.pop().map(|(_, extremes)| extremes))
    }

    /// The least and the greatest value for each value of `per` that occurs, ascending.
    ///
    /// # Errors
    /// As for [`extremes`](Self::extremes), and if `per` has over a million values.
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let [diameter, leaves] = ["diameter", "leaves"].map(|text| Expression::parse(text, Kind::Free));
    /// let rows = Family::free(9)?.trees()?.ask().extremes_per(&diameter?, &leaves?)?;
    /// assert!(rows.iter().all(|(leaves, [_, most])| leaves.to_f64() + most.value.to_f64() == 10.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extremes_per(
        &self,
        expression: &Expression,
        per: &Expression,
    ) -> Result<Vec<(Value, [Extreme; 2])>, QuestionError> {
        let rows = self.extreme_rows(&[expression.clone(), per.clone()])?;
        Ok(rows.into_iter().filter_map(|(group, extremes)| Some((group?, extremes))).collect())
    }

    /// The extremes of the first expression, for each value of the second if there is one.
    pub(crate) fn extreme_rows(
        &self,
        expressions: &[Expression],
    ) -> Result<Vec<ExtremesRow>, QuestionError> {
        expressions[0].check_number()?;
        let grouping = Grouping::new(&expressions[GROUP..]);
        let (standings, mut checkpointer) = self.standings(expressions, &grouping)?;
        let sorted = standings.groups.finish()?;
        checkpointer.note(sorted.caveat);
        let mut rows = Vec::new();
        for (mut group, [least, most]) in sorted {
            let (Some(least), Some(most)) = (least.finish(), most.finish()) else { continue };
            let numbers = [least.value, most.value];
            let values = match numbers[0].compare_strictly(&numbers[1])?.is_eq() {
                true => numbers.into_iter().map(Exact::report).collect::<Result<_, _>>()?,
                false => report_apart(&numbers)?,
            };
            let [low, high] = <[Value; 2]>::try_from(values).expect("there are two");
            let least = Extreme { value: low, ties: least.ties, tree: least.tree };
            rows.push((
                group.pop(),
                [least, Extreme { value: high, ties: most.ties, tree: most.tree }],
            ));
        }
        Ok(rows)
    }

    fn standings<'a>(
        &'a self,
        expressions: &'a [Expression],
        grouping: &'a Grouping,
    ) -> Result<(Standings<'a>, Checkpointer<'a>), QuestionError> {
        let scan = Scan::new(self, expressions)?;
        let (groups, expression) = (Groups::new(grouping), &expressions[0]);
        let mut standings =
            Standings { groups, questions: self, expression, has_unchecked_ties: false };
        let mut checkpointer = self.checkpointer(&mut standings)?;
        if standings.has_unchecked_ties
            && (checkpointer.done > MOST_RECHECKED || !self.can_evaluate)
        {
            checkpointer.note(Some(Caveat::UncheckedTies));
        } else if standings.has_unchecked_ties {
            let done = Self {
                trees: self.trees.clone().limit(checkpointer.done),
                file: None,
                ..self.clone()
            };
            let (again, _) = done.standings(expressions, grouping)?;
            checkpointer.note((again.ties() != standings.ties()).then_some(Caveat::CorrectedTies));
            standings.groups = Groups::new(grouping);
            standings.groups.add(again.groups.into_map())?;
        }
        let start = || {
            Recorder::new(
                KeyWriter::new(grouping, GROUP, scan.remembered),
                expressions.len() > GROUP,
            )
        };
        checkpointer.finish(
            &mut standings,
            Some(&scan),
            &mut |Standings { groups, .. }, segment| {
                let ended = scan.collect(segment, u64::MAX, start, |leaders| {
                    groups.add(std::mem::take(leaders)).map(Continue)
                })?;
                ended.workers.into_iter().try_for_each(|worker| groups.add(worker.leaders))?;
                Ok((ended.trees, ended.is_last))
            },
        )?;
        Ok((standings, checkpointer))
    }
}

/// The value of the expression that the trees are grouped by, if any, and the least and the greatest value.
pub type ExtremesRow = (Option<Value>, [Extreme; 2]);
