//! Many trees on one SVG sheet, in rows.

use svg::node::element::Rectangle;
use svg::{Document, Node};

use super::figure::{FONT_SIZE, Figure};
use crate::tree::{Kind, MAX_ORDER, Tree};

/// The space between figures. Half of it surrounds the sheet.
const SPACING: usize = 24;
/// The text width of a printed page. Rows are this long, or longer to keep a big sheet square.
const PAGE_WIDTH: usize = 680;

/// An SVG document that shows the trees in reading order, each over its weight sequence.
///
/// Centroids are filled and other vertices hollow. The root of a rooted tree is square.
///
/// ```
/// use alltrees::{Kind, Tree, draw_svg};
/// let star = Tree::from_weights(Kind::Free, &[4, 1, 1, 1])?;
/// let sheet = draw_svg(&[star], Kind::Free);
/// assert_eq!(sheet.matches("<circle").count(), 4);
/// # Ok::<(), alltrees::InvalidTree>(())
/// ```
pub fn draw_svg(trees: &[Tree], kind: Kind) -> String {
    let figures: Vec<Figure> = trees.iter().map(Figure::new).collect();
    // Trees of one order get cells of one width, so that they line up in columns.
    let mut cell_widths = [0; MAX_ORDER + 1];
    for figure in &figures {
        let cell_width = &mut cell_widths[figure.order()];
        *cell_width = (figure.width() + SPACING).max(*cell_width);
    }
    let cell_width = |figure: &Figure| cell_widths[figure.order()];
    let cell_height = |figure: &Figure| figure.tree_height() + figure.caption_height() + SPACING;
    let area: usize = figures.iter().map(|figure| cell_width(figure) * cell_height(figure)).sum();
    let row_width = area.isqrt().max(PAGE_WIDTH);

    let background = Rectangle::new().set("width", "100%").set("height", "100%");
    let mut sheet = Document::new().add(background.set("fill", "white"));
    let (mut width, mut height) = (0, 0);
    let mut unplaced = &figures[..];
    while !unplaced.is_empty() {
        let mut filled = 0;
        let fitting = unplaced.iter().take_while(|figure| {
            filled += cell_width(figure);
            filled <= row_width
        });
        let row;
        (row, unplaced) = unplaced.split_at(fitting.count().max(1));

        let top = height + SPACING / 2;
        let foot = top + row.iter().map(Figure::tree_height).max().unwrap_or(0);
        let mut left = 0;
        for figure in row {
            sheet.append(figure.draw(kind, left + cell_width(figure) / 2, top, foot));
            left += cell_width(figure);
        }
        width = width.max(left);
        height = foot + row.iter().map(Figure::caption_height).max().unwrap_or(0) + SPACING / 2;
    }

    // Renderers refuse a sheet of no size.
    let (width, height) = (width.max(SPACING), height.max(SPACING));
    let sheet = sheet
        .set("width", width)
        .set("height", height)
        .set("viewBox", (0, 0, width, height))
        .set("font-family", "serif")
        .set("font-size", FONT_SIZE)
        .set("text-anchor", "middle");
    format!("{sheet}\n")
}
