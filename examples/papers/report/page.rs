//! The page that shows everything, with no need of a network.

use std::fmt::Write;

use super::check::{Tally, significant};
use super::files::stem;
use super::{Report, Result};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en-GB">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Papers on HIV, reproduced with epiode</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
       color: #1a1a1a; background: #fff }
h2 { margin-top: 3rem; border-top: 1px solid #ccc; padding-top: 1rem }
figure { margin: 2rem 0; break-inside: avoid }
figure svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25rem .75rem; border-top: 1px solid #ddd }
.differs { background: #fdf0e3 }
.unexplained { background: #f3e6f0 }
</style>
<h1>Papers on HIV, reproduced with epiode</h1>
<p>Every figure is drawn afresh from its paper's equations, following the paper's caption and
description. A printed number <em>matches</em> if the computed one rounds to it at its last digit,
or is within a tenth of one that the paper reads from a graph. It <em>differs</em> if a slip or a gap
in the paper accounts for that, and is otherwise <em>unexplained</em>.
The checks are also in <a href="checks.csv">checks.csv</a>.</p>
"#;

/// `way_back` leads from the page's folder to the one that holds the papers' folders.
pub(super) fn html(reports: &[Report], way_back: &str) -> Result<String> {
    let mut page = HEAD.to_owned();
    page += "<table>\n<tr><th>Paper<th>Figures<th>Numbers checked<th>Match\
             <th>Differ for a stated reason<th>Unexplained\n";
    for report in reports {
        let (slug, title) = (escape(report.slug), escape(report.title));
        let (figures, checks) = (report.pictures.len(), report.checks.len());
        write!(page, "<tr><td><a href=\"#{slug}\">{title}</a>")?;
        let Tally { matching, explained, unexplained } = report.tally()?;
        writeln!(page, "<td>{figures}<td>{checks}<td>{matching}<td>{explained}<td>{unexplained}")?;
    }
    page += "</table>\n";
    for report in reports {
        writeln!(page, "<h2 id=\"{}\">{}</h2>", escape(report.slug), escape(report.title))?;
        writeln!(page, "<p>{}</p>\n<ul>", escape(report.source))?;
        report.notes.iter().try_for_each(|note| writeln!(page, "<li>{}", escape(note)))?;
        page += "</ul>\n";
        figures(&mut page, report, way_back)?;
        checks(&mut page, report)?;
    }
    Ok(page + "</html>\n")
}

fn figures(page: &mut String, report: &Report, way_back: &str) -> Result<()> {
    for picture in &report.pictures {
        let path = escape(&format!("{way_back}{}", stem(report, picture)));
        let (number, caption) = (picture.number, escape(&picture.caption));
        write!(page, "<figure>{}<figcaption><b>Figure {number}.</b> {caption}", picture.svg)?;
        write!(page, " <a href=\"{path}.svg\">SVG</a>")?;
        if picture.numbers.is_some() {
            write!(page, " <a href=\"{path}.csv\">CSV</a>")?;
        }
        *page += "</figcaption></figure>\n";
    }
    Ok(())
}

fn checks(page: &mut String, report: &Report) -> Result<()> {
    *page += "<table>\n<tr><th>Quantity<th>Printed<th>Computed<th>Verdict<th>Reason\n";
    for check in &report.checks {
        let verdict = check.verdict()?;
        let reason = check.explanation()?;
        let computed = significant(check.computed, 10);
        write!(page, "<tr class=\"{}\">", verdict.word())?;
        for cell in [&check.quantity, &check.printed, &computed, verdict.word(), reason] {
            write!(page, "<td>{}", escape(cell))?;
        }
        page.push('\n');
    }
    *page += "</table>\n";
    Ok(())
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
