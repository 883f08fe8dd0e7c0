//! Printing extremes.

use serde_json::Value as Json;

use super::Printer;
use super::writer::{tree_text, value_json, values_json};
use crate::cli::failure::Outcome;
use crate::question::answer::extremes::ExtremesRow;
use crate::request::{Ask, ExtremesOptions};
use crate::{BigUint, Expression, Extreme, Value};

const ENDS: [&str; 2] = ["min", "max"];

/// Adds to a JSON object the options that change the shape of its rows, if they were given.
pub(super) fn describe(options: &ExtremesOptions, object: &mut Json) {
    if let Some(top) = options.top {
        object["top"] = top.into();
    }
    if options.all {
        object["all"] = true.into();
    }
    if !options.show.is_empty() {
        object["show"] = options.show.clone().into();
    }
}

impl Printer {
    pub(super) fn extremes(&mut self, rows: &[ExtremesRow]) -> Outcome {
        let Ask::Extremes { options, .. } = self.request.question.ask.clone() else {
            unreachable!("an answer is of its question's kind")
        };
        if let Some(chart) = &mut self.chart {
            rows.iter().for_each(|row| chart.add_bounds(self.order, row));
        }
        if self.request.output.json {
            return self.extremes_as_json(rows, &options);
        }
        if self.is_first_order() {
            let tree = if options.all { "tree" } else { "first" };
            let columns = ["end", &self.outputs[0].to_string(), "trees", tree].map(String::from);
            let group = self.outputs[1..].iter().map(Expression::to_string);
            self.writer.heading(group.chain(columns).chain(options.show))?;
        }
        for ExtremesRow { group, ends } in rows {
            for (name, lines) in ENDS.into_iter().zip(ends) {
                for (Extreme { value, ties, tree }, shown) in lines {
                    let tree = tree_text(tree, self.request.output.format)?;
                    let columns = [name.to_owned(), value.to_string(), ties.to_string(), tree];
                    let columns = group.iter().map(Value::to_string).chain(columns);
                    self.writer
                        .row(&self.order, columns.chain(shown.iter().map(Value::to_string)))?;
                }
            }
        }
        Ok(())
    }

    fn extremes_as_json(&mut self, rows: &[ExtremesRow], options: &ExtremesOptions) -> Outcome {
        let format = self.request.output.format;
        let line = |(Extreme { value, ties, tree }, shown): &(Extreme<BigUint>, Vec<Value>)| {
            let (tree, value) = (Json::from(tree_text(tree, format)?), value_json(value));
            let shown = match shown.is_empty() {
                true => String::new(),
                false => format!(r#","values":{}"#, values_json(shown)),
            };
            Ok(format!(r#"{{"count":"{ties}","tree":{tree},"value":{value}{shown}}}"#))
        };
        let are_lists = options.top.is_some() || options.all;
        self.writer.open_list(&self.object, "rows")?;
        for ExtremesRow { group, ends } in rows {
            let mut fields = String::new();
            for (name, lines) in ENDS.into_iter().zip(ends).rev().filter(|it| !it.1.is_empty()) {
                let lines = lines.iter().map(line).collect::<Outcome<Vec<_>>>()?.join(",");
                fields += &match are_lists {
                    true => format!(r#""{name}":[{lines}],"#),
                    false => format!(r#""{name}":{lines},"#),
                };
            }
            let per = group.as_ref().map_or_else(|| "null".to_owned(), value_json);
            self.writer.item(format_args!(r#"{{{fields}"per":{per}}}"#))?;
        }
        self.writer.close_list()
    }
}
