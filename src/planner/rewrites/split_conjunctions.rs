//! `a and b` becomes the two conditions `a` and `b`. Either way, `b` is evaluated only where `a` holds.

use crate::expression::Expression;
use crate::planner::query::Query;

pub fn apply(query: &mut Query) {
    let split = Vec::from_iter(query.conditions.iter().map(Expression::conjuncts));
    query.where_conditions = split[..query.where_conditions].iter().map(Vec::len).sum();
    query.conditions = split.concat();
}
