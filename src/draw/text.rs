//! One tree as box-drawing characters.

use super::layout::{Vertex, lay_out};
use crate::tree::{Kind, Tree};

/// Columns from one vertex to the next: the least that leaves a space between them.
const GAP: usize = 2;

/// The tree as lines of text under its weight sequence, each ending in a newline.
///
/// Centroids are filled and other vertices hollow. The root of a rooted tree is square.
///
/// ```
/// use alltrees::{Kind, Tree, draw_text};
/// let tree = Tree::from_weights(Kind::Free, &[3, 2, 1, 3, 1, 1])?;
/// let picture = "\
/// 3 2 1 3 1 1
/// ●──●
/// │ ┌┴┐
/// ○ ○ ○
/// │
/// ○
/// ";
/// assert_eq!(draw_text(&tree, Kind::Free), picture);
/// # Ok::<(), alltrees::InvalidTree>(())
/// ```
pub fn draw_text<W: AsRef<[u8]>>(tree: &Tree<W>, kind: Kind) -> String {
    let vertices = lay_out(tree.weights(), GAP);
    let width = vertices.iter().map(|vertex| vertex.x + 1).max().unwrap_or(0);
    let height = vertices.iter().map(|vertex| 2 * vertex.level + 1).max().unwrap_or(0);
    let mut rows = vec![vec![' '; width]; height];
    for (number, vertex) in vertices.iter().enumerate() {
        let is_root = number == 0 && kind == Kind::Rooted;
        rows[2 * vertex.level][vertex.x] = match (is_root, vertex.is_centroid) {
            (true, true) => '■',
            (true, false) => '□',
            (false, true) => '●',
            (false, false) => '○',
        };
        let children = vertices.iter().filter(|child| child.parent == Some(number));
        let (beside, below): (Vec<&Vertex>, _) =
            children.partition(|child| child.level == vertex.level);
        if let [second_centroid] = beside[..] {
            rows[0][vertex.x + 1..second_centroid.x].fill('─');
        }
        if let (Some(first), Some(last)) = (below.first(), below.last()) {
            for (x, cell) in (first.x..).zip(&mut rows[2 * vertex.level + 1][first.x..=last.x]) {
                let down = below.iter().any(|child| child.x == x);
                *cell = joint(x > first.x, x < last.x, x == vertex.x, down);
            }
        }
    }
    let mut picture = format!("{tree}\n");
    for row in rows {
        picture += String::from_iter(row).trim_end();
        picture.push('\n');
    }
    picture
}

/// A piece of the bar over some children. A parent is over an end of it only if it has one child.
fn joint(left: bool, right: bool, up: bool, down: bool) -> char {
    match (left, right, up, down) {
        (false, false, ..) => '│',
        (false, true, ..) => '┌',
        (true, false, ..) => '┐',
        (true, true, true, true) => '┼',
        (true, true, true, false) => '┴',
        (true, true, false, true) => '┬',
        (true, true, false, false) => '─',
    }
}
