//! The course of an arrow between two boxes, clear of all the others.

use crate::plot::canvas::{Point, Rect};

/// The space between an arrow's end and its box.
pub const END_GAP: f64 = 3.0;
const CLEARANCE: f64 = 8.0;
const CURVE_SEGMENTS: usize = 24;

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
    let bends = [0.62, 0.85, 1.1, 1.5, 2.0, 2.6].into_iter().flat_map(|bend| [bend, -bend]);
    let curves =
        bends.map(|bend| arc(start, start.towards(end, 0.5) + left * (2.0 * bend * gap), end));

    let is_clear = |course: &Vec<Point>| {
        let extent = Rect::enclosing(course).unwrap_or_default();
        boxes.iter().enumerate().all(|(index, other)| {
            let other = other.grown(CLEARANCE);
            index == from || index == to || !(other.overlaps(extent) && other.meets(course))
        })
    };
    let is_distinct = |course: &Vec<Point>| {
        let ends = |line: &[Point]| [line[0], line[line.len() - 1]];
        let is_near = |own: Point| {
            earlier.iter().flat_map(|other| ends(other)).any(|end| (end - own).length() < 6.0)
        };
        course.len() == 2 || !ends(course).into_iter().any(is_near)
    };
    let mut clear = ([straight].into_iter().chain(curves))
        .map(|course| trimmed(&course, boxes[from], boxes[to]))
        .filter(is_clear)
        .peekable();
    let first = clear.peek().cloned();
    clear.find(is_distinct).or(first).unwrap_or_else(|| {
        let lane = 0.25 + 0.5 * (0.618 * earlier.len() as f64).fract();
        trimmed(&between_rows(boxes[from], boxes[to], lane * gap), boxes[from], boxes[to])
    })
}

/// A quadratic Bézier curve.
fn arc(start: Point, control: Point, end: Point) -> Vec<Point> {
    (0..=CURVE_SEGMENTS)
        .map(|step| step as f64 / CURVE_SEGMENTS as f64)
        .map(|share| start.towards(control, share).towards(control.towards(end, share), share))
        .collect()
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
