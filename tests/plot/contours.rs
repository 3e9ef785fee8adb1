use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use epiode::plot::{Chart, Contours};

use crate::svg::{Point, Svg, area_of};

const RANGE: Point = (-2.0, 2.0);

fn contours_of(level: f64, height: impl Fn(f64, f64) -> f64) -> Svg {
    let side: Vec<f64> = (0..=80).map(|i| f64::from(i) / 20.0 - 2.0).collect();
    let values = (0..81 * 81).map(|node| height(side[node % 81], side[node / 81]));
    let contours = Contours::new("", &side, &side, values).level("Marked", level);
    Svg(Chart::new().contours(contours).to_svg().unwrap())
}

/// A marked level is the only line with a white edge.
fn marked(svg: &Svg) -> Vec<Vec<Point>> {
    let mut lines = svg.lines(RANGE, RANGE, "#ffffff");
    lines.retain(|line| line[0].0 < 2.01);
    lines
}

/// The brightness of the paint that ends up on top at a point.
fn brightness(svg: &Svg, (x, y): Point) -> u32 {
    let covers = |polygon: &Vec<Point>| {
        let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        edges
            .filter(|(a, b)| {
                (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0)
            })
            .count()
            % 2
            == 1
    };
    let top = svg.data(RANGE, RANGE, |path| path.fill != "none").iter().rposition(covers).unwrap();
    let fill = svg.paths().into_iter().filter(|path| path.fill != "none").nth(top).unwrap().fill;
    u32::from_str_radix(&fill[3..5], 16).unwrap()
}

#[test]
fn a_marked_level_follows_its_equation() {
    let circle = marked(&contours_of(1.0, f64::hypot));
    assert_eq!(circle.len(), 1);
    assert_abs_diff_eq!(area_of(&circle[0]), PI, epsilon = 0.01);

    let slope = marked(&contours_of(0.33, |x, y| y - 2.0 * x));
    assert_eq!(slope.len(), 1);
    assert!(slope[0].iter().all(|(x, y)| (y - 2.0 * x - 0.33).abs() < 1e-3));
}

#[test]
fn a_level_that_is_never_reached_is_not_in_the_legend() {
    assert!(contours_of(1.0, f64::hypot).has("Marked"));
    assert!(!contours_of(9.0, f64::hypot).has("Marked"));
}

#[test]
fn higher_is_lighter_in_hollows_and_on_hills() {
    for sign in [1.0, -1.0] {
        let svg = contours_of(0.0, |x, y| sign * x.hypot(y));
        let outwards =
            [0.1, 0.75, 1.25, 1.75].map(|x| sign * f64::from(brightness(&svg, (x, 0.013))));
        assert!(outwards.is_sorted_by(|a, b| a < b), "{outwards:?}");
    }
}

#[test]
fn missing_values_are_left_blank() {
    let svg = contours_of(0.0, |x, y| if x.hypot(y) < 0.5 { f64::NAN } else { x });
    assert_eq!(brightness(&svg, (0.21, 0.013)), 255);
    assert!(brightness(&svg, (1.21, 0.013)) < 255);
    assert_eq!(marked(&svg).len(), 2);
}
