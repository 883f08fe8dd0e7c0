//! A tidy layout in the manner of Reingold and Tilford: one row a level, subtrees pushed together
//! until their outlines are a gap apart, and each parent centred over its children.

use crate::tree::top_trees;

/// Where a vertex goes, and how it is marked.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// The distance from the leftmost vertex, in the units of the gap.
    pub(super) x: usize,
    /// Two centroids share level 0, though the second is the first's child.
    pub(super) level: usize,
    pub(super) parent: Option<usize>,
    pub(super) is_centroid: bool,
}

/// The leftmost and rightmost `x` of each level, from the top down.
type Outline = Vec<(isize, isize)>;

/// Places the vertices of a weight sequence, at least `gap` apart on each level.
pub(super) fn lay_out(weights: &[u8], gap: usize) -> Vec<Vertex> {
    let mut xs = vec![0; weights.len()];
    let outline = place_forest(weights, gap as isize, &mut xs);
    let left = outline.iter().map(|&(left, _)| left).min().unwrap_or(0);

    let order = weights.len();
    let mut vertices: Vec<Vertex> = xs
        .iter()
        .map(|x| Vertex { x: x.abs_diff(left), level: 0, parent: None, is_centroid: false })
        .collect();
    for (vertex, &weight) in weights.iter().enumerate() {
        let weight = usize::from(weight);
        let mut child = vertex + 1;
        let mut largest_branch = order - weight;
        for branch in top_trees(&weights[child..vertex + weight]) {
            vertices[child].parent = Some(vertex);
            vertices[child].level = vertices[vertex].level + 1;
            largest_branch = largest_branch.max(branch.len());
            child += branch.len();
        }
        vertices[vertex].is_centroid = 2 * largest_branch <= order;
    }
    if let Some(second_centroid) = vertices.get_mut(usize::from(weights[0])) {
        second_centroid.parent = Some(0);
    }
    vertices
}

/// Sets the `xs` of trees that stand side by side, with their roots centred on 0.
fn place_forest(forest: &[u8], gap: isize, xs: &mut [isize]) -> Outline {
    let mut outline = Outline::new();
    let mut root = 0;
    for tree in top_trees(forest) {
        let tree_xs = &mut xs[root..root + tree.len()];
        let mut own = place_forest(&tree[1..], gap, &mut tree_xs[1..]);
        own.insert(0, (0, 0));
        let overlaps = outline.iter().zip(&own).map(|(placed, own)| placed.1 + gap - own.0);
        let distance = overlaps.max().unwrap_or(0);
        shift(tree_xs, &mut own, distance);
        for (level, (left, right)) in own.into_iter().enumerate() {
            match outline.get_mut(level) {
                Some(placed) => placed.1 = right,
                None => outline.push((left, right)),
            }
        }
        root += tree.len();
    }
    let centre = outline.first().map_or(0, |&(left, right)| (left + right) / 2);
    shift(xs, &mut outline, -centre);
    outline
}

fn shift(xs: &mut [isize], outline: &mut Outline, distance: isize) {
    let sides = outline.iter_mut().flat_map(|(left, right)| [left, right]);
    xs.iter_mut().chain(sides).for_each(|x| *x += distance);
}
