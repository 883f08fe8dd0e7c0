//! The pictures of answers, and the parts that `bench`'s shares with them.

mod axis;
mod bins;
mod canvas;
mod charts;

use std::path::Path;

pub use self::axis::Axis;
use self::bins::LARGEST;
pub use self::canvas::{BLUE, Canvas, LEFT, Point, TOP, label, line};
pub use self::charts::{bounds, heat_map, histogram};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::Output;

/// A file that is opened before the work, so that a wrong path costs nothing.
pub struct Picture {
    output: Output,
    canvas: Canvas,
}

impl Picture {
    pub fn open(path: &Path, title: &str, subtitle: &str) -> Outcome<Self> {
        if path == Path::new("-") {
            return Err(Failure::usage(
                "--svg needs a file, since the answer goes to standard output",
            ));
        }
        Ok(Self { output: Output::open(Some(path))?, canvas: Canvas::new(title, subtitle) })
    }

    /// `values` are those that `draw` will place.
    pub fn save(
        mut self,
        mut values: impl Iterator<Item = f64>,
        draw: impl FnOnce(&mut Canvas),
    ) -> Outcome {
        if values.any(|value| value.abs() > LARGEST) {
            return Err(Failure::failed(format_args!(
                "a value above {LARGEST:e} cannot be drawn: ask about its log"
            )));
        }
        draw(&mut self.canvas);
        self.output.line(self.canvas.0)?;
        self.output.finish()
    }
}
