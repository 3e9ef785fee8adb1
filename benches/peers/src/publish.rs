//! Puts the results into docs/ and the README.

use std::error::Error;
use std::fs;
use std::path::Path;

use epiode::plot::{Chart, Colour, Curve, Dash, Figure, Marker};

use crate::precision::{Contest, ERRORS};
use crate::report::{LIBRARIES, Report};

/// The contests that each figure shows.
const FIGURES: [(&str, &[&str]); 2] = [
    ("non_stiff", &["SICA", "SIR", "Arenstorf", "100 patches"]),
    ("stiff", &["Mass-action SIA", "Robertson", "Van der Pol"]),
];

/// Redraws the figures whose contests have all been run, and renews the rows that have been measured.
pub fn publish(report: &Report) -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    for (name, shown) in FIGURES {
        let contests = report.contests.iter().filter(|contest| shown.contains(&contest.name));
        let charts: Vec<_> = contests.map(chart).collect();
        if charts.len() == shown.len() {
            Figure::new(charts).columns(2).save(docs.join(format!("figures/peers_{name}.svg")))?;
        }
    }

    let page = docs.join("performance.md");
    let tables = [
        (&page, "ratios", report.ratios()),
        (&page, "times", report.times()),
        (&page, "bands", report.bands.clone()),
        (&docs.join("../README.md"), "headlines", report.headlines()),
    ];
    for (path, name, table) in tables {
        rewrite(path, name, |old| merged(old, &table))?;
    }
    rewrite(&page, "machine", |_| crate::machine::described())
}

/// Changes the text between the page's comments of that `name`.
fn rewrite(path: &Path, name: &str, change: impl Fn(&str) -> String) -> Result<(), Box<dyn Error>> {
    let mut page = fs::read_to_string(path)?;
    let (open, close) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let (start, end) = page
        .find(&open)
        .zip(page.find(&close))
        .ok_or(format!("{} lacks {close}", path.display()))?;
    let inside = start + open.len()..end;
    let text = change(page[inside.clone()].trim());
    page.replace_range(inside, &format!("\n{text}\n"));
    Ok(fs::write(path, page)?)
}

/// The `old` table, in which the `new` rows take the place of those with the same first cell.
fn merged(old: &str, new: &str) -> String {
    fn key(row: &str) -> Option<&str> {
        row.split('|').nth(1)
    }
    let (mut rows, mut left): (_, Vec<_>) = (Vec::new(), new.lines().collect());
    for row in old.lines() {
        rows.extend(left.extract_if(.., |own| key(own) == key(row)));
        if new.lines().all(|own| key(own) != key(row)) {
            rows.push(row);
        }
    }
    rows.iter().chain(&left).map(|row| format!("{row}\n")).collect()
}

/// A line for each library, of its best method at each error.
fn chart(contest: &Contest) -> Chart {
    let mut chart = Chart::new().title(contest.name).log_x().log_y();
    for (index, library) in LIBRARIES.into_iter().enumerate() {
        let point = |error| {
            Some((error, contest.fastest(error, |curve| curve.library == library)?.1 * 1e6))
        };
        let (errors, times): (Vec<_>, Vec<_>) = ERRORS.into_iter().filter_map(point).unzip();
        if !errors.is_empty() {
            let curve = Curve::line(library, errors, times).colour(Colour::nth(index));
            chart = chart.curve(curve.dash(Dash::nth(index)).marker(Marker::nth(index)));
        }
    }
    chart.x_label("Achieved error").y_label("Time for one run (µs)")
}
