use epiode::export::{Cell, Csv};
use epiode::plot::{Bars, Chart, Contours, Figure};
use proptest::prelude::*;

use crate::common::{odd_number, seeded};
use crate::svg::Svg;

#[test]
fn mistakes_are_named() {
    let line = || Chart::new().line("Cases", [0.0, 1.0], [0.0, -1.0]);
    let grid = |x: [f64; 2], count| {
        Chart::new().contours(Contours::new("R₀", x, [0.0, 1.0], vec![1.0; count]))
    };
    for (chart, message) in [
        (Chart::new().line("Cases", [0.0, 1.0], [0.0]), "`Cases` has 1 y values, but needs 2"),
        (line().band("95%", [0.0], [0.0], [0.0, 1.0]), "`95%` has 2 high values, but needs 1"),
        (Chart::new().bars(Bars::new("", ["a"], [1.0, 2.0])), "has 2 values, but needs 1"),
        (grid([0.0, 1.0], 3), "`R₀` has 3 values, but needs 4"),
        (grid([1.0, 0.0], 4), "a coordinate of the grid is 0,"),
        (Chart::new(), "nothing to draw"),
        (line().log_y(), "nothing to draw"),
        (line().x_range(1.0..=1.0), "must be clearly above the low end"),
        (line().y_range(f64::NAN..=1.0), "the low end of the range is NaN"),
        (line().size(0, 100), "80 to 4000 pixels"),
        (line().bars(Bars::new("", ["a"], [1.0])), "a panel of its own"),
    ] {
        let error = chart.to_svg().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(Figure::new([]).to_svg().is_err());
    assert!(Figure::new([line()]).columns(0).to_svg().is_err());
}

fn number() -> impl Strategy<Value = f64> {
    let close = prop::sample::select(&[1.0, 1.0 + 1e-15, 1.0 + 3e-12][..]);
    prop_oneof![4 => -5.0..5.0, 1 => close, 7 => odd_number()]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_numbers_give_an_error_or_a_picture_of_ordinary_size(
        [x, y, z] in prop::array::uniform3(prop::array::uniform4(number())),
        [log_x, log_y, log_z, ranged] in any::<[bool; 4]>(),
        kind in 0..4,
        rasterise in prop::bool::weighted(0.02),
    ) {
        let mut chart = match kind {
            0 => Chart::new().line("a", x, y).line("b", x, z).horizontal_line("c", z[0]),
            1 => Chart::new().points("a", x, y).band("b", x, y, z).vertical_line("c", z[0]),
            2 => Chart::new().bars(Bars::new("a", ["p", "q", "r", "s"], x).intervals(y, z)),
            _ => {
                let contours = Contours::new("a", [x[0].min(x[1]), x[0].max(x[1])], [1.0, 2.0], y).level("b", z[0]);
                Chart::new().contours(if log_z { contours.log() } else { contours })
            }
        };
        chart = if log_x { chart.log_x() } else { chart };
        chart = if log_y { chart.log_y() } else { chart };
        chart = if ranged { chart.x_range(z[1]..=z[2]).y_range(z[1]..=z[3]) } else { chart };
        if let Ok(svg) = chart.to_svg().map(Svg) {
            prop_assert!(!svg.0.contains("NaN") && !svg.0.contains("inf"));
            let mut points = svg.paths().into_iter().flat_map(|path| path.points);
            prop_assert!(points.all(|(x, y)| (0.0..1200.0).contains(&x) && (0.0..600.0).contains(&y)));
            prop_assert!(!rasterise || chart.to_png().is_ok());
        }
    }

    #[test]
    fn numbers_in_a_table_read_back_to_the_bit(value in number().prop_filter("a number", |value| !value.is_nan())) {
        let mut csv = Csv::new(["x"]);
        csv.push_row([Cell::Number(value)]).unwrap();
        let read: f64 = csv.to_string().lines().nth(1).unwrap().parse().unwrap();
        prop_assert_eq!(read.to_bits(), value.to_bits());
    }
}
