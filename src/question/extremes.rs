//! The least and the greatest values, of all trees or for each value of another expression.

use std::ops::ControlFlow::Continue;

use super::Questions;
use super::answer::extremes::{Extreme, ExtremesRow, enumerated, finish_rows};
use super::answer::grouping::Grouping;
use super::answer::groups::Groups;
use super::answer::leaders::Wanted;
use super::answer::standings::{ExtremesQuery, GROUP, Standings};
use super::checkpoint::Checkpointer;
use super::error::QuestionError;
use super::scan::Scan;
use super::scan::keys::KeyWriter;
use super::scan::recorder::Recorder;
use crate::expression::Expression;
use crate::save::Caveat;
use crate::value::Value;

/// If a saved file's unchecked ties are among at most this many trees, those are compared again.
const MOST_RECHECKED: u128 = 1 << 23;

/// The [expressions of a query](ExtremesQuery::expressions).
pub(super) fn with_per(expression: &Expression, per: Option<&Expression>) -> Vec<Expression> {
    [expression].into_iter().chain(per).cloned().collect()
}

fn bounds_of(expressions: &[Expression]) -> ExtremesQuery<'_> {
    ExtremesQuery { expressions, wanted: Wanted::BOUNDS, shown: &[] }
}

impl Questions {
    /// The least and the greatest value, or `None` without trees. See [`Questions`] for an example.
    ///
    /// # Errors
    /// If the expression is a sequence, or has no value for a tree.
    pub fn extremes(&self, expression: &Expression) -> Result<Option<[Extreme; 2]>, QuestionError> {
        let mut rows = self.extreme_rows(bounds_of(std::slice::from_ref(expression)))?;
        Ok(rows.pop().map(|row| row.into_bounds().1))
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
        let rows = self.extreme_rows(bounds_of(&[expression.clone(), per.clone()]))?;
        let rows = rows.into_iter().map(ExtremesRow::into_bounds);
        Ok(rows.filter_map(|(group, extremes)| Some((group?, extremes))).collect())
    }

    /// The `top[0]` least and the `top[1]` greatest values, the most extreme first. With `all_trees`, a value
    /// has an entry for each of its trees, in canonical order.
    ///
    /// There is a row for each value of `per` that occurs, ascending. Without `per` there is one, unless
    /// there are no trees. If no value is wanted, there is none.
    ///
    /// # Errors
    /// As for [`extremes_per`](Self::extremes_per), and if there would be over a million entries for one
    /// value, or ten million at one time.
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let wiener = Expression::parse("wiener", Kind::Free)?;
    /// let rows = Family::free(6)?.trees()?.ask().top(&wiener, None, [0, 3], false)?;
    /// let (_, [least, most]) = &rows[0];
    /// assert!(least.is_empty() && most.iter().map(|it| it.value.to_f64()).eq([35.0, 32.0, 31.0]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[allow(clippy::type_complexity)]
    pub fn top(
        &self,
        expression: &Expression,
        per: Option<&Expression>,
        top: [usize; 2],
        all_trees: bool,
    ) -> Result<Vec<(Option<Value>, [Vec<Extreme>; 2])>, QuestionError> {
        let expressions = with_per(expression, per);
        let query =
            ExtremesQuery { wanted: Wanted { places: top, all_trees }, ..bounds_of(&expressions) };
        let rows = self.extreme_rows(query)?.into_iter().filter(|_| top != [0, 0]);
        Ok(rows.map(|row| row.into_lists(enumerated)).collect())
    }

    fn extreme_rows(&self, query: ExtremesQuery) -> Result<Vec<ExtremesRow>, QuestionError> {
        query.expressions[0].check_number()?;
        let (questions, expressions) = self.rewritten(query.expressions)?;
        questions.scan_extremes(ExtremesQuery { expressions: &expressions, ..query })
    }

    /// The rows of a query, with the expressions as they are.
    pub(crate) fn scan_extremes(
        &self,
        query: ExtremesQuery,
    ) -> Result<Vec<ExtremesRow>, QuestionError> {
        let grouping = Grouping::new(&query.expressions[GROUP..]);
        let (Standings { groups, shown, .. }, mut checkpointer) =
            self.standings(query, &grouping)?;
        let sorted = groups.finish()?;
        checkpointer.note(sorted.caveat);
        finish_rows(sorted, query.wanted, &shown)
    }

    fn standings<'a>(
        &'a self,
        query: ExtremesQuery<'a>,
        grouping: &'a Grouping,
    ) -> Result<(Standings<'a>, Checkpointer<'a>), QuestionError> {
        let narrowed = match query.expressions {
            [ungrouped] => self.near_extremes(ungrouped, query.wanted.places),
            _ => self.clone(),
        };
        let scan = Scan::new(&narrowed, query.expressions)?;
        let mut standings = Standings::new(self, query, grouping);
        let mut checkpointer = self.checkpointer(&mut standings)?;
        if standings.has_unchecked_ties
            && (checkpointer.done > MOST_RECHECKED || !self.can_evaluate)
        {
            checkpointer.note(Some(Caveat::UncheckedTies));
        } else if standings.has_unchecked_ties {
            let done = Self {
                trees: self.trees.clone().limit(checkpointer.done),
                file: None,
                pieces: None,
                ..self.clone()
            };
            let (again, _) = done.standings(query, grouping)?;
            checkpointer.note((again.ties() != standings.ties()).then_some(Caveat::CorrectedTies));
            standings.groups = Groups::new(grouping);
            standings.groups.add(again.groups.into_map())?;
        }
        let start = || {
            let keys = KeyWriter::new(grouping, GROUP, scan.remembered);
            Recorder::new(keys, query.wanted, query.expressions.len() > GROUP)
        };
        checkpointer.run_to_end(&mut standings, Some(&scan), &mut |standings, segment| {
            let ended = scan.collect(segment, u64::MAX, start, |leaders| {
                standings.add(std::mem::take(leaders)).map(Continue)
            })?;
            ended.workers.into_iter().try_for_each(|worker| standings.add(worker.leaders))?;
            if ended.is_last && self.file.is_some() && !query.shown.is_empty() {
                standings.keep_shown()?;
            }
            Ok((ended.trees, ended.is_last))
        })?;
        Ok((standings, checkpointer))
    }
}
