//! Reads the numbers of one series back from a chart's CSV.

use epiode::plot::Chart;

pub fn cells(chart: &Chart, series: &str, name: &str) -> Vec<String> {
    let text = chart.to_csv().unwrap().to_string();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    let rows = reader.records().map(Result::unwrap).filter(|row| &row[0] == series);
    rows.map(|row| row[index].to_owned()).collect()
}

pub fn column(chart: &Chart, series: &str, name: &str) -> Vec<f64> {
    cells(chart, series, name).iter().map(|cell| cell.parse().unwrap()).collect()
}

pub fn points(chart: &Chart, series: &str) -> Vec<(f64, f64)> {
    column(chart, series, "x").into_iter().zip(column(chart, series, "y")).collect()
}
