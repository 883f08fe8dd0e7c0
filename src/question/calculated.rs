//! A tally by [calculation](crate::calculate), sorted and saved as an enumerated one is.

use num_bigint::BigUint;

use super::Questions;
use super::checkpoint::PartialAnswer;
use super::error::QuestionError;
use super::grouping::Grouping;
use super::groups::{Groups, Join, SortedGroups};
use crate::calculate::budget::Allowance;
use crate::calculate::{Calculated, Calculation, Obstacle};
use crate::error::Error;
use crate::expression::Expression;
use crate::save::Part;
use crate::tree::Kind;
use crate::value::Value;
use crate::value::fault::Fault;

impl Join for BigUint {
    const MOST_GROUPS: usize = u64::MOST_GROUPS;

    fn join(&mut self, other: Self) -> Result<(), Fault> {
        *self += other;
        Ok(())
    }
}

impl From<Obstacle> for QuestionError {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::Stopped => Self::Stopped,
            _ => Self::NotCalculable { reason: obstacle.to_string() },
        }
    }
}

impl Questions {
    /// The rows of [`tally`](Self::tally), found without forming any tree, and so at far higher orders.
    /// With no expressions there is one row, for all the trees that are kept, unless none is.
    ///
    /// # Errors
    /// [`QuestionError::NotCalculable`] if the trees are only part of a family, if an expression has no
    /// value for one or needs each tree formed, or if the work would take over 4 GiB or half of the memory.
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let perfect = Expression::parse("2 * matching == n", Kind::Free)?;
    /// let rows = Vec::from_iter(Family::free(54)?.trees()?.ask().only(&perfect).calculate(&[])?);
    /// assert_eq!(rows[0].1.to_string(), "5990376960443432");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn calculate(
        &self,
        expressions: &[Expression],
    ) -> Result<impl ExactSizeIterator<Item = (Vec<Value>, BigUint)> + use<>, QuestionError> {
        self.calculate_within(expressions, &|_| u64::MAX)
    }

    /// `most_steps` gets the number of trees. If the file, if any, has a calculated answer, that is given.
    pub(crate) fn calculate_within(
        &self,
        expressions: &[Expression],
        most_steps: &dyn Fn(&BigUint) -> u64,
    ) -> Result<SortedGroups<BigUint>, QuestionError> {
        let (grouping, family) = (Grouping::new(expressions), self.trees.family());
        let mut groups = Groups::<BigUint>::new(&grouping);
        let whole = |total: BigUint| Part::new(family.order(), BigUint::ZERO..total.clone(), total);
        if let Some(file) = self.file.as_ref().filter(|it| it.is_calculated(family.order())) {
            let mut part = whole(family.count()?);
            file.restore(&mut part, &mut |row| groups.restore(row))?;
            self.watch.iter().for_each(|watch| watch.note(!part.no_tree_meets_where));
            return groups.finish();
        }
        let Calculated { rows, total, conditions_met } = self.run(expressions, most_steps)?;
        for (number, (values, trees)) in rows.into_iter().enumerate() {
            let key =
                grouping.key_of(values, number).ok_or(Obstacle::NoValue(Fault::NotAnInteger))?;
            groups.add([(key, trees)])?;
        }
        self.watch.iter().for_each(|watch| watch.note(conditions_met >= watch.conditions));
        if let Some(file) = &self.file {
            let mut part = whole(total.clone());
            part.advance(total, std::iter::empty());
            (part.calculated, part.no_tree_meets_where) = (true, self.unmet_watch().is_some());
            file.save(&part, &mut |rows| groups.save(rows))?;
        }
        groups.finish()
    }

    /// Calculates, and checks that the result is for just as many trees as the family has.
    fn run(
        &self,
        expressions: &[Expression],
        most_steps: &dyn Fn(&BigUint) -> u64,
    ) -> Result<Calculated, QuestionError> {
        let family = self.trees.family();
        self.conditions.iter().try_for_each(Expression::check_number)?;
        self.conditions
            .iter()
            .chain(expressions)
            .try_for_each(|it| it.check_order(family.order()))?;
        let calculation = Calculation::new(&self.conditions, expressions, family.order())?;
        if calculation.needs_root() && family.kind() == Kind::Free {
            return Err(Error::NeedsRoot { filter: "height" }.into());
        }
        let expected = family.count().map_err(|_| Obstacle::Family)?;
        if self.trees.count()? != expected {
            return Err(Obstacle::Selection.into());
        }
        let budget = Allowance::new(most_steps(&expected), self.stop.as_deref());
        let calculated = calculation.run(family.states().map_err(Error::from)?, &budget)?;
        match calculated.total == expected {
            true => Ok(calculated),
            false => Err(QuestionError::Miscount { found: calculated.total, expected }),
        }
    }
}
