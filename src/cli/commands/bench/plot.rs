//! Speed-up against threads, beside the ideal line. Both axes are logarithmic, so that 1, 2, 4 and
//! 256 threads all show.

use svg::node::element::{Circle, Line, Polyline};
use svg::{Document, Node};

use super::table::Timings;
use crate::cli::plot::{BLUE, Canvas, LEFT, Point, TOP, label, line};

/// The space left at each end of an axis, as a share of it.
const MARGIN: f64 = 0.06;

/// Maps `low..=high` to shares of an axis.
fn axis(low: f64, high: f64) -> impl Fn(f64) -> f64 {
    let span = (high / low).log2().max(1.0);
    move |value| MARGIN + (1.0 - 2.0 * MARGIN) * (value / low).log2() / span
}

fn ideal_line(from: Point, to: Point) -> Line {
    line(from, to, "#777").set("stroke-dasharray", "6 4")
}

fn dot(at: Point, hollow: bool) -> Circle {
    let dot = Circle::new().set("cx", at.0).set("cy", at.1).set("r", 4).set("stroke", BLUE);
    dot.set("fill", if hollow { "white" } else { BLUE })
}

pub fn draw(table: &Timings) -> Document {
    let rows = &table.rows;
    let (first, last) = (rows[0].threads as f64, rows[rows.len() - 1].threads as f64);
    let lowest = rows.iter().map(|row| row.speedup.min).fold(1.0, f64::min);
    let highest = rows.iter().map(|row| row.speedup.max).fold(last / first, f64::max);
    let (x, y) = (axis(first, last), axis(lowest, highest));
    let at = |threads: f64, speedup| Canvas::at(x(threads), y(speedup));

    let method =
        format!("{} CPUs available; median and range of {} rounds", table.cpus, table.repeats());
    let mut canvas = Canvas::new(&table.title(), &method);
    let across =
        Vec::from_iter(rows.iter().map(|row| (x(row.threads as f64), row.threads.to_string())));
    let powers = (-10..=10).map(|power| 2f64.powi(power));
    let between = [0.75, 1.25, 1.5, 1.75, 3.0].into_iter().filter(|_| highest / lowest < 5.0);
    let up = powers.chain(between).map(|tick| (y(tick), tick.to_string()));
    let up = Vec::from_iter(up.filter(|(share, _)| (0.0..=1.0).contains(share)));
    canvas.axes(["threads", &format!("speed-up over {}", table.baseline())], [&across, &up]);

    let Canvas(mut plot) = canvas;
    plot.append(ideal_line(at(first, 1.0), at(last, last / first)));
    let points = Vec::from_iter(rows.iter().map(|row| at(row.threads as f64, row.speedup.median)));
    plot.append(
        Polyline::new()
            .set("points", points.clone())
            .set("fill", "none")
            .set("stroke", BLUE)
            .set("stroke-width", 2),
    );
    for (row, point) in rows.iter().zip(points) {
        let threads = row.threads as f64;
        plot.append(line(at(threads, row.speedup.min), at(threads, row.speedup.max), BLUE));
        plot.append(dot(point, row.oversubscribed));
    }
    add_legend(&mut plot, rows.iter().any(|row| row.oversubscribed));
    plot
}

fn add_legend(plot: &mut Document, oversubscribed: bool) {
    let (x, y) = (LEFT + 28.0, |entry: f64| TOP + 14.0 + 20.0 * entry);
    let name = |text: &str, entry| label(text, (x + 20.0, y(entry) + 4.0), "start");
    plot.append(ideal_line((x - 13.0, y(0.0)), (x + 13.0, y(0.0))));
    plot.append(name("ideal", 0.0));
    plot.append(dot((x, y(1.0)), false));
    plot.append(name("measured", 1.0));
    if oversubscribed {
        plot.append(dot((x, y(2.0)), true));
        plot.append(name("measured, more threads than CPUs", 2.0));
    }
}
