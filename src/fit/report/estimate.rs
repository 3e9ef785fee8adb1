//! One fitted number, and how far to trust it.

use super::inference::Inference;
use crate::error::Result;
use crate::fit::statement::bounds::Bounds;

/// Another optimum is a rival if it lies this many standard errors away.
const RIVAL_DISTANCE: f64 = 5.0;
/// A search by factors nears a tiny bound without reaching it. Within this many standard errors
/// it is there.
const TOUCHING: f64 = 1e-6;

/// A fitted parameter, start value, reported fraction, standard deviation or dispersion.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// A parameter's own name, or `start(COMPARTMENT)`, `reporting(SERIES)`, `sd(SERIES)` or
    /// `dispersion(SERIES)`. In a condition, the parameter, start value or series ends in ` in NAME`.
    pub name: String,
    /// The value of greatest likelihood, or with priors the mode. If the estimate is not determined,
    /// it is one of many.
    pub value: f64,
    /// From the Fisher information; `None` unless the data determine the estimate.
    pub standard_error: Option<f64>,
    /// The bound that the value lies on. The bound, not the data, then chose it, and the standard
    /// error is a rough guide at best.
    pub on_bound: Option<Bound>,
    /// Whether the data determine the value.
    pub identifiability: Identifiability,
}

/// One end of the range that an estimate may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The lower bound.
    Lower,
    /// The upper bound.
    Upper,
}

/// Whether the data determine an estimate and, if not, why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Identifiability {
    /// They do.
    Determined,
    /// It has no effect on the fit.
    NoEffect,
    /// Changes in these other estimates make up for any change in it.
    ConfoundedWith(Vec<String>),
    /// Its effect is so slight that one standard error would span its bounds.
    Weak,
    /// Another start found this distant value, which fits about as well.
    Rival(f64),
    /// It is too early to say, as the search stopped short of an optimum.
    Unfinished,
}

impl Estimate {
    pub(crate) fn all(inference: &Inference<'_>) -> Result<Vec<Self>> {
        let rise = inference.allowed_rise(0.95)?;
        Ok((0..inference.problem.unknowns.len()).map(|i| Self::new(inference, i, rise)).collect())
    }

    fn new(inference: &Inference<'_>, index: usize, rise: f64) -> Self {
        let Inference { covariance, problem, .. } = inference;
        let Bounds { lower, upper, .. } = problem.unknowns.bounds[index];
        let value = inference.best().point[index];
        let axis = covariance.axis(index);
        let error = covariance.variance(&axis).sqrt();
        let mut others = covariance.confounders(&axis, 0.0);
        let mut optima = inference.optima_within(rise).map(|end| end.point[index]);
        let identifiability = if !inference.is_at_optimum() {
            Identifiability::Unfinished
        } else if others == [index] {
            Identifiability::NoEffect
        } else if !others.is_empty() {
            others.retain(|&other| other != index);
            Identifiability::ConfoundedWith(problem.unknowns.names_at(&others))
        } else if error >= upper - lower {
            Identifiability::Weak
        } else if let Some(rival) = optima.find(|x| (x - value).abs() > RIVAL_DISTANCE * error) {
            Identifiability::Rival(rival)
        } else {
            Identifiability::Determined
        };
        let ends = [(lower, Bound::Lower), (upper, Bound::Upper)];
        let touches = |end: f64| (end - value).abs() <= TOUCHING * error.min(upper - lower);
        Self {
            name: problem.unknowns.names[index].clone(),
            value,
            standard_error: (identifiability == Identifiability::Determined).then_some(error),
            on_bound: ends.into_iter().find(|&(end, _)| touches(end)).map(|(_, bound)| bound),
            identifiability,
        }
    }
}
