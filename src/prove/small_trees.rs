//! The trees on which every run compares its automata with the plain evaluator.

use super::recipe::Recipe;
use crate::family::Family;
use crate::tree::Tree;

/// All free trees up to this order are compared. There are 201.
pub(super) const LARGEST_SMALL: usize = 10;

pub(super) struct SmallTree {
    pub tree: Tree,
    pub recipe: Recipe,
    pub max_degree: usize,
}

/// By order, and within one in canonical order.
pub(super) fn small_trees() -> Vec<SmallTree> {
    let of_order =
        |order| Family::free(order).and_then(|it| it.trees()).expect("the order is valid").iter();
    let small = |tree: Tree| {
        let degree =
            |vertex| tree.edges().into_iter().filter(|&(u, v)| u == vertex || v == vertex).count();
        let max_degree = (0..tree.order()).map(degree).max().unwrap_or(0);
        SmallTree { recipe: Recipe::of_tree(&tree), max_degree, tree }
    };
    (1..=LARGEST_SMALL).flat_map(of_order).map(small).collect()
}
