//! Collects what the reproduction of a paper finds, and writes it out.

mod check;
#[path = "../../command_line/mod.rs"]
mod command_line;
mod curves;
mod files;
mod page;
mod printed;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

pub use check::Check;
use check::Tally;
pub use curves::{curve, marked_lines};
use epiode::export::Csv;
use epiode::plot::{Chart, Diagram, Figure};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One paper's figures and checks, with what was assumed and what was found.
pub struct Report {
    slug: &'static str,
    title: &'static str,
    source: &'static str,
    notes: Vec<String>,
    pictures: Vec<Picture>,
    checks: Vec<Check>,
}

struct Picture {
    number: usize,
    caption: String,
    svg: String,
    numbers: Option<Csv>,
}

impl Report {
    pub fn new(slug: &'static str, title: &'static str, source: &'static str) -> Self {
        Self { slug, title, source, notes: Vec::new(), pictures: Vec::new(), checks: Vec::new() }
    }

    /// Adds an assumption or a finding.
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    /// Adds the paper's figure `number`, as a compartment diagram.
    pub fn diagram(&mut self, number: usize, caption: &str, diagram: Diagram) -> Result<()> {
        let svg = diagram.to_svg()?;
        self.pictures.push(Picture { number, caption: caption.to_owned(), svg, numbers: None });
        Ok(())
    }

    /// Adds the paper's figure `number`, as one chart.
    pub fn chart(&mut self, number: usize, caption: &str, chart: Chart) -> Result<()> {
        self.figure(number, caption, Figure::new([chart]))
    }

    /// Adds the paper's figure `number`, as panels.
    pub fn figure(&mut self, number: usize, caption: &str, figure: Figure) -> Result<()> {
        let (svg, numbers) = (figure.to_svg()?, Some(figure.to_csv()?));
        self.pictures.push(Picture { number, caption: caption.to_owned(), svg, numbers });
        Ok(())
    }

    /// Compares a number that the paper prints with the one computed here.
    pub fn check(&mut self, quantity: &str, printed: &str, computed: f64) -> &mut Check {
        let index = self.checks.len();
        self.checks.push(Check::new(quantity, printed, computed));
        &mut self.checks[index]
    }

    /// Compares the value of a formula that the paper prints, to seven significant digits.
    pub fn check_formula(&mut self, quantity: &str, value: f64, computed: f64) -> &mut Check {
        let printed = check::significant(value, 7);
        self.check(&format!("{quantity}, by the printed formula"), &printed, computed)
    }
}

/// The whole of an example's `main`: reproduces the papers into the folder that the command line
/// names, or `target/papers`.
pub fn run(papers: &[fn() -> Result<Report>]) -> ExitCode {
    let [folder] = command_line::arguments(concat!(env!("CARGO_CRATE_NAME"), " [DIR]"));
    let folder = folder.unwrap_or("target/papers".into());
    match reproduce(papers, Path::new(&folder)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

pub fn reproduce(papers: &[fn() -> Result<Report>], folder: &Path) -> Result<()> {
    let mut reports = Vec::new();
    println!("{:20}{:-^58}", "", " the numbers that it prints ");
    println!("paper      figures  checked  match  differ by a slip or gap in it  unexplained");
    for paper in papers {
        let report = paper()?;
        let (slug, figures, checks) = (report.slug, report.pictures.len(), report.checks.len());
        let Tally { matching, explained, unexplained } = report.tally()?;
        println!("{slug:<10}{figures:>8}{checks:>9}{matching:>7}{explained:>31}{unexplained:>13}");
        reports.push(report);
    }
    println!("Open {}", files::write(&reports, folder)?.display());
    Ok(())
}
