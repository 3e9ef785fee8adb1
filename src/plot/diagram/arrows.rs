//! The course of an arrow between two boxes, clear of all the others.

use crate::plot::canvas::{Point, Rect};

/// The space between an arrow's end and its box.
pub const END_GAP: f64 = 3.0;
const CLEARANCE: f64 = 8.0;
const SEGMENTS_IN_BEND: usize = 12;

/// `earlier` are the arrows that have a course already. `beside` moves a straight arrow to its
/// left, to make room for one that comes back. `gap` is the least space between rows or columns.
pub fn route(
    boxes: &[Rect],
    (from, to): (usize, usize),
    beside: bool,
    gap: f64,
    earlier: &[Vec<Point>],
) -> Vec<Point> {
    let (start, end) = (boxes[from].centre(), boxes[to].centre());
    let left = (end - start).direction().left_hand();
    let shift = left * if beside { 8.0 } else { 0.0 };
    let straight = vec![start + shift, end + shift];
    let bulges =
        [0.62, 0.75, 0.9, 1.1, 1.5, 2.0, 2.6].into_iter().flat_map(|bulge| [bulge, -bulge]);
    let curves = bulges.map(|bulge| arc(start, end, left * (bulge * gap), 1.7 * gap));

    let is_clear = |course: &Vec<Point>| {
        let extent = Rect::enclosing(course).unwrap_or_default();
        boxes.iter().enumerate().all(|(index, other)| {
            let other = other.grown(CLEARANCE);
            index == from || index == to || !(other.overlaps(extent) && other.meets(course))
        })
    };
    let ends = |line: &[Point]| [line[0], line[line.len() - 1]];
    let shared_ends = |course: &Vec<Point>| {
        let shared = |other: &Vec<Point>| {
            let is_near =
                |own: &&Point| ends(other).iter().any(|&end| (end - **own).length() < 6.0);
            ends(course).iter().filter(is_near).count()
        };
        if course.len() == 2 { 0 } else { earlier.iter().map(shared).max().unwrap_or(0) }
    };
    // A curve that shared both ends with another would lie on top of it.
    let best = ([straight].into_iter().chain(curves))
        .map(|course| trimmed(&course, boxes[from], boxes[to]))
        .filter(is_clear)
        .map(|course| (shared_ends(&course), course))
        .min_by_key(|choice| choice.0)
        .filter(|choice| choice.0 < 2);
    best.map(|choice| choice.1).unwrap_or_else(|| {
        let lane = 0.25 + 0.5 * (0.618 * earlier.len() as f64).fract();
        trimmed(&between_rows(boxes[from], boxes[to], lane * gap), boxes[from], boxes[to])
    })
}

/// A parabola that swings out by `bulge`; if it is long, it does so within `bend` of each end and
/// runs straight in between.
fn arc(start: Point, end: Point, bulge: Point, bend: f64) -> Vec<Point> {
    let reach = (bend / (end - start).length()).min(0.5);
    let half = |from: Point, to: Point| {
        let shares = (0..=SEGMENTS_IN_BEND).map(|step| step as f64 / SEGMENTS_IN_BEND as f64);
        shares.map(move |share| from.towards(to, reach * share) + bulge * (share * (2.0 - share)))
    };
    half(start, end).chain(half(end, start).rev()).collect()
}

/// The point at a share of a course's length, and the direction there.
pub fn along(course: &[Point], share: f64) -> (Point, Point) {
    let steps = || course.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    let mut remaining = share * steps().map(|(_, step)| step.length()).sum::<f64>();
    let reaches = |&(_, step): &(Point, Point)| {
        remaining -= step.length();
        remaining <= 0.0
    };
    let (from, step) = steps().find(reaches).unwrap_or_default();
    (from + step + step.direction() * remaining, step.direction())
}

/// Out through a corner, along the space between two rows and then two columns, and in through a
/// corner. No box is ever in this way.
fn between_rows(from: Rect, to: Rect, distance: f64) -> Vec<Point> {
    let corner = |of: Rect, facing: Rect| {
        let (lane, towards) = (of.grown(distance), facing.centre() - of.centre());
        let x = if towards.x > 0.0 { lane.right } else { lane.left };
        Point::new(x, if towards.y > 0.0 { lane.bottom } else { lane.top })
    };
    let (out, back) = (corner(from, to), corner(to, from));
    vec![from.centre(), out, Point::new(back.x, out.y), back, to.centre()]
}

/// Cuts off what lies in the boxes at the two ends.
fn trimmed(course: &[Point], from: Rect, to: Rect) -> Vec<Point> {
    let mut course = course.to_vec();
    course.dedup();
    for end in [to, from].map(|end| end.grown(END_GAP)) {
        let inside =
            course.iter().position(|&point| end.contains(point)).unwrap_or(course.len() - 1).max(1);
        course.truncate(inside + 1);
        if let Some((entry, _)) = end.clip_segment(course[inside - 1], course[inside]) {
            course[inside] = entry;
        }
        course.reverse();
    }
    course
}
