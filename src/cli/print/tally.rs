//! Printing a tally.

use super::Printer;
use super::writer::values_json;
use crate::cli::failure::Outcome;
use crate::{BigUint, Expression, Value};

impl Printer {
    pub(super) fn tally(&mut self, rows: impl Iterator<Item = (Vec<Value>, BigUint)>) -> Outcome {
        let json = self.request.output.json;
        if json {
            self.writer.open_list(&self.object, "rows")?;
        } else if self.is_first_order() {
            self.writer.heading(
                self.outputs.iter().map(Expression::to_string).chain(["trees".to_owned()]),
            )?;
        }
        for (values, trees) in rows {
            self.chart.iter_mut().for_each(|chart| chart.add_count(self.order, &values, &trees));
            match json {
                true => self.writer.item(format_args!(
                    r#"{{"count":"{trees}","values":{}}}"#,
                    values_json(&values)
                ))?,
                false => self
                    .writer
                    .row(&self.order, values.iter().chain([&Value::Integer(trees.into())]))?,
            }
        }
        if json { self.writer.close_list() } else { Ok(()) }
    }
}
