//! Printing extremes.

use serde_json::Value as Json;

use super::Printer;
use super::writer::{tree_text, value_json};
use crate::cli::failure::Outcome;
use crate::question::extremes::ExtremesRow;
use crate::{Expression, Extreme, Value};

impl Printer {
    pub(super) fn extremes(&mut self, rows: &[ExtremesRow]) -> Outcome {
        for (group, ends) in rows {
            self.chart
                .iter_mut()
                .for_each(|chart| chart.add_bounds(self.order, group.as_ref(), ends));
        }
        if self.request.output.json {
            return self.extremes_as_json(rows);
        }
        if self.is_first_order() {
            let columns = ["end", &self.outputs[0].to_string(), "trees", "first"].map(String::from);
            self.writer
                .heading(self.outputs[1..].iter().map(Expression::to_string).chain(columns))?;
        }
        for (group, ends) in rows {
            for (name, Extreme { value, ties, tree }) in ["min", "max"].into_iter().zip(ends) {
                let tree = tree_text(tree, self.request.output.format)?;
                let columns = [name.to_owned(), value.to_string(), ties.to_string(), tree];
                self.writer.row(&self.order, group.iter().map(Value::to_string).chain(columns))?;
            }
        }
        Ok(())
    }

    fn extremes_as_json(&mut self, rows: &[ExtremesRow]) -> Outcome {
        let format = self.request.output.format;
        let end = |Extreme { value, ties, tree }: &Extreme| -> Outcome<String> {
            let (tree, value) = (Json::from(tree_text(tree, format)?), value_json(value));
            Ok(format!(r#"{{"count":"{ties}","tree":{tree},"value":{value}}}"#))
        };
        self.writer.open_list(&self.object, "rows")?;
        for (group, [least, most]) in rows {
            let per = group.as_ref().map_or_else(|| "null".to_owned(), value_json);
            self.writer.item(format_args!(
                r#"{{"max":{},"min":{},"per":{per}}}"#,
                end(most)?,
                end(least)?
            ))?;
        }
        self.writer.close_list()
    }
}
