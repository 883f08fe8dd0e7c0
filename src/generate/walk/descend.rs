//! Whether the walk descends into a first tree, and the endings that the descent needs.
//!
//! The walk can descend if the rests are few, and depend only on the first tree's state. In general they
//! depend on the whole first tree, since a rest must not outrank it. But a rest of smaller trees never
//! outranks the first tree. Nor does a rest that starts with the star of the same order, since the star is
//! the lowest tree. After a first tree of order 3, the rests `3 1 1`, `2 1 1` and `1 1 1` are always
//! allowed, and only `3 2 1` may outrank.

use std::sync::Arc;

use crate::family::states::State;
use crate::generate::cache::{Cache, forests_of};
use crate::generate::class::Class;
use crate::generate::gap::{Gap, Split};
use crate::generate::suffix::{List, NO_LIST, Recipe};
use crate::generate::table::{Bound, Table};
use crate::tree::MAX_ORDER;

/// If a split has at most this many endings in all, every one is listed.
const FEW_ENDINGS: usize = 1024;
/// Otherwise, a first tree with more endings than this gets a stub, since those endings make a long enough
/// run by themselves.
const LONG_RUN: usize = 128;
/// The walk does not descend if there are more pairs than this of a first tree's state and a rest's state.
const MOST_STATE_PAIRS: usize = 1 << 16;

/// The gap under the root of a first tree of `split`. Each ending of the new gap is a rest, followed by an
/// ending of `gap`. `None` if the walk cannot descend, or if the endings would be too many.
pub(super) fn descend_into_first_tree(
    cache: &Cache,
    gap: &Gap,
    split: &Split,
    table_of: impl FnOnce(&Arc<Class>) -> Arc<Table>,
) -> Option<Arc<Gap>> {
    let (order, size) = (split.order, gap.class.size - split.order);
    let (trees, rests) = (Vec::from_iter(split.states()), &cache.states.layer(size).states);
    let list_after = |label: usize, slot: usize| gap.list_after(cache, trees[label], rests[slot]);
    if size == 0 {
        return Some(split.children(cache, &gap.suffix, |label| list_after(label, 0)));
    }
    if trees.len() * rests.len() > MOST_STATE_PAIRS {
        return None;
    }
    let completions = count_completions(cache, gap, split, &trees);
    let lists_all = completions.iter().sum::<f64>() <= FEW_ENDINGS.min(cache.limits.endings) as f64;
    let is_short = |&label: &usize| completions[label] <= LONG_RUN.min(cache.limits.endings) as f64;
    let mut listed = Vec::from_iter((0..trees.len()).filter(|label| lists_all || is_short(label)));
    let wanted = |slot| listed.iter().any(|&label| list_after(label, slot) != NO_LIST);
    let class = (!listed.is_empty()).then(|| cache.class(size, wanted))?;
    let siblings = (class.least_untabled > order && class.table_rows <= cache.limits.rests)
        .then(|| table_of(&class))?;

    let (first_row, may_outrank) = rests_that_may_outrank(&siblings, order);
    listed.retain(|&label| may_outrank.iter().all(|&slot| list_after(label, slot) == NO_LIST));
    let stubs =
        Vec::from_iter((0..trees.len()).filter(|label| listed.binary_search(label).is_err()));
    // Stubs that may lead nowhere are left to the walk's search for dead ends.
    let has_completion = |&label: &usize| {
        let mut smaller = cache.states.layer(size).up_to(order - 1);
        smaller.any(|rest| gap.list_after(cache, trees[label], rest) != NO_LIST)
    };
    if listed.is_empty() || !stubs.iter().all(has_completion) {
        return None;
    }

    // Labels that are followed by the same endings share a list.
    let (mut recipe, mut list_of) = (Vec::new(), vec![NO_LIST; trees.len()]);
    let (kinds, mut endings) = (siblings.kinds.len(), stubs.len() as f64);
    for &label in &listed {
        let known = recipe.len();
        recipe.extend(siblings.kinds.iter().map(|&slot| list_after(label, slot)));
        let same = recipe[..known].chunks(kinds).position(|list| *list == recipe[known..]);
        match same {
            Some(_) => recipe.truncate(known),
            None => endings += completions[label],
        }
        list_of[label] = same.unwrap_or(known / kinds) as List;
    }
    if endings > cache.limits.suffix as f64 {
        return None;
    }
    (recipe.len() / kinds..).zip(&stubs).for_each(|(list, &label)| list_of[label] = list as List);
    let stubs = stubs.into_iter().map(|label| label as List).collect();
    let suffix = cache.suffix(&siblings, &gap.suffix, Recipe { first_row, lists: recipe, stubs });
    Some(split.children(cache, &suffix, |label| list_of[label]))
}

/// For each label, how many pairs of a rest and an ending can follow the first tree. If the cache has no
/// counts, this is an upper bound.
fn count_completions(cache: &Cache, gap: &Gap, split: &Split, trees: &[State]) -> Vec<f64> {
    let size = gap.class.size - split.order;
    let rests = &cache.states.layer(size).states;
    let forests = |slot| match &cache.counts {
        Some(counts) => counts.forests(size, split.order, slot),
        None => forests_of(size) as f64,
    };
    let forests = Vec::from_iter((0..rests.len()).map(forests));
    let completions = |&tree: &State| -> f64 {
        let endings = |&rest| gap.suffix.list(gap.list_after(cache, tree, rest)).len;
        rests
            .iter()
            .map(endings)
            .zip(&forests)
            .map(|(each, forests)| f64::from(each) * forests)
            .sum()
    };
    trees.iter().map(completions).collect()
}

/// Finds the rests that outrank some first trees of `order`, but not all. Returns the first row after them,
/// from which on no rest outranks any such tree, and the slots of their states.
fn rests_that_may_outrank(rests: &Table, order: usize) -> (usize, Vec<usize>) {
    if rests.rows.width() < order {
        return (0, Vec::new());
    }
    let mut star = [1; MAX_ORDER];
    star[0] = order as u8;
    let (ties, first_safe_row) = (rests.ties(order), rests.start(Bound::at_most(&star[..order])));
    let mut kinds = rests.kind_of_row[ties.start..first_safe_row].to_vec();
    kinds.sort_unstable();
    kinds.dedup();
    (first_safe_row, kinds.into_iter().map(|kind| rests.kinds[usize::from(kind)]).collect())
}
