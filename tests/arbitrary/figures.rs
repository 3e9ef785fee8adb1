//! Figures of any shape, and the numbers that they export.

use epiode::export::{Cell, Csv};
use epiode::plot::{Bars, Chart, Contours, Figure};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{count, mostly, number, odd_number};
use crate::{assert_lacks, for_any};

fn chart() -> impl Strategy<Value = Chart> {
    let rows = vec(prop::array::uniform3(number(-5.0..5.0)), 0..5);
    let size = prop::option::weighted(0.3, [80..4000, 80..4000].map(count));
    (rows, [1.0, 2.0, 3.0, 0.5].map(mostly), size, 0..5).prop_map(|(rows, grid, size, kind)| {
        let [x, y, z] = [0, 1, 2].map(|k| rows.iter().map(|row| row[k]).collect::<Vec<_>>());
        let names = ["p", "q", "p", ""].into_iter().take(rows.len());
        let heights = (0..rows.len()).map(|row| row as f64 + 1.0);
        let contours = Contours::new("a", &grid[..3], heights, rows.concat()).level("b", grid[3]);
        let chart = size.map_or(Chart::new(), |[w, h]| Chart::new().size(w as u32, h as u32));
        match kind {
            0 => chart.line("a", &x, &y).band("b", &x, y, z),
            1 => chart.points("a", x, y).vertical_line("b", grid[3]),
            2 => chart
                .bars(Bars::new("a", names.clone(), &x))
                .bars(Bars::new("b", names, x).intervals(y, z)),
            3 => chart.contours(contours),
            _ => chart.contours(contours.log()).log_y(),
        }
    })
}

#[test]
fn panels_of_any_size_in_any_columns() {
    for_any(500, (vec(chart(), 0..4), count(1..4)), |(charts, columns)| {
        let figure = Figure::new(charts).columns(columns);
        assert_lacks(&figure.to_csv()?.to_string(), &["NaN"]);
        assert_lacks(&figure.to_svg()?, &["NaN", "inf"]);
        Ok(())
    });
}

#[test]
fn tables_of_any_shape_read_back() {
    for_any(1000, (0..3_usize, vec(vec(odd_number(), 0..3), 0..6)), |(width, mut rows)| {
        let mut csv = Csv::new(vec!["x"; width]);
        for row in &rows {
            let outcome = csv.push_row(row.iter().copied().map(Cell::Number));
            assert_eq!(outcome.is_ok(), row.len() == width);
        }
        rows.retain(|row| width > 0 && row.len() == width);
        let text = csv.to_string();
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let records: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert_eq!(records.len(), rows.len());
        for (cell, value) in records.iter().flatten().zip(rows.concat()) {
            let expected = (!value.is_nan()).then_some(value.to_bits());
            assert_eq!(cell.parse().ok().map(f64::to_bits), expected);
        }
        Ok(())
    });
}
