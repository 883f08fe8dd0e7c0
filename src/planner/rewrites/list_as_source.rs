//! The conditions that can be calculated give a list of trees, and the whole question is then asked of just those.
//!
//! `tally degrees --where 'wiener == 9000'` cannot be calculated, since `degrees` cannot. But the trees with that
//! Wiener index can be listed, and may be few.

use crate::planner::query::Query;
use crate::quick_path::QuickPath;

/// The queries whose matches could be the list, the narrowest first. The second leaves out the condition on a sum of
/// reals, which can be calculated only near an extreme.
pub fn candidates(query: &Query) -> Vec<Query> {
    let mut candidates =
        Vec::from_iter([true, false].into_iter().filter_map(|it| of_conditions(query, it)));
    candidates.dedup_by_key(|list| list.conditions.len());
    candidates
}

fn of_conditions(query: &Query, takes_real_sum: bool) -> Option<Query> {
    let (order, mut list) = (
        query.order(),
        Query { conditions: Vec::new(), where_conditions: 0, outputs: Vec::new(), ..query.clone() },
    );
    let mut real_sum = None;
    for (place, condition) in query.conditions.iter().enumerate() {
        let mut hard = condition.invariants().filter(|it| it.summaries(order).is_err());
        let is_calculable = hard.all(|it| {
            takes_real_sum
                && it.scored_summaries(order).is_ok()
                && *real_sum.get_or_insert(it.text()) == it.text()
        });
        if is_calculable && condition.invariants().next().is_some() {
            list.conditions.push(condition.clone());
            list.hides_where_matches |= place >= query.where_conditions;
            list.where_conditions += usize::from(place < query.where_conditions);
        } else if !condition.is_total(order) {
            // A later condition would keep this one from being evaluated.
            break;
        }
    }
    (!list.conditions.is_empty() && QuickPath::CalculatedList.is_on()).then_some(list)
}
