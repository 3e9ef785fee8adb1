//! Puts the results into docs/ and the README.

use std::error::Error;
use std::fs;
use std::path::Path;

use epiode::plot::{Chart, Colour, Curve, Dash, Figure, Marker};

use crate::precision::{Contest, ERRORS};
use crate::report::Report;

/// Redraws the figures, and rewrites the marked parts of the performance page and the README.
pub fn publish(report: &Report) -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    fs::create_dir_all(docs.join("figures"))?;
    let libraries = report.contests[0].libraries();
    let (non_stiff, stiff) = report.contests.split_at(crate::single::NON_STIFF);
    for (name, contests) in [("non_stiff", non_stiff), ("stiff", stiff)] {
        let figure = Figure::new(contests.iter().map(|contest| chart(contest, &libraries)));
        figure.columns(2).save(docs.join(format!("figures/peers_{name}.svg")))?;
    }

    let tables = [
        ("ratios", report.ratios()),
        ("times", report.times()),
        ("bands", report.bands.clone()),
        ("machine", crate::machine::described()),
    ];
    rewrite(&docs.join("performance.md"), &tables)?;
    rewrite(&docs.join("../README.md"), &[("headlines", report.headlines())])
}

/// Puts each text between the page's comments of that name.
fn rewrite(path: &Path, texts: &[(&str, String)]) -> Result<(), Box<dyn Error>> {
    let mut page = fs::read_to_string(path)?;
    for (name, text) in texts {
        let (open, close) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
        let (start, end) = page
            .find(&open)
            .zip(page.find(&close))
            .ok_or(format!("{} lacks {close}", path.display()))?;
        page.replace_range(start + open.len()..end, &format!("\n{text}\n"));
    }
    Ok(fs::write(path, page)?)
}

/// A line for each library, of its best method at each error.
fn chart(contest: &Contest, libraries: &[&str]) -> Chart {
    let mut chart = Chart::new().title(contest.name).log_x().log_y();
    for (index, &library) in libraries.iter().enumerate() {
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
