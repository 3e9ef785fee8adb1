//! The reproduction, read back from the files that it writes.

use std::fs;
use std::path::PathBuf;

use epiode::plot::Chart;

use crate::PAPERS;
use crate::report::{Report, Result, reproduce};

fn empty_folder(name: &str) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("epiode-{name}-{}", std::process::id()));
    fs::remove_dir_all(&folder).ok();
    folder
}

#[test]
fn every_figure_and_check_is_written() -> Result<()> {
    let folder = empty_folder("papers");
    reproduce(&PAPERS, &folder)?;
    let page = fs::read_to_string(folder.join("index.html"))?;
    assert_eq!(page.matches("<figure><svg").count(), 41);
    for (slug, figures) in [("sica", 4), ("siat", 17), ("two_patch", 14), ("sir", 4), ("sia", 2)] {
        for number in 1..=figures {
            let file = |extension| folder.join(format!("{slug}/fig{number:02}.{extension}"));
            assert!(fs::read_to_string(file("svg"))?.contains("</svg>"));
            let is_diagram = number == 1 && slug != "two_patch";
            assert_eq!(file("csv").exists(), !is_diagram, "{slug} {number}");
        }
    }

    let checks = fs::read_to_string(folder.join("checks.csv"))?;
    assert!(checks.starts_with("paper,quantity,printed,computed,verdict"));
    let verdicts = |text: &str| -> Vec<&str> {
        let rows = checks.lines().filter(|row| row.contains(text));
        rows.filter_map(|row| row.rsplit(',').next()).collect()
    };
    assert_eq!(verdicts("sica,"), ["matches"; 8]);
    assert_eq!(verdicts("Elasticity"), ["matches"; 6]);
    assert_eq!(verdicts("Table 3"), ["matches", "differs"]);
    assert_eq!(verdicts(",-615.722,"), ["differs"]);
    assert_eq!(verdicts(",0.811903,"), ["matches"]);
    assert_eq!(verdicts("Years until"), ["differs"; 6]);
    assert_eq!(verdicts("days) until I levels off"), ["matches"; 2]);
    assert_eq!(verdicts("days) until A peaks"), ["unexplained"; 2]);
    Ok(fs::remove_dir_all(folder)?)
}

#[test]
fn only_a_number_from_a_graph_may_be_a_tenth_off() -> Result<()> {
    let paper = || {
        let mut report = Report::new("odd", "", "");
        report.check("a", "50", 54.0).read_from_a_graph().if_it_differs("a slip");
        report.check("b", "50", 54.0).if_it_differs("a slip");
        report.check("c", "50", 56.0).read_from_a_graph().if_it_differs_unexplained("unknown");
        report.check("d", "50", 44.0).read_from_a_graph().if_it_differs("a slip");
        Ok(report)
    };
    let folder = empty_folder("graph");
    reproduce(&[paper], &folder)?;
    assert!(fs::read_to_string(folder.join("odd/index.html"))?.contains("<td>4<td>1<td>2<td>1\n"));
    Ok(fs::remove_dir_all(folder)?)
}

#[test]
fn text_stays_text_in_the_page() -> Result<()> {
    let paper = || {
        let mut report = Report::new("odd", "<b> & \"c\"", "<script>");
        report.note("<script>");
        report.check("=<script>, too", "1.0", 2.0).if_it_differs("<script>");
        report.chart(1, "<script>", Chart::new().line("<script>", [0.0, 1.0], [0.0, 1.0]))?;
        Ok(report)
    };
    let folder = empty_folder("text");
    reproduce(&[paper], &folder)?;
    let page = fs::read_to_string(folder.join("odd/index.html"))?;
    assert!(page.contains("&lt;b&gt; &amp; &quot;c&quot;") && !page.contains("<script>"));
    assert!(fs::read_to_string(folder.join("odd/checks.csv"))?.contains("\"'=<script>, too\""));
    Ok(fs::remove_dir_all(folder)?)
}

#[test]
fn a_difference_without_a_reason_stops_the_reproduction() {
    let paper = || {
        let mut report = Report::new("odd", "", "");
        report.check("R0", "1.23", 1.236);
        Ok(report)
    };
    let error = reproduce(&[paper], &empty_folder("unexplained")).unwrap_err();
    assert_eq!(error.to_string(), "R0 is 1.236, not 1.23, for no known reason");
}
