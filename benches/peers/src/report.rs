//! The results, as Markdown.

use std::fmt::Write;

use rivals::Flags;

use crate::precision::{Contest, ERRORS, Lead};

/// In the order of the tables and figures.
pub const LIBRARIES: [&str; 7] = [
    crate::EPIODE,
    rivals::odeint::LIBRARY,
    "numeris",
    "differential-equations",
    "diffsol",
    "ode_solvers",
    "ivp",
];

#[derive(Default)]
pub struct Report {
    /// The rows of the table of ratios.
    rows: String,
    /// The rows of the README's table, which has the toughest rival for each kind of work.
    headlines: String,
    pub contests: Vec<Contest>,
    /// The table of the bands' time and memory.
    pub bands: String,
}

impl Report {
    /// Adds a ratio of speeds.
    pub fn ratio(&mut self, work: &str, against: &str, ratio: f64, detail: &str) {
        _ = writeln!(self.rows, "| {work} | {against} | {ratio:.2} | {detail} |");
    }

    /// Adds the ratios at equal errors.
    pub fn lead(&mut self, work: &str, against: &str, lead: &Lead) {
        let least = lead.ratios.iter().copied().fold(f64::NAN, f64::min);
        let most = lead.ratios.iter().copied().fold(f64::NAN, f64::max);
        let mut detail = format!("{least:.2} to {most:.2}");
        if lead.rivals.iter().any(|rival| !against.contains(rival) && *rival != crate::EPIODE) {
            detail += &format!("; {}", lead.rivals.join(", "));
        }
        if let Some(error) = lead.unreached {
            detail += &format!("; epiode does not reach {error:e}");
        }
        self.ratio(work, against, lead.mean(), &detail);
    }

    /// Adds a row to the README's table.
    pub fn headline(&mut self, work: &str, rival: &str, ratio: f64) {
        _ = writeln!(self.headlines, "| {work} | {rival} | {ratio:.2} |");
    }

    pub fn ratios(&self) -> String {
        format!(
            "| work | against | speed ratio | detail |\n| --- | --- | ---: | --- |\n{}",
            self.rows
        )
    }

    pub fn headlines(&self) -> String {
        format!("| work | toughest rival | speed ratio |\n| --- | --- | ---: |\n{}", self.headlines)
    }

    /// Each library's best time at an error of 1e-7.
    pub fn times(&self) -> String {
        if self.contests.is_empty() {
            return String::new();
        }
        let mut text = format!("| problem | {} |\n", LIBRARIES.join(" | "));
        text += &format!("| --- |{}\n", " --- |".repeat(LIBRARIES.len()));
        for contest in &self.contests {
            text += &format!("| {} |", contest.name);
            for library in LIBRARIES {
                text += &contest.fastest(1e-7, |curve| curve.library == library).map_or(
                    " – |".to_owned(),
                    |(curve, seconds)| {
                        format!(
                            " {} `{}`{} |",
                            microseconds(seconds),
                            curve.method,
                            mark(curve.flags)
                        )
                    },
                );
            }
            text.push('\n');
        }
        text
    }
}

pub fn described(flags: Flags) -> &'static str {
    match flags {
        Flags::None => "no flags",
        Flags::Avx2 => "flags for AVX2",
        Flags::Native => "native flags",
    }
}

/// What follows the name of a method that was built with flags.
fn mark(flags: Flags) -> &'static str {
    match flags {
        Flags::None => "",
        Flags::Avx2 => " (AVX2)",
        Flags::Native => "†",
    }
}

/// Every method's microseconds at every error.
pub fn details(contest: &Contest) -> String {
    let mut text = format!("{:<36}", contest.name);
    ERRORS.iter().for_each(|error| _ = write!(text, "{error:>9.0e}"));
    for curve in &contest.curves {
        let name = format!("{} {}{}", curve.library, curve.method, mark(curve.flags));
        _ = write!(text, "\n{name:<36}");
        for error in ERRORS {
            _ = write!(text, "{:>9}", curve.seconds_at(error).map_or("-".to_owned(), microseconds));
        }
    }
    text + "\n"
}

/// To three digits, or to the microsecond.
pub fn microseconds(seconds: f64) -> String {
    let decimals = (2.0 - (seconds * 1e6).log10().floor()).max(0.0) as usize;
    format!("{:.decimals$}", seconds * 1e6)
}
