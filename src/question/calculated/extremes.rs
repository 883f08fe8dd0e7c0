//! Calculated extremes. The calculation gives the values and their ties, and a listing then gives the trees.

use std::cmp::Ordering::{Greater, Less};
use std::ops::ControlFlow::{self, Break, Continue};

use ethnum::U256;
use num_bigint::BigUint;

use super::{Attempt, Failure, tolerance_caveat};
use crate::calculate::listing::Lister;
use crate::calculate::obstacle::Obstacle;
use crate::calculate::{self, Calculation, Row};
use crate::expression::Expression;
use crate::planner::Goal;
use crate::question::Questions;
use crate::question::answer::extremes::{Extreme, ExtremesRow, finish_rows};
use crate::question::answer::grouping::Grouping;
use crate::question::answer::groups::{Groups, Join};
use crate::question::answer::leaders::{Leader, Leaders, Wanted};
use crate::question::answer::partial::PartialAnswer;
use crate::question::answer::reals::{Ranking, rank};
use crate::question::answer::standings::{ExtremesQuery, GROUP, Standings};
use crate::question::error::QuestionError;
use crate::question::extremes::with_per;
use crate::question::limits::{MOST_HELD, MOST_LISTED};
use crate::save::Caveat;
use crate::tree::Tree;
use crate::value::fault::Fault;
use crate::value::{Type, Value};

impl Join for Vec<Row> {
    const MOST_GROUPS: usize = <[Leaders; 2]>::MOST_GROUPS;

    fn join(&mut self, other: Self) -> Result<(), Fault> {
        self.extend(other);
        Ok(())
    }
}

/// The leaders that the runs so far have found.
struct Search<'a> {
    questions: &'a Questions,
    query: ExtremesQuery<'a>,
    grouping: &'a Grouping,
    /// Each is after its group's key.
    found: Vec<(Box<[i64]>, [Leaders; 2])>,
    trees_held: usize,
    caveat: Option<Caveat>,
}

impl Questions {
    /// The rows of [`top`](Self::top), found without going through the trees, and so at far higher orders.
    ///
    /// # Errors
    /// As for [`top`](Self::top) and [`calculate`](Self::calculate).
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let matchings = Expression::parse("maximum_matchings", Kind::Free)?;
    /// let rows = Family::free(34)?.trees()?.ask().calculate_top(&matchings, None, [0, 1], false)?;
    /// let (_, [_, most]) = &rows[0];
    /// assert_eq!((most[0].value.to_f64(), &most[0].ties), (59049.0, &2u8.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[allow(clippy::type_complexity)]
    pub fn calculate_top(
        &self,
        expression: &Expression,
        per: Option<&Expression>,
        top: [usize; 2],
        all_trees: bool,
    ) -> Result<Vec<(Option<Value>, [Vec<Extreme<BigUint>>; 2])>, QuestionError> {
        let (expressions, wanted) = (with_per(expression, per), Wanted { places: top, all_trees });
        expression.check_number()?;
        let planned = self.plan_calculation(&expressions, Goal::Extremes);
        let rows = planned.and_then(|(questions, expressions, calculation)| {
            let query = ExtremesQuery { expressions: &expressions, wanted, shown: &[] };
            questions.calculate_extremes(&calculation, query, &mut Attempt::unlimited())
        });
        let rows = rows.map_err(Failure::into_error)?.into_iter();
        Ok(rows.map(|row| row.into_lists(|ties| ties)).collect())
    }

    /// `calculation` is that of the conditions and the query's expressions.
    pub(crate) fn calculate_extremes(
        &self,
        calculation: &Calculation,
        query: ExtremesQuery,
        attempt: &mut Attempt,
    ) -> Result<Vec<ExtremesRow>, Failure> {
        let grouping = Grouping::new(&query.expressions[GROUP..]);
        let mut search = Search {
            questions: self,
            query,
            grouping: &grouping,
            found: Vec::new(),
            trees_held: 0,
            caveat: None,
        };
        search.both_ends(calculation, attempt)?;
        let mut standings = Standings::new(self, query, &grouping);
        standings.groups.add(search.found)?;
        if self.file.is_some() {
            standings.keep_shown()?;
        }
        self.conclude(search.caveat, &mut |rows| standings.save(rows))?;
        Ok(finish_rows(standings.groups.finish()?, query.wanted, &standings.shown)?)
    }
}

/// A visitor that keeps the first tree, or all.
fn keep_in(trees: &mut Vec<Tree>, all: bool) -> impl FnMut(&[u8]) -> ControlFlow<()> {
    move |weights| {
        trees.push(Tree::from_canonical(weights).to_tree());
        if all { Continue(()) } else { Break(()) }
    }
}

/// Of a group's rows, the one whose double labels the group, as it would after enumeration.
fn with_least_group(rows: &[Row]) -> &Row {
    let double = |row: &Row| row.values.get(GROUP).map_or(0.0, |group| group.estimate().value);
    rows.iter()
        .min_by(|left, right| double(left).total_cmp(&double(right)))
        .expect("a group has a row")
}

impl Search<'_> {
    fn both_ends(
        &mut self,
        calculation: &Calculation,
        attempt: &mut Attempt,
    ) -> Result<(), Failure> {
        let ends = Vec::from_iter((0..2).filter(|&end| self.query.wanted.places[end] > 0));
        if let ([only], true) = (&ends[..], calculation.may_fail_at_one_end()) {
            // This run is only for the error that it may meet.
            let other_end = calculate::Wanted::Extremes { end: [Greater, Less][*only], places: 1 };
            self.questions.run(
                calculation,
                other_end,
                &self.questions.allowance(attempt, 1),
                attempt,
                None,
            )?;
        }
        if !calculation.is_for_one_end() || ends.len() < 2 {
            return self.some_ends(calculation, &ends, attempt);
        }
        let least = match self.some_ends(calculation, &[0], attempt) {
            Err(Failure::Error(error)) => return Err(error.into()),
            least => least,
        };
        match (least, self.some_ends(calculation, &[1], attempt)) {
            (Ok(()), Err(Failure::Obstacle(it))) => {
                Err(Obstacle::OneEnd("--min", it.into()).into())
            }
            (Err(Failure::Obstacle(it)), Ok(())) => {
                Err(Obstacle::OneEnd("--max", it.into()).into())
            }
            (least, greatest) => greatest.and(least),
        }
    }

    /// Finds the leaders of some ends in one run. If it is pruned, there must be only one.
    fn some_ends(
        &mut self,
        calculation: &Calculation,
        ends: &[usize],
        attempt: &mut Attempt,
    ) -> Result<(), Failure> {
        let (questions, places) = (self.questions, self.query.wanted.places);
        let Some(&end) = ends.first() else { return Ok(()) };
        let has_other_run = places[1 - end] > 0 && ends.len() == 1;
        let wanted = calculate::Wanted::Extremes { end: [Less, Greater][end], places: places[end] };
        let budget = questions.allowance(attempt, if has_other_run { 2 } else { 1 });
        let calculated =
            questions.run(calculation, wanted, &budget, attempt, has_other_run.then_some(end))?;
        self.caveat = self.caveat.or(tolerance_caveat(calculation));
        let mut lister = Lister::new(&calculated.archive, &budget);
        for rows in self.by_group(calculated.rows)? {
            let key = self.key(self.grouping, with_least_group(&rows), self.found.len())?;
            let mut both = Leaders::both(self.query.wanted);
            let ranking = self.rank(calculation, &rows, &mut lister)?;
            let mut by_rank = vec![Vec::new(); ranking.classes.len()];
            rows.iter().zip(ranking.ranks).for_each(|(row, rank)| by_rank[rank].push(row));
            for &end in ends {
                for place in 0..places[end].min(by_rank.len()) {
                    let rank = if end == 0 { place } else { by_rank.len() - 1 - place };
                    both[end].add(self.leader(&by_rank[rank], &mut lister)?)?;
                }
            }
            self.found.push((key, both));
        }
        Ok(())
    }

    /// The key of a row's group. `number` must be new to the grouping.
    fn key(&self, grouping: &Grouping, row: &Row, number: usize) -> Result<Box<[i64]>, Obstacle> {
        let key = grouping.key_of(row.values[GROUP..].to_vec(), number);
        key.ok_or(Obstacle::NoValue(Fault::NotAnInteger))
    }

    fn by_group(&mut self, rows: Vec<Row>) -> Result<Vec<Vec<Row>>, Failure> {
        let grouping = Grouping::new(&self.query.expressions[GROUP..]);
        let mut groups = Groups::new(&grouping);
        for (number, row) in rows.into_iter().enumerate() {
            groups.add([(self.key(&grouping, &row, number)?, vec![row])])?;
        }
        let sorted = groups.finish()?;
        self.caveat = self.caveat.or(sorted.caveat);
        Ok(sorted.map(|(_, rows)| rows).collect())
    }

    /// Ranks rows by their first values.
    fn rank(
        &self,
        calculation: &Calculation,
        rows: &[Row],
        lister: &mut Lister,
    ) -> Result<Ranking, Obstacle> {
        let (expression, mut trees) = (&self.query.expressions[0], Vec::new());
        let values = Vec::from_iter(rows.iter().map(|row| row.values[0].clone()));
        if values.iter().any(|value| value.kind() == Type::Rough) {
            return Err(Obstacle::Rough(expression.clone()));
        }
        if !calculation.is_through_function()
            && let Ok(ranking) = rank(&values, false)
        {
            return Ok(ranking);
        }
        // A calculated sum cannot be refined, which a function or a huge or tiny factor may call for. A tree's
        // own value can.
        rows.iter().try_for_each(|row| lister.list(&row.nodes, &mut keep_in(&mut trees, false)))?;
        let values = trees.iter().map(|tree| expression.exact(tree));
        Ok(rank(&values.collect::<Result<Vec<_>, _>>()?, false)?)
    }

    /// The leader for some rows that have one value.
    fn leader(&mut self, rows: &[&Row], lister: &mut Lister) -> Result<Leader, Failure> {
        let ties: BigUint = rows.iter().map(|row| &row.trees).sum();
        let wanted = match usize::try_from(&ties) {
            _ if !self.query.wanted.all_trees => 1,
            Ok(ties) if ties as u64 <= MOST_LISTED => ties,
            _ => return Err(QuestionError::TooManyTies.into()),
        };
        self.trees_held += wanted;
        if self.trees_held > MOST_HELD {
            return Err(QuestionError::TooManyTies.into());
        }
        let (nodes, mut trees) =
            (Vec::from_iter(rows.iter().flat_map(|row| row.nodes.iter().copied())), Vec::new());
        lister.list(&nodes, &mut keep_in(&mut trees, self.query.wanted.all_trees))?;
        if trees.len() != wanted {
            return Err(
                QuestionError::Miscount { found: trees.len().into(), expected: ties }.into()
            );
        }
        // A real has the estimate of its first tree, as it would from enumeration.
        let value = self.query.expressions[0].exact(&trees[0]).map_err(Obstacle::from)?;
        let ties =
            ties.iter_u64_digits().rfold(U256::ZERO, |high, low| high << 64 | U256::from(low));
        Ok(Leader::new(value, ties, trees))
    }
}
