//! The results, as Markdown.

use std::fmt::Write;

use crate::precision::{Contest, ERRORS, Lead};

#[derive(Default)]
pub struct Report {
    rows: Vec<String>,
    pub contests: Vec<Contest>,
    /// The table of the bands' time and memory.
    pub bands: String,
}

impl Report {
    /// A ratio of speeds, which should be at least `target` if there is one.
    pub fn ratio(
        &mut self,
        work: &str,
        against: &str,
        target: Option<f64>,
        ratio: f64,
        detail: &str,
    ) {
        self.row(work, against, target.map(|target| (target, ratio >= target)), ratio, detail);
    }

    /// The geometric mean of the ratios at equal errors.
    pub fn lead(&mut self, work: &str, against: &str, target: Option<f64>, lead: &Lead) {
        let Lead { ratios, rivals, unreached } = lead;
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let least = ratios.iter().copied().fold(f64::NAN, f64::min);
        let most = ratios.iter().copied().fold(f64::NAN, f64::max);
        let mut detail = format!("{least:.2} to {most:.2}");
        if rivals.iter().any(|rival| !against.contains(rival) && *rival != crate::EPIODE) {
            detail += &format!("; {}", rivals.join(", "));
        }
        if let Some(error) = unreached {
            detail += &format!("; epiode does not reach {error:e}");
        }
        let verdict = target.map(|target| (target, mean >= target && unreached.is_none()));
        self.row(work, against, verdict, mean, &detail);
    }

    fn row(
        &mut self,
        work: &str,
        against: &str,
        verdict: Option<(f64, bool)>,
        ratio: f64,
        detail: &str,
    ) {
        let (target, verdict) = verdict.map_or((String::new(), ""), |(target, met)| {
            (format!("{target:.2}"), if met { "met" } else { "**missed**" })
        });
        self.rows.push(format!(
            "| {work} | {against} | {ratio:.2} | {target} | {verdict} | {detail} |\n"
        ));
    }

    pub fn targets(&self) -> String {
        let head = "| work | against | speed ratio | target | verdict | detail |\n";
        format!("{head}| --- | --- | ---: | ---: | --- | --- |\n{}", self.rows.concat())
    }

    /// Each library's best time at an error of 1e-7.
    pub fn times(&self) -> String {
        let Some(first) = self.contests.first() else { return String::new() };
        let libraries = first.libraries();
        let mut text = format!("| problem | {} |\n", libraries.join(" | "));
        text += &format!("| --- |{}\n", " --- |".repeat(libraries.len()));
        for contest in &self.contests {
            text += &format!("| {} |", contest.name);
            for &library in &libraries {
                text += &contest
                    .fastest(1e-7, |curve| curve.library == library)
                    .map_or(" – |".to_owned(), |(curve, seconds)| {
                        format!(" {} `{}` |", microseconds(seconds), curve.method)
                    });
            }
            text.push('\n');
        }
        text
    }
}

/// Every method's microseconds at every error.
pub fn details(contest: &Contest) -> String {
    let mut text = format!("{:<36}", contest.name);
    ERRORS.iter().for_each(|error| _ = write!(text, "{error:>9.0e}"));
    for curve in &contest.curves {
        _ = write!(text, "\n{:<36}", format!("{} {}", curve.library, curve.method));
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
