//! Endless families of trees, made by repeating a part of one. They give the directions in which a hull has no end.
//!
//! A tree's recipe is a binary tree of steps. The steps on the way from one of its nodes up to another can be taken any
//! number of times: hanging a leaf again and again makes stars, and putting a root on top again and again makes paths.

use crate::prove::recipe::Recipe;

/// So many nodes of a recipe are looked at, from the top.
const MOST_NODES: usize = 200;
/// The most steps that are repeated.
const LONGEST: usize = 16;

/// A step of a recipe, with a hole in place of one of its two trees.
#[derive(Clone, Copy)]
struct Hole {
    trees: [usize; 2],
    side: usize,
}

pub(super) struct Pump<'a> {
    recipe: &'a Recipe,
    /// From the top down. The last hole holds the tree that it was made with.
    way: Vec<Hole>,
    /// How many of the last holes are repeated.
    length: usize,
}

pub(super) fn pumps(recipe: &Recipe) -> Vec<Pump<'_>> {
    let (mut ways, mut pumps) = (vec![(recipe.steps.len(), Vec::new())], Vec::new());
    for place in 0..MOST_NODES {
        let Some((tree, way)) = ways.get(place).cloned() else { break };
        pumps.extend((1..=way.len().min(LONGEST)).map(|length| Pump {
            recipe,
            way: way.clone(),
            length,
        }));
        if let Some(step) = tree.checked_sub(1) {
            let trees = recipe.steps[step];
            ways.extend(
                [0, 1].map(|side| (trees[side], [&way[..], &[Hole { trees, side }]].concat())),
            );
        }
    }
    pumps
}

impl Pump<'_> {
    /// The tree with the part so many times over.
    pub fn repeated(&self, times: usize) -> Recipe {
        let (outer, part) = self.way.split_at(self.way.len() - self.length);
        let (mut recipe, last) = (self.recipe.clone(), part[self.length - 1]);
        let holes = part.iter().rev().cycle().take(times * self.length).chain(outer.iter().rev());
        holes.fold(last.trees[last.side], |tree, &Hole { mut trees, side }| {
            trees[side] = tree;
            recipe.hang(trees[0], trees[1])
        });
        recipe
    }
}
