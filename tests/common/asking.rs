//! Shorthand for questions.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;

use alltrees::{Expression, Kind, QuestionError, Questions, Tree, Value};

#[track_caller]
pub fn parse(text: &str, kind: Kind) -> Expression {
    Expression::parse(text, kind).unwrap_or_else(|mistake| panic!("{text}: {mistake}"))
}

pub type Table = Vec<(Tree, Vec<Value>)>;

/// The trees that are found, with their values, and what stopped the search early.
pub fn table(questions: &Questions, shown: &[Expression]) -> (Table, Option<QuestionError>) {
    let mut rows = Vec::new();
    let ended = questions.find(shown, |found| {
        rows.push((found.tree.to_tree(), found.values.to_vec()));
        Continue::<Infallible>(())
    });
    (rows, ended.err())
}

/// Equal, or reals within the tolerance.
pub fn alike(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Real(left), Value::Real(right)) => {
            (left - right).abs() <= 1e-12 * left.abs().max(right.abs()).max(1.0)
        }
        _ => left == right,
    }
}
