//! The histogram, the heat map, and the two bounds.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use svg::Node;
use svg::node::element::{Circle, Polyline};

use super::axis::Axis;
use super::bins::{Bins, Scale, short};
use super::canvas::{BLUE, Canvas, RIGHT, TOP, label};
use crate::cli::progress::with_commas;

const ORANGE: &str = "#c8570e";
const MOST_BARS: usize = 130;
const MOST_CELLS: usize = 90;
/// The key has room for about this many labels.
const MOST_DECADES: usize = 16;
/// So that a bar of one tree shows.
const LOWEST_BAR: f64 = 0.004;
/// From few trees to many.
const SHADES: [[f64; 3]; 3] = [[250.0, 225.0, 140.0], [60.0, 165.0, 170.0], [15.0, 30.0, 100.0]];

/// The values of one or two expressions, and how many trees have them.
type WeightedPoint = ([f64; 2], BigUint);

/// The number of trees in each cell, by its column and row.
fn gather(
    points: &[WeightedPoint],
    cell: &dyn Fn([f64; 2]) -> (usize, usize),
) -> BTreeMap<(usize, usize), BigUint> {
    let mut counts = BTreeMap::new();
    points.iter().for_each(|(values, trees)| *counts.entry(cell(*values)).or_default() += trees);
    counts
}

fn double(trees: &BigUint) -> f64 {
    trees.to_f64().unwrap_or(f64::MAX)
}

pub fn histogram(canvas: &mut Canvas, axis: &Axis, points: &[WeightedPoint]) {
    if points.is_empty() {
        return canvas.say_no_trees();
    }
    let bins = Bins::over(points.iter().map(|point| point.0[0]), MOST_BARS);
    let bars = gather(points, &|values| (bins.of(values[0]), 0));
    let up = Scale::over(bars.values().map(double).chain([0.0])).padded([0.0, 0.05]);
    let counted = if bars.len() < points.len() { "trees in each bin" } else { "trees" };
    canvas.axes([&axis.name, counted], [&bins.scale.ticks(), &up.ticks()]);
    for ((bin, _), trees) in bars {
        let ([left, right], height) = (bins.shares(bin), up.share(double(&trees)).max(LOWEST_BAR));
        let gap = if bins.count <= 60 { 0.08 * (right - left) } else { 0.0 };
        let note = format!("{}: {}", bins.describe(bin, axis), with_commas(&trees));
        canvas.block([left + gap, right - gap], [0.0, height], BLUE, &note);
    }
}

/// For a share from 0 to 1.
fn shade(share: f64) -> String {
    let (from, part) = if share < 0.5 { (0, 2.0 * share) } else { (1, 2.0 * share - 1.0) };
    let [red, green, blue] =
        [0, 1, 2].map(|at| (SHADES[from][at] * (1.0 - part) + SHADES[from + 1][at] * part) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn heat_map(canvas: &mut Canvas, axes: [&Axis; 2], points: &[WeightedPoint]) {
    // The share of the width that is left of the key.
    const ROOM: f64 = 0.86;
    if points.is_empty() {
        return canvas.say_no_trees();
    }
    let [across, up] =
        [0, 1].map(|axis| Bins::over(points.iter().map(|point| point.0[axis]), MOST_CELLS));
    let cells = gather(points, &|[x, y]| (across.of(x), up.of(y)));
    let decades = cells.values().map(|trees| double(trees).log10()).fold(1.0, f64::max).ceil();
    let ticks =
        Vec::from_iter(across.scale.ticks().into_iter().map(|(share, text)| (share * ROOM, text)));
    canvas.axes(axes.map(|axis| &*axis.name), [&ticks, &up.scale.ticks()]);
    for ((x, y), trees) in cells {
        let values = [across.describe(x, axes[0]), up.describe(y, axes[1])].join(", ");
        let note = format!("{values}: {}", with_commas(&trees));
        canvas.block(
            across.shares(x).map(|share| share * ROOM),
            up.shares(y),
            &shade(double(&trees).log10() / decades),
            &note,
        );
    }
    canvas.block([ROOM + 0.002, 1.01], [-0.01, 1.01], "white", "trees");
    for step in (0..50).map(f64::from) {
        canvas.block(
            [0.9, 0.93],
            [step / 55.0, (step + 1.0) / 55.0],
            &shade((step + 0.5) / 50.0),
            "trees",
        );
    }
    for decade in (0..=decades as i32).step_by(decades as usize / MOST_DECADES + 1).map(f64::from) {
        let (x, y) = Canvas::at(0.94, decade / decades * 50.0 / 55.0);
        canvas
            .0
            .append(label(short(10f64.powf(decade)), (x, y + 4.0), "start").set("font-size", 11));
    }
    canvas.0.append(label("trees", Canvas::at(0.9, 0.96), "start"));
}

/// Each point has the least and the greatest value at some place. All points may lack one of the two.
pub fn bounds(canvas: &mut Canvas, names: [&str; 2], points: &[(f64, [Option<f64>; 2])]) {
    if points.is_empty() {
        return canvas.say_no_trees();
    }
    let across = Scale::over(points.iter().map(|point| point.0)).padded([0.04; 2]);
    let up = Scale::over(points.iter().flat_map(|point| point.1).flatten()).padded([0.05; 2]);
    canvas.axes(names, [&across.ticks(), &up.ticks()]);
    for (end, name, colour, radius) in [(1, "max", ORANGE, 4.0), (0, "min", BLUE, 2.5)] {
        let places = Vec::from_iter(
            points
                .iter()
                .filter_map(|(x, ends)| Some(Canvas::at(across.share(*x), up.share(ends[end]?)))),
        );
        if places.is_empty() {
            continue;
        }
        let dot =
            |(x, y)| Circle::new().set("cx", x).set("cy", y).set("r", radius).set("fill", colour);
        if places.len() <= MOST_BARS {
            places.iter().for_each(|&place| canvas.0.append(dot(place)));
        }
        canvas.0.append(
            Polyline::new()
                .set("points", places)
                .set("fill", "none")
                .set("stroke", colour)
                .set("stroke-width", 1.5),
        );
        let key = (RIGHT - 100.0 + 60.0 * end as f64, TOP - 8.0);
        canvas.0.append(dot(key));
        canvas.0.append(label(name, (key.0 + 8.0, key.1 + 4.0), "start"));
    }
}
