//! A posterior in words: its table, and when its draws cannot be trusted.

use std::fmt::{self, Display, Formatter};

use super::draws::Draws;
use super::record::{Record, Run};
use crate::fit::report::words::{and_list, figures};
use crate::fit::statement::priors::Prior;
use crate::support::monitor::Interruption;
use crate::support::text::write_table;

/// The limits that Vehtari and others (2021) advise.
const MOST_R_HAT: f64 = 1.01;
const LEAST_SIZE: f64 = 400.0;

impl Record<'_> {
    /// Each reason not to trust the draws, with its remedy.
    pub fn faults(&self) -> Vec<String> {
        let Some(run) = &self.run else { return Vec::new() };
        let mut faults: Vec<String> = self.stopped(run).into_iter().collect();
        if self.rivals_matter(run) {
            faults.extend(self.rivals(run));
        }
        let (count, diverged) = (self.count(), run.divergences().saturating_sub(run.failures));
        let shorter_steps = match run.acceptance {
            Some(0.99..) => "give tighter priors, or free what the data determine, such as R0",
            _ => "set `.target_acceptance(0.99)`, or give tighter priors",
        };
        if diverged > 0 {
            faults.push(format!(
                "{diverged} of {count} trajectories diverged, so the draws may miss a narrow part of \
                 the posterior; {shorter_steps}"
            ));
        }
        if let Some(error) = &run.first_failure {
            faults.push(format!(
                "{} of {count} trajectories met values at which the model fails, and the draws leave \
                 those out; narrow the bounds, or {shorter_steps}. The first failure: {error}",
                run.failures
            ));
        }
        if let Some((rtol, error)) = run.solver_error {
            faults.push(format!(
                "at an rtol of {rtol:e} the solver's error moves the logarithm of the density by \
                 {error:.2}, which distorts the draws; set a smaller `.rtol(..)`"
            ));
        }
        if let Some(names) = self.names_where(|draws| draws.iter().all(|&x| x == draws[0])) {
            faults.push(format!("the chains never moved in {names}; ask for more draws or chains"));
        }
        if let Some(names) = self.names_where(disagree) {
            faults.push(format!(
                "the chains disagree about {names} (R-hat above {MOST_R_HAT}); ask for more draws, \
                 and if that does not help, look at the traces and give tighter priors"
            ));
        }
        let size = |draws: &Draws| draws.effective_size().min(draws.tail_effective_size());
        if let Some(names) = self.names_where(|draws| size(draws) < LEAST_SIZE) {
            let least = self.columns.iter().map(size).fold(f64::INFINITY, f64::min).max(1.0);
            let needed = (1.5 * LEAST_SIZE / least * count as f64 / 1000.0).ceil() * 1000.0;
            faults.push(format!(
                "there are under {LEAST_SIZE} effective draws of {names}, too few for an interval or \
                 for R-hat; ask for {needed} draws or more"
            ));
        }
        faults
    }

    /// The faults, and then what does not make the draws wrong.
    pub fn warnings(&self) -> Vec<String> {
        let (mut warnings, Some(run)) = (self.faults(), &self.run) else { return Vec::new() };
        if !self.rivals_matter(run) {
            warnings.extend(self.rivals(run));
        }
        if run.cut_short > self.count() / 100 {
            warnings.push(format!(
                "{} trajectories reached the limit of steps, which is slow but not wrong; the data \
                 may determine only a combination of the unknowns, as the pairs plot would show",
                run.cut_short
            ));
        }
        warnings.extend(run.model_warnings.iter().cloned());
        warnings
    }

    fn stopped(&self, run: &Run) -> Option<String> {
        let cause = match run.interruption? {
            Interruption::TimeLimit => "ran out of time",
            Interruption::Cancelled => "was cancelled",
        };
        Some(format!(
            "sampling {cause} after {} of {} draws; let it run longer",
            self.count(),
            run.asked
        ))
    }

    /// Whether some optimum had no chain, or the chains may have kept to their own.
    fn rivals_matter(&self, run: &Run) -> bool {
        run.rivals.len() >= self.columns[0].chains().len() || self.columns.iter().any(disagree)
    }

    fn rivals(&self, run: &Run) -> Option<String> {
        let (first, odds) = (run.rivals.first()?, run.rival_odds?);
        let values =
            self.names.iter().zip(first).map(|(name, &x)| format!("{name} = {}", figures(x)));
        let values: Vec<String> = values.collect();
        let found = match run.rivals.len() {
            1 => "a rival optimum,".to_owned(),
            count => format!("{count} rival optima, the chief"),
        };
        let verdict = if self.rivals_matter(run) {
            "the draws may not weigh them rightly, so sample each within bounds of its own, or \
             rule some out with priors"
        } else {
            "chains that started at each agree"
        };
        Some(format!(
            "the search found {found} at {} and roughly {odds:.2} times as probable as the main one; \
             {verdict}",
            values.join(", ")
        ))
    }

    fn names_where(&self, holds: impl Fn(&Draws) -> bool) -> Option<String> {
        let all = self.names.iter().zip(&self.columns);
        let names: Vec<&str> =
            all.filter(|(_, draws)| holds(draws)).map(|(name, _)| name).collect();
        (!names.is_empty()).then(|| and_list(&names))
    }

    fn row(&self, index: usize) -> Vec<String> {
        let draws = &self.columns[index];
        let [lower, upper] = draws.quantiles([0.025, 0.975]);
        let prior = self.problem.priors.get(index).and_then(Prior::density);
        let prior = prior.map_or("1/sd".to_owned(), ToString::to_string);
        let mut row = vec![self.names[index].to_owned(), prior];
        row.extend([draws.mean(), draws.standard_deviation(), lower, upper].map(figures));
        if self.run.is_some() {
            row.push(format!("{:.3}", draws.r_hat()));
            row.extend(
                [draws.effective_size(), draws.tail_effective_size()].map(|x| format!("{x:.0}")),
            );
        }
        row
    }
}

fn disagree(draws: &Draws) -> bool {
    draws.r_hat() > MOST_R_HAT
}

impl Run {
    pub fn divergences(&self) -> usize {
        self.diverged.iter().filter(|&&diverged| diverged).count()
    }
}

impl Display for Record<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if !self.faults().is_empty() {
            writeln!(out, "NOT CONVERGED: do not trust these draws; the warnings below say why")?;
        }
        let header =
            ["", "prior", "mean", "std. dev.", "2.5%", "97.5%", "R-hat", "bulk ESS", "tail ESS"];
        let mut rows: Vec<_> = (0..self.columns.len()).map(|index| self.row(index)).collect();
        rows.insert(0, header[..rows[0].len()].iter().map(|&cell| cell.to_owned()).collect());
        write_table(out, &rows)?;
        let plural = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        write!(out, "\n{} from ", plural(self.count(), "draw"))?;
        let Some(run) = &self.run else { return write!(out, "the priors alone") };
        let chains = plural(self.columns[0].chains().len(), "chain");
        write!(out, "{chains}, {}", plural(run.divergences(), "divergence"))?;
        self.warnings().iter().try_for_each(|warning| write!(out, "\nwarning: {warning}"))
    }
}
