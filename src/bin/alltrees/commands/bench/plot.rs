//! Speed-up against threads, beside the ideal line. Both axes are logarithmic, so that 1, 2, 4 and
//! 256 threads all show.

use svg::node::element::{Circle, Line, Polyline, Rectangle, Text};
use svg::{Document, Node};

use super::table::Table;

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 480.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 65.0;
const BOTTOM: f64 = HEIGHT - 55.0;
/// The space left at each end of an axis, as a share of it.
const MARGIN: f64 = 0.06;
const MEASURED: &str = "#1f5fa8";
const IDEAL: &str = "#777";
const GRID: &str = "#e4e4e4";

type Point = (f64, f64);

/// Maps `low..=high` onto the pixels from `start` to `end`.
fn axis(low: f64, high: f64, start: f64, end: f64) -> impl Fn(f64) -> f64 {
    let span = (high / low).log2().max(1.0);
    move |value| {
        let share = MARGIN + (1.0 - 2.0 * MARGIN) * (value / low).log2() / span;
        (10.0 * (start + (end - start) * share)).round() / 10.0
    }
}

fn line(from: Point, to: Point, colour: &str) -> Line {
    Line::new()
        .set("x1", from.0)
        .set("y1", from.1)
        .set("x2", to.0)
        .set("y2", to.1)
        .set("stroke", colour)
}

fn ideal_line(from: Point, to: Point) -> Line {
    line(from, to, IDEAL).set("stroke-dasharray", "6 4")
}

fn label(text: impl ToString, at: Point, anchor: &str) -> Text {
    Text::new(text.to_string()).set("x", at.0).set("y", at.1).set("text-anchor", anchor)
}

fn dot(at: Point, hollow: bool) -> Circle {
    let dot = Circle::new().set("cx", at.0).set("cy", at.1).set("r", 4).set("stroke", MEASURED);
    dot.set("fill", if hollow { "white" } else { MEASURED })
}

pub fn draw(table: &Table) -> Document {
    let rows = &table.rows;
    let (first, last) = (rows[0].threads as f64, rows[rows.len() - 1].threads as f64);
    let lowest = rows.iter().map(|row| row.speedup.min).fold(1.0, f64::min);
    let highest = rows.iter().map(|row| row.speedup.max).fold(last / first, f64::max);
    let (x, y) = (axis(first, last, LEFT, RIGHT), axis(lowest, highest, BOTTOM, TOP));

    let mut plot = Document::new()
        .set("viewBox", (0, 0, WIDTH, HEIGHT))
        .set("width", WIDTH)
        .set("height", HEIGHT);
    plot = plot.set("font-family", "sans-serif").set("font-size", 13);
    plot.append(Rectangle::new().set("width", WIDTH).set("height", HEIGHT).set("fill", "white"));
    let title = table.title();
    let size = (1.7 * WIDTH / title.len() as f64).min(15.0).floor();
    plot.append(label(title, (WIDTH / 2.0, 26.0), "middle").set("font-size", size));
    let method =
        format!("{} CPUs available; median and range of {} rounds", table.cpus, table.repeats());
    plot.append(label(method, (WIDTH / 2.0, 46.0), "middle").set("fill", "#555"));

    let mut labelled = f64::NEG_INFINITY;
    for row in rows {
        let at = x(row.threads as f64);
        plot.append(line((at, TOP), (at, BOTTOM), GRID));
        if at - labelled > 32.0 {
            plot.append(label(row.threads, (at, BOTTOM + 18.0), "middle"));
            labelled = at;
        }
    }
    let powers = (-10..=10).map(|power| 2f64.powi(power));
    let between = [0.75, 1.25, 1.5, 1.75, 3.0].into_iter().filter(|_| highest / lowest < 5.0);
    for tick in powers.chain(between).filter(|&tick| (TOP..=BOTTOM).contains(&y(tick))) {
        plot.append(line((LEFT, y(tick)), (RIGHT, y(tick)), GRID));
        plot.append(label(tick, (LEFT - 8.0, y(tick) + 4.0), "end"));
    }
    plot.append(line((LEFT, TOP), (LEFT, BOTTOM), "black"));
    plot.append(line((LEFT, BOTTOM), (RIGHT, BOTTOM), "black"));
    plot.append(label("threads", (LEFT.midpoint(RIGHT), HEIGHT - 14.0), "middle"));
    let upright = format!("translate(20 {}) rotate(-90)", TOP.midpoint(BOTTOM));
    plot.append(
        label(format!("speed-up over {}", table.baseline()), (0.0, 0.0), "middle")
            .set("transform", upright),
    );

    plot.append(ideal_line((x(first), y(1.0)), (x(last), y(last / first))));
    let points: Vec<Point> =
        rows.iter().map(|row| (x(row.threads as f64), y(row.speedup.median))).collect();
    plot.append(
        Polyline::new()
            .set("points", points.clone())
            .set("fill", "none")
            .set("stroke", MEASURED)
            .set("stroke-width", 2),
    );
    for (row, point) in rows.iter().zip(points) {
        plot.append(line((point.0, y(row.speedup.min)), (point.0, y(row.speedup.max)), MEASURED));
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
