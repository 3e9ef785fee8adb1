//! What a reader of a fit should know before trusting it. Each cause gets one line.

use super::estimate::{Bound, Estimate, Identifiability};
use super::inference::Inference;
use super::misfit;
use super::residuals::FittedSeries;
use super::words::{and_list, figures};
use crate::fit::search::descent::Status;
use crate::fit::statement::prediction::OutputTimes;
use crate::fit::statement::simulation::Simulation;
use crate::methods::Auto;
use crate::solve::Ivp;
use crate::support::monitor::Interruption;
use crate::support::text::Rounded;
use crate::system::OdeSystem;

const STRONG_CORRELATION: f64 = 0.95;

pub(super) fn all(
    inference: &Inference<'_>,
    estimates: &[Estimate],
    series: &[FittedSeries],
) -> Vec<String> {
    let mut warnings: Vec<String> = unfinished(inference).into_iter().collect();
    warnings.extend(below_zero(inference));
    warnings.extend(undetermined(estimates));
    for (bound, side) in [(Bound::Lower, "lower"), (Bound::Upper, "upper")] {
        let (one, many) =
            (format!("is on its {side} bound"), format!("are on their {side} bounds"));
        warnings.extend(about(estimates, |e| e.on_bound == Some(bound), &one, &many));
    }
    warnings.extend(correlated(inference, estimates));
    // Short of the optimum, the residuals say more about the search than about the model.
    if inference.is_at_optimum() {
        warnings.extend(misfit::warnings(inference, series));
    }
    warnings
}

/// Those about the solution and the residuals, which hold for a posterior too.
#[cfg(feature = "bayes")]
pub(crate) fn about_model(inference: &Inference<'_>, series: &[FittedSeries]) -> Vec<String> {
    let mut warnings = below_zero(inference);
    if inference.is_at_optimum() {
        warnings.extend(misfit::warnings(inference, series));
    }
    warnings
}

fn unfinished(inference: &Inference<'_>) -> Option<String> {
    let cause = match (inference.outcome.interruption, inference.outcome.status) {
        (Some(Interruption::TimeLimit), _) => "ran out of time",
        (Some(Interruption::Cancelled), _) => "was cancelled",
        (None, Status::Converged) => return None,
        (None, Status::Blocked) => {
            let text = "the search was stopped by values at which the model fails; narrow the \
                        bounds to where it can be solved";
            return Some(text.to_owned());
        }
        (None, Status::OutOfIterations | Status::Running) => "ran out of iterations",
    };
    Some(format!("the search {cause}; go on with `.starting_from(&fit)`"))
}

/// The first compartment to go below zero in each condition, over the span of its data.
fn below_zero(inference: &Inference<'_>) -> Vec<String> {
    // The default tolerances keep the solver's error from passing for a dip.
    let method = Auto.adaptive().deadline(inference.monitor().deadline());
    let problem = &inference.problem;
    let warning = |(simulation, outputs): (&Simulation<'_>, &OutputTimes)| {
        let span = (simulation.start_time, *outputs.times.last()?);
        let (changes, start) = simulation.at(&inference.best().point).ok()?;
        let model = simulation.model.with_values(&changes);
        let solution = Ivp::new(&*model as &dyn OdeSystem, span, start).solve(method).ok()?;
        let dip = solution.first_negative()?;
        let name = &simulation.inputs.compartment_names[dip.compartment];
        let place = if simulation.name.is_empty() { "" } else { " in " };
        Some(format!(
            "{name}{place}{} goes below zero at t = {}, and falls to {}: a flow may go on after \
             its source is empty",
            simulation.name,
            Rounded(dip.time),
            figures(dip.lowest)
        ))
    };
    problem.simulations.iter().zip(&problem.outputs).filter_map(warning).collect()
}

/// One line for all the estimates that are `chosen`, in the singular or the plural.
fn about(
    estimates: &[Estimate],
    chosen: impl Fn(&Estimate) -> bool,
    one: &str,
    many: &str,
) -> Option<String> {
    let names: Vec<&str> = estimates.iter().filter(|e| chosen(e)).map(|e| &e.name[..]).collect();
    let text = if names.len() == 1 { one } else { many };
    (!names.is_empty()).then(|| format!("{} {text}", and_list(&names)))
}

fn undetermined(estimates: &[Estimate]) -> Vec<String> {
    let cause = "a schedule that is not `.relative()` replaces";
    let one = format!("has no effect on the fit: the data do not depend on it, or {cause} it");
    let many =
        format!("have no effect on the fit: the data do not depend on them, or {cause} them");
    let no_effect =
        about(estimates, |e| e.identifiability == Identifiability::NoEffect, &one, &many);

    let makes_up_for = |a: usize, b: usize| match &estimates[a].identifiability {
        Identifiability::ConfoundedWith(others) => others.contains(&estimates[b].name),
        _ => false,
    };
    let confounded = groups(estimates, |a, b| makes_up_for(a, b) || makes_up_for(b, a));
    let confounded = confounded
        .iter()
        .map(|names| format!("{} cannot be told apart from {}", names[0], and_list(&names[1..])));

    let weak = about(
        estimates,
        |e| e.identifiability == Identifiability::Weak,
        "has an error wider than its bounds; go by its interval",
        "have errors wider than their bounds; go by their intervals",
    );
    let rival = |estimate: &Estimate| match estimate.identifiability {
        Identifiability::Rival(value) => {
            Some(format!("{} fits as well at {}", estimate.name, figures(value)))
        }
        _ => None,
    };
    let rivals: Vec<String> = estimates.iter().filter_map(rival).collect();
    let rivals = (!rivals.is_empty()).then(|| rivals.join("; "));
    no_effect.into_iter().chain(confounded).chain(weak).chain(rivals).collect()
}

fn correlated(inference: &Inference<'_>, estimates: &[Estimate]) -> Vec<String> {
    let correlation = |a: &str, b: &str| inference.correlation(a, b).unwrap_or(0.0);
    let is_strong = |a: usize, b: usize| {
        let (a, b) = (&estimates[a], &estimates[b]);
        a.standard_error.and(b.standard_error).is_some()
            && correlation(&a.name, &b.name).abs() > STRONG_CORRELATION
    };
    let line = |names: Vec<&str>| match names[..] {
        [a, b] => format!("{a} and {b} have a correlation of {:.3}", correlation(a, b)),
        _ => {
            format!("{} are linked by correlations beyond ±{STRONG_CORRELATION}", and_list(&names))
        }
    };
    groups(estimates, is_strong).into_iter().map(line).collect()
}

/// The names in each set of two or more estimates that a chain of links joins.
fn groups(estimates: &[Estimate], linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<&str>> {
    let mut labels: Vec<usize> = (0..estimates.len()).collect();
    for (a, b) in (0..labels.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let (kept, merged) = (labels[a].min(labels[b]), labels[a].max(labels[b]));
        if kept != merged && linked(a, b) {
            labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
        }
    }
    let members = |group: usize| -> Vec<&str> {
        let all = estimates.iter().zip(&labels);
        all.filter(|&(_, &label)| label == group).map(|(e, _)| &e.name[..]).collect()
    };
    (0..labels.len()).map(members).filter(|names| names.len() > 1).collect()
}
