//! Pictures of trees. `layout` places the vertices; `text` and `sheet` draw them.

mod figure;
mod layout;
mod sheet;
mod text;

pub use sheet::draw_svg;
pub use text::draw_text;
