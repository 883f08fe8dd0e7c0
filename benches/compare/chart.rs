//! The chart at the top of docs/performance.md: bars on a logarithmic axis.

use svg::node::element::{Line, Rectangle, Text};
use svg::{Document, Node};

use crate::jobs::{Ratios, three_digits};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 290.0;
const TOP: f64 = 50.0;
const ROW: f64 = 28.0;
const TICKS: [f64; 9] = [0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0];

fn x(ratio: f64) -> f64 {
    let share = (ratio / TICKS[0]).ln() / (TICKS[TICKS.len() - 1] / TICKS[0]).ln();
    (LEFT + (WIDTH - 30.0 - LEFT) * share).round()
}

fn text(words: impl ToString, x: f64, y: f64, anchor: &str) -> Text {
    Text::new(words.to_string()).set("x", x).set("y", y).set("text-anchor", anchor)
}

fn line(xs: [f64; 2], ys: [f64; 2], colour: &str) -> Line {
    Line::new()
        .set("x1", xs[0])
        .set("x2", xs[1])
        .set("y1", ys[0])
        .set("y2", ys[1])
        .set("stroke", colour)
}

fn block(x: f64, y: f64, width: f64, height: f64, colour: &str) -> Rectangle {
    Rectangle::new()
        .set("x", x)
        .set("y", y)
        .set("width", width)
        .set("height", height)
        .set("fill", colour)
}

pub fn draw(bars: &[(&str, Ratios)]) -> Document {
    let bottom = TOP + ROW * bars.len() as f64;
    let mut chart =
        Document::new().set("viewBox", (0, 0, WIDTH, bottom + 50.0)).set("width", WIDTH);
    chart = chart.set("font-family", "sans-serif").set("font-size", 13);
    chart.append(block(0.0, 0.0, WIDTH, bottom + 50.0, "white"));
    chart.append(
        text("Times as fast as gentreeg, on one core", WIDTH / 2.0, 28.0, "middle")
            .set("font-size", 16),
    );
    for tick in TICKS {
        chart.append(line(
            [x(tick); 2],
            [TOP, bottom],
            if tick == 1.0 { "black" } else { "#e4e4e4" },
        ));
        chart.append(text(tick, x(tick), bottom + 16.0, "middle"));
    }
    let note = "median, and the range from worst to best; logarithmic axis";
    chart.append(
        text(note, LEFT.midpoint(WIDTH - 30.0), bottom + 38.0, "middle").set("fill", "#555"),
    );
    for (row, (name, Ratios { median, least, most })) in bars.iter().enumerate() {
        let middle = TOP + ROW * (row as f64 + 0.5);
        let (start, end) = (x(median.min(1.0)), x(median.max(1.0)));
        chart.append(text(name, LEFT - 12.0, middle + 4.0, "end"));
        chart.append(block(start, middle - 8.0, end - start, 16.0, "#7fb0e0"));
        chart.append(line([x(*least), x(*most)], [middle; 2], "black"));
        chart.append(text(three_digits(*median), x(most.max(1.0)) + 6.0, middle + 4.0, "start"));
    }
    chart
}
