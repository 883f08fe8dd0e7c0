//! The best labellings of a tree of any order, by a plain dynamic program.

use std::collections::BTreeMap;

use alltrees::BigInt;

/// How many neighbours have each label: 0, 1, or 2 for two or more.
pub type Seen = [u8; 4];

/// The least cost of some labellings, and how many have it.
pub type Best = (i64, BigInt);

fn offer<K: Ord>(table: &mut BTreeMap<K, Best>, key: K, (cost, count): Best) {
    let best = table.entry(key).or_insert((cost, BigInt::ZERO));
    if cost < best.0 {
        *best = (cost, count);
    } else if cost == best.0 {
        best.1 += count;
    }
}

fn with(mut seen: Seen, label: usize) -> Seen {
    seen[label] = 2.min(seen[label] + 1);
    seen
}

/// `next` has each vertex's neighbours, and `costs` each label's cost. Some labelling must obey the rule.
pub fn best(next: &[Vec<usize>], costs: &[i64], rule: fn(usize, Seen) -> bool) -> Best {
    let mut whole = BTreeMap::new();
    for ((label, seen), best) in below(next, costs, rule, 0, None) {
        if rule(label, seen) {
            offer(&mut whole, (), best);
        }
    }
    whole.remove(&()).unwrap()
}

/// The labellings of a subtree that obey the rule below its top, by that vertex's label and its children's.
fn below(
    next: &[Vec<usize>],
    costs: &[i64],
    rule: fn(usize, Seen) -> bool,
    top: usize,
    parent: Option<usize>,
) -> BTreeMap<(usize, Seen), Best> {
    let alone = |(label, &cost)| ((label, [0; 4]), (cost, BigInt::from(1)));
    let mut ways = BTreeMap::from_iter(costs.iter().enumerate().map(alone));
    for &child in next[top].iter().filter(|&&vertex| Some(vertex) != parent) {
        let (subtree, mut joined) = (below(next, costs, rule, child, Some(top)), BTreeMap::new());
        for (&(label, seen), ours) in &ways {
            for (&(child_label, child_seen), theirs) in &subtree {
                if rule(child_label, with(child_seen, label)) {
                    let both = (ours.0 + theirs.0, &ours.1 * &theirs.1);
                    offer(&mut joined, (label, with(seen, child_label)), both);
                }
            }
        }
        ways = joined;
    }
    ways
}
