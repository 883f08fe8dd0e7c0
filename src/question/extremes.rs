//! The least and the greatest value, of all trees or for each value of another expression.

use std::convert::Infallible;
use std::io;
use std::ops::ControlFlow::Continue;

use super::Questions;
use super::cell::{self, Cell};
use super::collect::{Collector, Row, Table};
use super::error::QuestionError;
use super::groups::{Groups, Join, Rows, hand_on};
use super::keeper::Answer;
use super::key::{self, Word};
use super::record::{Extreme, Record};
use super::scan::Scan;
use crate::expression::{Expression, bounds, count};
use crate::family::Family;
use crate::save;
use crate::value::{Type, Value};

/// The groups that are small integers, below this, can be found without hashing.
const SMALL_GROUPS: usize = 4096;
const ENDS: [&str; 2] = ["min", "max"];

impl Join for [Record; 2] {
    const MOST_ROWS: usize = 1_000_000;

    fn join(&mut self, other: Self) {
        self.iter_mut().zip(other).for_each(|(record, other)| record.join(other.ties));
    }
}

struct Records<'a> {
    groups: Groups<[Record; 2]>,
    kind: Type,
    family: &'a Family,
}

/// A row is the group if there are groups, the end, a value, its number of trees, and the first of them.
impl Answer for Records<'_> {
    fn save(&self, rows: &mut save::Rows) -> io::Result<()> {
        for (group, records) in self.groups.iter() {
            for (end, record) in ENDS.iter().zip(records) {
                for Extreme { value, ties, tree } in &record.ties {
                    let cells = [
                        end.to_string(),
                        Cell(value).to_string(),
                        ties.to_string(),
                        tree.to_string(),
                    ];
                    rows.push(group.iter().map(|value| Cell(value).to_string()).chain(cells))?;
                }
            }
        }
        Ok(())
    }

    fn restore(&mut self, row: &[&str]) -> Result<bool, QuestionError> {
        let [group @ .., end, value, ties, tree] = row else { return Ok(false) };
        let (kind, family) = (self.kind, self.family);
        let records = || {
            let (value, tree) = (cell::value(value, kind)?, cell::tree(tree, family)?);
            let (mut records, ties) = (Record::both(), ties.parse().ok()?);
            records[ENDS.iter().position(|known| known == end)?].join([Extreme {
                value,
                ties,
                tree,
            }]);
            Some(records)
        };
        self.groups.add_saved(group, records())
    }
}

struct Recorder {
    kind: Type,
    /// That of the expression to group by.
    per: Option<Type>,
    rows: Rows<[Record; 2]>,
    /// For small groups: values strictly between these two are of no interest.
    dull: Vec<[f64; 2]>,
}

fn records<'r>(rows: &'r mut Rows<[Record; 2]>, group: &[Word]) -> &'r mut [Record; 2] {
    if !rows.contains_key(group) {
        rows.insert(group.into(), Record::both());
    }
    rows.get_mut(group).expect("it is there now")
}

impl Recorder {
    fn whole_block(&mut self, table: &Table) -> bool {
        let (values, records) = (table.numbers(0), records(&mut self.rows, &[]));
        let (ends, mut ties) = (bounds(values, table.rows), [0; 2]);
        for ((record, end), ties) in records.iter().zip(ends).zip(&mut ties) {
            if record.may_want(end) {
                *ties = count(values, table.rows, |value| value == end);
                let (sign, reach) =
                    (record.sign(), record.sign() * record.reach_of(end, self.kind));
                if self.kind == Type::Real
                    && count(values, table.rows, |value| sign * value <= reach) > *ties
                {
                    return false;
                }
            }
        }
        for ((record, end), ties) in
            records.iter_mut().zip(ends).zip(ties).filter(|&(_, ties)| ties > 0)
        {
            record.offer_quick(self.kind, end, ties as u64, || {
                let mut rows = Vec::new();
                table.each(|row| rows.extend((values[row] == end).then_some(row)));
                let first = rows.into_iter().min_by_key(|&row| table.batch.block.locate(row));
                table.batch.tree(first.expect("some row has the value"))
            });
        }
        true
    }

    fn grouped_block(&mut self, table: &Table) {
        let (values, groups, mut rows) = (table.numbers(0), table.numbers(1), Vec::new());
        table.each(|row| match self.dull.get(groups[row] as isize as usize) {
            Some(&[low, high]) if low < values[row] && values[row] < high => {}
            _ => rows.push(row),
        });
        rows.sort_by_cached_key(|&row| table.batch.block.locate(row));
        for row in rows {
            let records = records(&mut self.rows, &[key::word(groups[row])]);
            for record in records.iter_mut() {
                record.offer_quick(self.kind, values[row], 1, || table.batch.tree(row));
            }
            if let Some(dull) = self.dull.get_mut(groups[row] as isize as usize) {
                *dull = records.each_ref().map(Record::reach);
            }
        }
    }
}

impl Collector for Recorder {
    type Part = Rows<[Record; 2]>;

    fn block(&mut self, table: &Table) -> bool {
        match self.per {
            None => return self.whole_block(table),
            Some(Type::Integer) => self.grouped_block(table),
            Some(_) => return false,
        }
        true
    }

    fn tree(&mut self, row: Row, _: &mut Self::Part) {
        let (quick, group) = (key::only(row.output(0)), &row.key[row.output(0).len()..]);
        for record in records(&mut self.rows, group) {
            match quick.is_nan() {
                true => record.offer(key::pop(&mut row.output(0), self.kind), 1, || row.tree()),
                false => record.offer_quick(self.kind, quick, 1, || row.tree()),
            }
        }
    }

    fn end_unit(&mut self, part: &mut Self::Part) {
        hand_on(&mut self.rows, part);
    }
}

impl Questions {
    /// The least and the greatest value, or `None` without trees. See [`Questions`] for an example.
    ///
    /// # Errors
    /// If the expression is a sequence, or has no value for a tree.
    pub fn extremes(&self, expression: &Expression) -> Result<Option<[Extreme; 2]>, QuestionError> {
        Ok(self.records(std::slice::from_ref(expression))?.next().map(|(_, extremes)| extremes))
    }

    /// The same for each value of `per` that occurs, ascending.
    ///
    /// # Errors
    /// Also if `per` is a real that is not rounded, or has over a million values.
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
        let rows = self.records(&[expression.clone(), per.clone()])?;
        Ok(rows.map(|(mut group, extremes)| (group.remove(0), extremes)).collect())
    }

    /// Of the first expression, by the second if there is one.
    fn records(
        &self,
        expressions: &[Expression],
    ) -> Result<impl Iterator<Item = (Vec<Value>, [Extreme; 2])> + use<>, QuestionError> {
        expressions[0].check_number()?;
        let scan = Scan::new(self, expressions, 1..expressions.len())?;
        let (kind, per) = (expressions[0].kind(), expressions.get(1).map(Expression::kind));
        let start = || Recorder {
            kind,
            per,
            rows: Rows::default(),
            dull: vec![[0.0; 2]; per.map_or(0, |_| SMALL_GROUPS)],
        };
        let mut answer = Records { groups: Groups::new(per), kind, family: self.trees.family() };
        self.keeper(&mut answer)?.finish(&mut answer, |Records { groups, .. }, segment| {
            let ended = scan.collect(segment, u64::MAX, start, |part| {
                groups.add(std::mem::take(part)).map(Continue::<Infallible>)
            })?;
            ended.workers.into_iter().try_for_each(|worker| groups.add(worker.rows))?;
            Ok((ended.trees, ended.is_last))
        })?;
        let rows = answer.groups.finish();
        Ok(rows
            .filter_map(|(group, [least, most])| Some((group, [least.finish()?, most.finish()?]))))
    }
}
