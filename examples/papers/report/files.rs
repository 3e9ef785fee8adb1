//! Where each result goes.

use std::fs;
use std::path::{Path, PathBuf};

use epiode::export::{Cell, Csv};

use super::{Picture, Report, Result, page};

/// Writes the figures, the checks and the page that shows them; returns the page's path.
///
/// A paper that runs alone keeps its checks and page in its own folder, so that they do not
/// replace those of all five.
pub fn write(reports: &[Report], folder: &Path) -> Result<PathBuf> {
    let (home, way_back) = match reports {
        [alone] => (folder.join(alone.slug), "../"),
        _ => (folder.to_owned(), ""),
    };
    checks(reports)?.save(home.join("checks.csv"))?;
    for report in reports {
        for picture in &report.pictures {
            let stem = folder.join(stem(report, picture));
            write_text(&stem.with_extension("svg"), &picture.svg)?;
            if let Some(numbers) = &picture.numbers {
                numbers.save(stem.with_extension("csv"))?;
            }
        }
    }
    let index = home.join("index.html");
    write_text(&index, &page::html(reports, way_back)?)?;
    Ok(index)
}

/// A figure's path within the output folder, without an extension.
pub(super) fn stem(report: &Report, picture: &Picture) -> String {
    format!("{}/fig{:02}", report.slug, picture.number)
}

fn checks(reports: &[Report]) -> Result<Csv> {
    let mut csv = Csv::new(["paper", "quantity", "printed", "computed", "verdict"]);
    for report in reports {
        for check in &report.checks {
            csv.push_row([
                Cell::Text(report.slug),
                Cell::Text(&check.quantity),
                Cell::Text(&check.printed),
                Cell::Number(check.computed),
                Cell::Text(check.verdict()?.word()),
            ])?;
        }
    }
    Ok(csv)
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, text))
        .map_err(|error| format!("{}: {error}", path.display()).into())
}
