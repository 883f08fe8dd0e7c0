//! Whether the walk goes inside a first tree, and the endings that it then needs.
//!
//! It can if the rests that follow depend only on the first tree's state, and are few. They may
//! depend on more, since a rest must not outrank the first tree. But a rest whose trees are smaller
//! never does, nor one that starts with a star of the same order, which is the lowest tree.

use std::sync::Arc;

use crate::family::states::State;
use crate::generate::cache::{Cache, forests_of};
use crate::generate::class::Class;
use crate::generate::gap::{Gap, Split};
use crate::generate::suffix::{List, NO_LIST, Recipe};
use crate::generate::table::{Bound, Table};
use crate::tree::MAX_ORDER;

/// Endings as few as this are all worth listing.
const FEW_ENDINGS: usize = 1024;
/// Otherwise a first tree with this many gets a stub: its own run is long enough.
const LONG_RUN: usize = 128;
/// The most pairs of a first tree's state and a rest's that are tried.
const MOST_PAIRS: usize = 1 << 16;

/// The gap under the root of a first tree of `split`, with the rests put in front of the endings.
pub(super) fn inside(
    cache: &Cache,
    gap: &Gap,
    split: &Split,
    table_of: impl FnOnce(&Arc<Class>) -> Arc<Table>,
) -> Option<Arc<Gap>> {
    let (order, size) = (split.order, gap.class.size - split.order);
    let (trees, rests) = (Vec::from_iter(split.states()), &cache.states.layer(size).states);
    let after = |label: usize, slot: usize| gap.list_after(cache, trees[label], rests[slot]);
    if size == 0 {
        return Some(split.children(cache, &gap.suffix, |label| after(label, 0)));
    }
    if trees.len() * rests.len() > MOST_PAIRS {
        return None;
    }
    let ways = ways_to_end(cache, gap, split, &trees);
    let all = ways.iter().sum::<f64>() <= FEW_ENDINGS.min(cache.limits.endings) as f64;
    let is_short = |&label: &usize| ways[label] <= LONG_RUN.min(cache.limits.endings) as f64;
    let mut listed = Vec::from_iter((0..trees.len()).filter(|label| all || is_short(label)));
    let wanted = |slot| listed.iter().any(|&label| after(label, slot) != NO_LIST);
    let class = (!listed.is_empty()).then(|| cache.class(size, wanted))?;
    let siblings = (class.least_untabled > order && class.table_rows <= cache.limits.rests)
        .then(|| table_of(&class))?;

    let (first_row, doubtful) = doubtful_rests(&siblings, order);
    listed.retain(|&label| doubtful.iter().all(|&slot| after(label, slot) == NO_LIST));
    let stubs =
        Vec::from_iter((0..trees.len()).filter(|label| listed.binary_search(label).is_err()));
    // Stubs that may lead nowhere are left to the walk's search for dead ends.
    let leads_on = |&label: &usize| {
        let mut smaller = cache.states.layer(size).up_to(order - 1);
        smaller.any(|rest| gap.list_after(cache, trees[label], rest) != NO_LIST)
    };
    if listed.is_empty() || !stubs.iter().all(leads_on) {
        return None;
    }

    // Labels that are followed by the same endings share a list.
    let (mut recipe, mut list_of) = (Vec::new(), vec![NO_LIST; trees.len()]);
    let (kinds, mut endings) = (siblings.kinds.len(), stubs.len() as f64);
    for &label in &listed {
        let known = recipe.len();
        recipe.extend(siblings.kinds.iter().map(|&slot| after(label, slot)));
        let same = recipe[..known].chunks(kinds).position(|list| *list == recipe[known..]);
        match same {
            Some(_) => recipe.truncate(known),
            None => endings += ways[label],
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

/// For each label: how many rests, with their endings, can follow. Without counts, at most how many.
fn ways_to_end(cache: &Cache, gap: &Gap, split: &Split, trees: &[State]) -> Vec<f64> {
    let size = gap.class.size - split.order;
    let rests = &cache.states.layer(size).states;
    let forests = |slot| match &cache.counts {
        Some(counts) => counts.forests(size, split.order, slot),
        None => forests_of(size) as f64,
    };
    let forests = Vec::from_iter((0..rests.len()).map(forests));
    let ways = |&tree: &State| -> f64 {
        let endings = |&rest| gap.suffix.list(gap.list_after(cache, tree, rest)).len;
        rests
            .iter()
            .map(endings)
            .zip(&forests)
            .map(|(each, forests)| f64::from(each) * forests)
            .sum()
    };
    trees.iter().map(ways).collect()
}

/// The first row of `rests` that outranks no tree of `order`, and the slots of the rows before it
/// that outrank only some.
fn doubtful_rests(rests: &Table, order: usize) -> (usize, Vec<usize>) {
    if rests.rows.width() < order {
        return (0, Vec::new());
    }
    let mut star = [1; MAX_ORDER];
    star[0] = order as u8;
    let (ties, safe) = (rests.ties(order), rests.start(Bound::at_most(&star[..order])));
    let mut kinds = rests.kind_of_row[ties.start..safe].to_vec();
    kinds.sort_unstable();
    kinds.dedup();
    (safe, kinds.into_iter().map(|kind| rests.kinds[usize::from(kind)]).collect())
}
