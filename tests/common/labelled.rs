//! Labelled trees as parent arrays, and their canonical form straight from its definition.

use std::collections::BTreeSet;

use alltrees::Kind;
use rand::Rng;
use rand::seq::SliceRandom;

pub type Parents = Vec<Option<usize>>;

/// A tree rooted at vertex 0 and otherwise labelled at random. Shapes run from paths to stars.
pub fn random_tree(rng: &mut impl Rng, order: usize) -> Parents {
    let mut labels: Vec<usize> = (0..order).collect();
    labels[1..].shuffle(rng);
    let reach = [1, 2, 4, order][rng.random_range(0..4)];
    let is_bushy = rng.random_bool(0.2);
    let mut parents = vec![None; order];
    for vertex in 1..order {
        let pick = rng.random_range(0..reach.min(vertex));
        parents[labels[vertex]] = Some(labels[if is_bushy { pick } else { vertex - 1 - pick }]);
    }
    parents
}

/// The same rooted tree with all its labels shuffled, the root's too.
pub fn relabelled(rng: &mut impl Rng, parents: &Parents) -> Parents {
    let mut labels: Vec<usize> = (0..parents.len()).collect();
    labels.shuffle(rng);
    let mut shuffled = parents.clone();
    for (vertex, parent) in parents.iter().enumerate() {
        shuffled[labels[vertex]] = parent.map(|parent| labels[parent]);
    }
    shuffled
}

/// The same free tree, hung from `root`.
pub fn rerooted(parents: &Parents, root: usize) -> Parents {
    let mut turned = parents.clone();
    let (mut vertex, mut below) = (Some(root), None);
    while let Some(current) = vertex {
        turned[current] = below;
        (vertex, below) = (parents[current], vertex);
    }
    turned
}

pub fn edges_of(parents: &Parents) -> Vec<(usize, usize)> {
    parents.iter().enumerate().filter_map(|(child, &parent)| Some((parent?, child))).collect()
}

/// The vertices whose removal leaves no part with more than half the vertices.
pub fn centroids(parents: &Parents) -> Vec<usize> {
    let neighbours = neighbours(parents);
    let is_centroid = |&vertex: &usize| {
        let is_small = |&next| 2 * branch_order(&neighbours, next, vertex) <= parents.len();
        neighbours[vertex].iter().all(is_small)
    };
    (0..parents.len()).filter(is_centroid).collect()
}

pub fn canonical_weights(kind: Kind, parents: &Parents) -> Vec<u8> {
    let neighbours = neighbours(parents);
    if kind == Kind::Rooted {
        let root = parents.iter().position(Option::is_none).expect("a tree has a root");
        return sequence(&neighbours, root, root);
    }
    match centroids(parents)[..] {
        [centroid] => sequence(&neighbours, centroid, centroid),
        [a, b] => {
            let (a, b) = (sequence(&neighbours, a, b), sequence(&neighbours, b, a));
            if a >= b { [a, b].concat() } else { [b, a].concat() }
        }
        _ => panic!("a tree has one centroid or two"),
    }
}

/// The canonical sequences of orders 1 to `max_order`, found by adding a leaf in every way.
pub fn every_tree(kind: Kind, max_order: usize) -> Vec<Vec<u8>> {
    let mut trees = vec![vec![1]];
    let mut smaller = 0..1;
    for order in 2..=max_order {
        let mut grown = BTreeSet::new();
        for weights in &trees[smaller.clone()] {
            for parent in 0..order - 1 {
                let mut parents = super::plain::parents_of(weights);
                parents.push(Some(parent));
                grown.insert(canonical_weights(kind, &parents));
            }
        }
        trees.extend(grown.into_iter().rev());
        smaller = smaller.end..trees.len();
    }
    trees
}

pub fn neighbours(parents: &Parents) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); parents.len()];
    for (a, b) in edges_of(parents) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    neighbours
}

fn branch_order(neighbours: &[Vec<usize>], vertex: usize, from: usize) -> usize {
    let onward = neighbours[vertex].iter().filter(|&&next| next != from);
    1 + onward.map(|&next| branch_order(neighbours, next, vertex)).sum::<usize>()
}

fn sequence(neighbours: &[Vec<usize>], vertex: usize, from: usize) -> Vec<u8> {
    let onward = neighbours[vertex].iter().filter(|&&next| next != from);
    let mut children: Vec<_> = onward.map(|&next| sequence(neighbours, next, vertex)).collect();
    children.sort_by(|a, b| b.cmp(a));
    let below = children.concat();
    [vec![below.len() as u8 + 1], below].concat()
}
