use approx::assert_abs_diff_eq;
use epiode::plot::{Bars, Chart, Colour, Curve, Figure};

use crate::svg::{BLUE, Svg, VERMILION, area_of, assert_near};

const TEN: (f64, f64) = (0.0, 10.0);

fn ten_by_ten() -> Chart {
    Chart::new().x_range(0.0..=10.0).y_range(0.0..=10.0)
}

fn svg(chart: &Chart) -> Svg {
    Svg(chart.to_svg().unwrap())
}

/// The labels left of the frame, from the bottom up.
fn y_ticks(chart: &Chart) -> Vec<String> {
    let svg = svg(chart);
    let left = svg.frame().0.0;
    svg.texts().into_iter().filter(|(_, at)| at.0 < left - 1.0).map(|text| text.0).collect()
}

#[test]
fn a_line_is_cut_at_the_frame_and_at_gaps() {
    let chart = ten_by_ten().line(
        "",
        [0.0, 2.0, 4.0, 5.0, 6.0, 12.0],
        [5.0, 15.0, 5.0, f64::NAN, 2.0, 8.0],
    );
    let pieces = svg(&chart).lines(TEN, TEN, BLUE);
    assert_eq!(pieces.len(), 3);
    assert_near(&pieces[0], &[(0.0, 5.0), (1.0, 10.0)]);
    assert_near(&pieces[1], &[(3.0, 10.0), (4.0, 5.0)]);
    assert_near(&pieces[2], &[(6.0, 2.0), (10.0, 6.0)]);
}

#[test]
fn a_point_lies_level_with_its_tick_label() {
    let svg = svg(&Chart::new().log_y().line("", [0.0, 1.0, 2.0], [1e-16, 1e-8, 1.0]));
    let line = svg.paths().into_iter().find(|path| path.stroke == BLUE).unwrap();
    for (label, point) in ["10⁻¹⁶", "10⁻⁸"].into_iter().zip(line.points) {
        let baseline = svg.texts().into_iter().find(|text| text.0 == label).unwrap().1.1;
        assert_abs_diff_eq!(baseline - 4.5, point.1, epsilon = 0.5);
    }
}

#[test]
fn ticks_are_round_at_every_magnitude() {
    let ticks = |chart: Chart, low, high| {
        y_ticks(&chart.size(200, 150).y_range(low..=high).line("", [1.0], [high]))
    };
    assert_eq!(ticks(Chart::new(), -0.1, 0.3), ["−0.1", "0.0", "0.1", "0.2", "0.3"]);
    assert_eq!(ticks(Chart::new(), 1990.0, 2021.0), ["1990", "2000", "2010", "2020"]);
    assert_eq!(ticks(Chart::new(), 0.0, 4.2e6)[3], "3,000,000");
    assert_eq!(ticks(Chart::new(), 0.0, 3e-16), ["0", "1×10⁻¹⁶", "2×10⁻¹⁶", "3×10⁻¹⁶"]);
    assert_eq!(ticks(Chart::new(), 1.0, 1.0 + 2e-9)[2], "1.0000000010");
    assert_eq!(ticks(Chart::new().log_y(), 1e-16, 1.0), ["10⁻¹⁶", "10⁻¹²", "10⁻⁸", "10⁻⁴", "1"]);
    assert_eq!(ticks(Chart::new().log_y(), 0.09, 0.6), ["0.1", "0.2", "0.5"]);
}

#[test]
fn zeros_on_a_log_axis_are_gaps_and_the_legend_says_when_nothing_is_left() {
    let x = [0.0, 1.0, 2.0, 3.0, 4.0];
    let chart = Chart::new()
        .log_y()
        .line("Euler", x, [0.0, 1e-3, 0.0, 1e-2, 1e-1])
        .line("Exact", x, [0.0; 5]);
    let svg = svg(&chart.y_range(1e-4..=1.0));
    let pieces = svg.lines((0.0, 4.0), (-4.0, 0.0), BLUE);
    assert_near(&pieces[0][..1], &[(1.0, -3.0)]);
    assert_near(&pieces[1], &[(3.0, -2.0), (4.0, -1.0)]);
    assert!(svg.has("Exact (all zero)"));
}

#[test]
fn the_y_range_fits_what_is_in_view() {
    let zoomed = Chart::new().line("", [0.0, 10.0, 20.0], [0.0, 8.0, 1e6]).x_range(0.0..=5.0);
    assert_eq!(y_ticks(&zoomed).last().unwrap(), "4.0");
}

#[test]
fn a_million_points_are_thinned_but_keep_their_spikes() {
    let y = (0..1_000_000).map(|i| match i {
        123_456 => 9.0,
        876_543 => 1.0,
        _ => 5.0 + f64::from(i % 2),
    });
    let chart = ten_by_ten().line("", (0..1_000_000).map(|i| f64::from(i) * 1e-5), y);
    let line = svg(&chart).lines(TEN, TEN, BLUE).remove(0);
    assert!(line.len() < 7000);
    let spikes: Vec<_> = line.into_iter().filter(|point| (point.1 - 5.5).abs() > 1.0).collect();
    assert_near(&spikes, &[(1.23456, 9.0), (8.76543, 1.0)]);
}

#[test]
fn lines_that_coincide_differ_in_dashes_and_get_markers() {
    let pair = |lift: f64| {
        svg(&ten_by_ten().line("a", [1.0, 9.0], [1.0, 5.0]).line(
            "b",
            [1.0, 9.0],
            [1.0 + lift, 5.0 + lift],
        ))
    };
    let dashes =
        |colour| pair(0.0).paths().into_iter().find(|path| path.stroke == colour).unwrap().dashes;
    assert_ne!(dashes(BLUE), dashes(VERMILION));
    assert_eq!(pair(0.0).lines(TEN, TEN, VERMILION).len(), 3);
    assert_eq!(pair(1.0).lines(TEN, TEN, VERMILION).len(), 1);
}

#[test]
fn a_band_covers_the_area_between_its_ends() {
    let line = Curve::line("", [0.0, 4.0], [3.0, 3.0]).colour(Colour::Vermilion);
    let chart = ten_by_ten().curve(line).band("", [0.0, 4.0], [2.0, 1.0], [4.0, 5.0]);
    assert_abs_diff_eq!(area_of(&svg(&chart).areas(TEN, TEN, VERMILION)[0]), 12.0, epsilon = 0.01);

    let from_zero =
        Chart::new().log_y().y_range(1.0..=1e3).band("", [0.0, 1.0], [0.0; 2], [100.0; 2]);
    assert_abs_diff_eq!(
        area_of(&svg(&from_zero).areas((0.0, 1.0), (0.0, 3.0), BLUE)[0]),
        2.0,
        epsilon = 0.01
    );
}

#[test]
fn bars_run_from_zero_with_the_first_on_top() {
    let bars = Bars::new("", ["up", "down", "up"], [0.5, -0.75, 0.25]);
    let svg = svg(&Chart::new().x_range(-1.0..=1.0).bars(bars));
    let areas = svg.areas((-1.0, 1.0), TEN, "#56b4e9");
    let ends: Vec<_> = areas.iter().map(|bar| (bar[0].0, bar[1].0)).collect();
    assert_near(&ends, &[(0.0, 0.5), (-0.75, 0.0), (0.0, 0.25)]);
    assert!(areas.windows(2).all(|pair| pair[0][2].1 > pair[1][0].1));
}

#[test]
fn the_legend_is_below_the_axes_however_long() {
    let chart = (0..40).fold(Chart::new(), |chart, i| {
        chart.line(format!("Patch {i}"), [0.0, 1.0], [0.0, f64::from(i)])
    });
    let svg = svg(&chart);
    let bottom = svg.frame().1.1;
    assert_eq!(
        svg.texts()
            .iter()
            .filter(|(text, at)| text.starts_with("Patch") && at.1 > bottom + 30.0)
            .count(),
        40
    );
}

#[test]
fn panels_share_a_legend_only_if_it_is_true_of_all() {
    let panel =
        |colour| Chart::new().curve(Curve::line("Cases", [0.0, 1.0], [0.0, 1.0]).colour(colour));
    let entries = |second| {
        Figure::new([panel(Colour::Blue), panel(second)]).to_svg().unwrap().matches("Cases").count()
    };
    assert_eq!((entries(Colour::Blue), entries(Colour::Green)), (1, 2));
}

#[test]
fn markup_in_labels_stays_text() {
    let text = "<script>&\"'$a^2$\\$\u{0}β";
    let chart =
        Chart::new().title(text).x_label(text).y_label(text).line(text, [0.0, 1.0], [0.0, 1.0]);
    let escaped = "&lt;script&gt;&amp;&quot;&apos;$a^2$\\$ β";
    assert_eq!(svg(&chart).labels().iter().filter(|label| *label == escaped).count(), 4);
}

#[test]
fn markers_alternate_even_where_points_are_far_apart() {
    let (x, y) =
        (|| (0..40).map(|i| f64::from(i) / 4.0), || (0..40).map(|i| f64::from(i.min(2)) * 4.5));
    let svg = svg(&ten_by_ten().line("a", x(), y()).line("b", x(), y()));
    let markers = |colour| svg.lines((0.0, 540.0), (0.0, 330.0), colour).split_off(1);
    assert!(markers(BLUE).len() > 10);
    for (a, b) in markers(BLUE).iter().zip(markers(VERMILION)) {
        assert!((a[0].0 - b[0].0).hypot(a[0].1 - b[0].1) > 10.0);
    }
}

#[test]
fn the_titles_of_panels_are_level() {
    let panel =
        |top| Chart::new().title("Title").y_range(0.0..=top).line("", [0.0, 1.0], [0.0, 1.0]);
    let texts = Svg(Figure::new([panel(1.0), panel(1.1)]).to_svg().unwrap()).texts();
    let heights: Vec<_> =
        texts.iter().filter(|text| text.0 == "Title").map(|text| text.1.1).collect();
    assert_eq!(heights[0], heights[1]);
}
