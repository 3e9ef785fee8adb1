//! Markers for lines that lie on top of each other.

use std::borrow::Cow;

use super::curve::Curve;
use super::scale::Frame;
use crate::plot::Marker;

/// Lines are compared at this many values of x.
const PROBES: usize = 48;
/// Lines coincide where they are closer than this many pixels, which is their width.
const CLOSE: f64 = 2.0;
/// Among more lines than this, markers would be clutter.
const MOST_LINES: usize = 12;

/// The curves, with a marker added to each labelled line that runs along another nearly all the way.
pub fn with_overlaps_marked<'a>(curves: &'a [Curve], frame: &Frame) -> Vec<Cow<'a, Curve>> {
    let mut styled: Vec<_> = curves.iter().map(Cow::Borrowed).collect();
    let is_line = |curve: &Curve| curve.joined && !curve.is_faint && !curve.label.is_empty();
    let lines: Vec<_> = (0..curves.len()).filter(|&i| is_line(&curves[i])).collect();
    if !(2..=MOST_LINES).contains(&lines.len()) {
        return styled;
    }
    let profiles: Vec<_> = lines.iter().map(|&index| heights(&curves[index], frame)).collect();
    for (line, &index) in lines.iter().enumerate() {
        let overlaps = |other: usize| {
            curves[lines[other]].label != curves[index].label
                && coincide(&profiles[line], &profiles[other])
        };
        if curves[index].marker.is_none() && (0..lines.len()).any(overlaps) {
            styled[index].to_mut().marker = Some(Marker::nth(line));
        }
    }
    styled
}

/// The height at which the line last passes each of some evenly spaced columns.
fn heights(curve: &Curve, frame: &Frame) -> [Option<f64>; PROBES] {
    let mut heights = [None; PROBES];
    let places = || curve.pairs().map(|(x, y)| frame.place(x, y));
    let column = |x: f64| x / frame.size.x * PROBES as f64 - 0.5;
    for (from, to) in places().zip(places().skip(1)).filter_map(|(from, to)| from.zip(to)) {
        let (start, end) = (column(from.x), column(to.x));
        let passed = heights.iter_mut().enumerate().take(start.max(end).ceil() as usize);
        for (probe, height) in passed.skip(start.min(end).ceil() as usize) {
            *height = Some(from.towards(to, (probe as f64 - start) / (end - start)).y);
        }
    }
    heights
}

fn coincide(first: &[Option<f64>], second: &[Option<f64>]) -> bool {
    let gaps: Vec<_> =
        first.iter().zip(second).filter_map(|(a, b)| Some(((*a)? - (*b)?).abs())).collect();
    gaps.len() >= PROBES / 4
        && 10 * gaps.iter().filter(|&&gap| gap < CLOSE).count() >= 9 * gaps.len()
}
