//! One tree and its caption as SVG shapes. Lengths are whole pixels.

use svg::Node;
use svg::node::element::{Circle, Group, Line, Rectangle, Text};

use super::layout::{Vertex, lay_out};
use crate::tree::{Kind, Tree};

const RADIUS: usize = 4;
const GAP: usize = 18;
const LEVEL_HEIGHT: usize = 24;
/// An edge runs at most this far across for each pixel down. Any flatter, and it would graze the
/// vertex one `GAP` from its end.
const MAX_RUN: usize = 3;

pub(super) const FONT_SIZE: usize = 11;
const LINE_HEIGHT: usize = 14;
/// The viewer picks the font, so these allow for a wide one.
const DIGIT_WIDTH: usize = 7;
const SPACE_WIDTH: usize = 4;
/// A caption may be this wide, however narrow its tree.
const CAPTION_WIDTH: usize = 180;

pub(super) struct Figure {
    vertices: Vec<Vertex>,
    /// Each level's distance below level 0.
    level_ys: Vec<usize>,
    tree_width: usize,
    caption: Vec<String>,
}

impl Figure {
    pub(super) fn new(tree: &Tree) -> Self {
        let vertices = lay_out(tree.weights(), GAP);
        let levels = vertices.iter().map(|vertex| vertex.level + 1).max().unwrap_or(1);
        let mut level_ys = vec![0; levels];
        for level in 1..levels {
            let on_level = vertices.iter().filter(|vertex| vertex.level == level);
            let runs =
                on_level.filter_map(|child| Some(child.x.abs_diff(vertices[child.parent?].x)));
            let drop = runs.max().unwrap_or(0).div_ceil(MAX_RUN).max(LEVEL_HEIGHT);
            level_ys[level] = level_ys[level - 1] + drop;
        }
        let tree_width = vertices.iter().map(|vertex| vertex.x).max().unwrap_or(0) + 2 * RADIUS;
        let caption = wrap(tree.weights(), tree_width.max(CAPTION_WIDTH));
        Self { vertices, level_ys, tree_width, caption }
    }

    pub(super) fn order(&self) -> usize {
        self.vertices.len()
    }

    pub(super) fn width(&self) -> usize {
        self.caption.iter().map(|line| text_width(line)).fold(self.tree_width, usize::max)
    }

    pub(super) fn tree_height(&self) -> usize {
        self.level_ys[self.level_ys.len() - 1] + 2 * RADIUS
    }

    pub(super) fn caption_height(&self) -> usize {
        self.caption.len() * LINE_HEIGHT + RADIUS
    }

    /// The shapes, centred on `centre`, with the tree below `top` and the caption below `foot`.
    pub(super) fn draw(&self, kind: Kind, centre: usize, top: usize, foot: usize) -> Group {
        let left = centre - self.tree_width / 2;
        let point = |vertex: &Vertex| {
            (left + RADIUS + vertex.x, top + RADIUS + self.level_ys[vertex.level])
        };
        let mut shapes = Group::new().set("stroke", "black");
        // Edges go first, so that the vertices cover their ends.
        for child in &self.vertices {
            if let Some(parent) = child.parent {
                let ((x1, y1), (x2, y2)) = (point(&self.vertices[parent]), point(child));
                shapes.append(Line::new().set("x1", x1).set("y1", y1).set("x2", x2).set("y2", y2));
            }
        }
        for (number, vertex) in self.vertices.iter().enumerate() {
            let (x, y) = point(vertex);
            let fill = if vertex.is_centroid { "black" } else { "white" };
            if number == 0 && kind == Kind::Rooted {
                let square = Rectangle::new().set("x", x - RADIUS).set("y", y - RADIUS);
                let side = 2 * RADIUS;
                shapes.append(square.set("width", side).set("height", side).set("fill", fill));
            } else {
                let circle = Circle::new().set("cx", x).set("cy", y);
                shapes.append(circle.set("r", RADIUS).set("fill", fill));
            }
        }
        for (row, line) in self.caption.iter().enumerate() {
            let baseline = foot + RADIUS + (row + 1) * LINE_HEIGHT;
            shapes
                .append(Text::new(line).set("x", centre).set("y", baseline).set("stroke", "none"));
        }
        shapes
    }
}

fn text_width(text: &str) -> usize {
    text.bytes().map(|byte| if byte == b' ' { SPACE_WIDTH } else { DIGIT_WIDTH }).sum()
}

/// The weights on as few lines as fit `width`, of about equal length.
fn wrap(weights: &[u8], width: usize) -> Vec<String> {
    let words: Vec<String> = weights.iter().map(u8::to_string).collect();
    let total = text_width(&words.join(" "));
    let even_width = total.div_ceil(total.div_ceil(width));
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line)
                if text_width(line) < even_width
                    && text_width(line) + SPACE_WIDTH + text_width(&word) <= width =>
            {
                line.push(' ');
                line.push_str(&word);
            }
            _ => lines.push(word),
        }
    }
    lines
}
