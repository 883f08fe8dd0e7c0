//! Pictures show the tree they were given, and nothing in them overlaps.

use crate::common::labelled::{centroids, edges_of, every_tree, random_tree};
use alltrees::{Kind, MAX_ORDER, Tree, draw_svg, draw_text};

type Point = (f64, f64);

fn sample_trees(kind: Kind) -> Vec<Tree> {
    let rng = &mut crate::common::seeded(4);
    let star = (1..MAX_ORDER).map(|leaf| (0, leaf)).collect();
    let path = (1..MAX_ORDER).map(|vertex| (vertex - 1, vertex)).collect();
    let random = (8..=MAX_ORDER).step_by(3).map(|order| edges_of(&random_tree(rng, order)));
    let large = random.chain([star, path]).map(|edges| Tree::from_edges(kind, &edges).unwrap());
    let small = every_tree(kind, 7).into_iter();
    small.map(|weights| Tree::from_weights(kind, &weights).unwrap()).chain(large).collect()
}

/// The text of each element called `name`, from its attributes up to the next tag.
fn elements<'a>(svg: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    svg.split('<').filter_map(move |tag| tag.strip_prefix(name)).filter(|tag| tag.starts_with(' '))
}

fn point(element: &str, x: &str, y: &str) -> Point {
    let number = |name: &str| {
        let (_, value) = element.split_once(&format!(" {name}=\"")).unwrap();
        value.split('"').next().unwrap().parse().unwrap()
    };
    (number(x), number(y))
}

/// Each vertex's centre and whether it is filled, in preorder.
fn vertices(figure: &str) -> Vec<(Point, bool)> {
    let squares = elements(figure, "rect").map(|square| {
        let ((x, y), (width, height)) = (point(square, "x", "y"), point(square, "width", "height"));
        ((x + width / 2.0, y + height / 2.0), square.contains("black"))
    });
    let circles = elements(figure, "circle").map(|c| (point(c, "cx", "cy"), c.contains("black")));
    squares.chain(circles).collect()
}

fn captions(figure: &str) -> impl Iterator<Item = (Point, &str)> {
    let caption = |text| (point(text, "x", "y"), str::split_once(text, '>').unwrap().1.trim());
    elements(figure, "text").map(caption)
}

fn distance_to_edge((x, y): Point, (from, to): (Point, Point)) -> f64 {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let along = (((x - from.0) * dx + (y - from.1) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (x - from.0 - along * dx).hypot(y - from.1 - along * dy)
}

fn cross(a: (Point, Point), b: (Point, Point)) -> bool {
    let side =
        |(p, q): (Point, Point), r: Point| (q.0 - p.0) * (r.1 - p.1) - (q.1 - p.1) * (r.0 - p.0);
    side(a, b.0) * side(a, b.1) < 0.0 && side(b, a.0) * side(b, a.1) < 0.0
}

#[test]
fn figures_show_their_trees_without_overlaps() {
    for kind in [Kind::Free, Kind::Rooted] {
        let trees = sample_trees(kind);
        let svg = draw_svg(&trees, kind);
        let figures: Vec<&str> = svg.split("<g ").skip(1).collect();
        assert_eq!(figures.len(), trees.len());
        for (tree, figure) in trees.iter().zip(figures) {
            let caption: Vec<&str> = captions(figure).map(|(_, text)| text).collect();
            assert_eq!(caption.join(" "), tree.to_string());
            assert_eq!(elements(figure, "rect").count(), usize::from(kind == Kind::Rooted));

            let (centres, filled): (Vec<Point>, Vec<bool>) = vertices(figure).into_iter().unzip();
            let marked: Vec<usize> = (0..tree.order()).filter(|&vertex| filled[vertex]).collect();
            assert_eq!(marked, centroids(&tree.parents()));
            if kind == Kind::Free {
                assert!(marked.iter().all(|&centroid| centres[centroid].1 == centres[0].1));
            }

            let ends = |line| (point(line, "x1", "y1"), point(line, "x2", "y2"));
            let lines: Vec<_> = elements(figure, "line").map(ends).collect();
            assert_eq!(lines.len(), tree.order() - 1);
            for (&line, (parent, child)) in lines.iter().zip(tree.edges()) {
                assert_eq!(line, (centres[parent], centres[child]));
                assert!((line.0.0 - line.1.0).hypot(line.0.1 - line.1.1) > 12.0, "{tree}");
                assert!(!lines.iter().any(|&other| cross(line, other)), "{tree}");
                let mut others = (0..tree.order()).filter(|&v| v != parent && v != child);
                assert!(others.all(|v| distance_to_edge(centres[v], line) > 5.0), "{tree}");
            }
        }
    }
}

#[test]
fn figures_keep_apart_and_on_the_sheet() {
    let svg = draw_svg(&sample_trees(Kind::Free), Kind::Free);
    let (width, height) = point(elements(&svg, "svg").next().unwrap(), "width", "height");
    let mut boxes: Vec<[f64; 4]> = Vec::new();
    for figure in svg.split("<g ").skip(1) {
        let dots = vertices(figure).into_iter().map(|((x, y), _)| [x - 5., y - 5., x + 5., y + 5.]);
        let tree_foot = dots.clone().map(|dot| dot[3]).fold(0.0, f64::max);
        let words = captions(figure).map(|((x, y), text)| {
            assert!(y - 11.0 > tree_foot);
            // Half the advance of DejaVu Serif, a wide font, at 11 pixels.
            let half: f64 = text.chars().map(|c| if c == ' ' { 1.75 } else { 3.5 }).sum();
            [x - half, y - 11.0, x + half, y + 3.0]
        });
        let [left, top, right, foot] = dots
            .chain(words)
            .reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
            .unwrap();
        assert!(left > 0.0 && top > 0.0 && right < width && foot < height);
        assert!(boxes.iter().all(|b| b[2] < left || right < b[0] || b[3] < top || foot < b[1]));
        boxes.push([left, top, right, foot]);
    }
}

#[test]
fn no_trees_make_an_empty_sheet() {
    let svg = draw_svg(&[], Kind::Free);
    assert_eq!(point(elements(&svg, "svg").next().unwrap(), "width", "height"), (24.0, 24.0));
    assert!(!svg.contains("<g "));
}

/// The weight sequence under the vertex at `column` of the first row, found by following the lines.
fn trace(rows: &[Vec<char>], column: usize) -> Vec<u8> {
    let mut weights = vec![0];
    let reaches_up = |bar: &&Vec<char>| bar.get(column).is_some_and(|&c| "│┴┼".contains(c));
    if let Some(bar) = rows.get(1).filter(reaches_up) {
        let first = (0..=column).rfind(|&x| "│┌".contains(bar[x])).unwrap();
        let last = (column..bar.len()).find(|&x| "│┐".contains(bar[x])).unwrap();
        assert!(!bar[first..=last].contains(&' '));
        for child in (first..=last).filter(|&x| "│┌┬┼┐".contains(bar[x])) {
            assert!("○●".contains(rows[2][child]));
            weights.extend(trace(&rows[2..], child));
        }
    }
    weights[0] = weights.len() as u8;
    weights
}

#[test]
fn text_art_traces_back_to_its_tree() {
    for kind in [Kind::Free, Kind::Rooted] {
        for tree in sample_trees(kind) {
            let picture = draw_text(&tree, kind);
            let (caption, art) = picture.split_once('\n').unwrap();
            assert_eq!(caption, tree.to_string());
            let rows: Vec<Vec<char>> = art.lines().map(|row| row.chars().collect()).collect();
            let tops = (0..rows[0].len()).filter(|&x| "●■□".contains(rows[0][x]));
            assert_eq!(tops.flat_map(|x| trace(&rows, x)).collect::<Vec<_>>(), tree.weights());
            assert_eq!(art.matches(['●', '■']).count(), centroids(&tree.parents()).len());
            assert_eq!(art.matches(['■', '□']).count(), usize::from(kind == Kind::Rooted));
        }
    }
}
