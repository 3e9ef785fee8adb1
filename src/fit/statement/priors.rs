//! What is believed about the unknowns before the data are seen.

use super::bounds::Bounds;
use super::unknowns::Unknowns;
use crate::error::{Error, FitError, Result};
use crate::sampling::{Density, Distribution, Penalty};

/// A point on a bound that its prior rules out is moved inward by this share of its scale.
const INSET: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Prior {
    Given(Density),
    /// In proportion to 1/σ, which favours no unit of measure. It does not integrate to 1.
    #[cfg(feature = "bayes")]
    Reciprocal,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Priors {
    /// Each unknown that has a prior, with the bounds that it had when this was given.
    terms: Vec<(usize, Prior, Bounds)>,
    /// Whether densities are of the logarithms of the distances from the bounds, which is the scale
    /// that the sampler moves on. Their peaks then never lie on a bound.
    pub are_transformed: bool,
}

impl Prior {
    pub fn density(&self) -> Option<&Density> {
        match self {
            Self::Given(density) => Some(density),
            #[cfg(feature = "bayes")]
            Self::Reciprocal => None,
        }
    }
}

impl Priors {
    /// Cuts the prior to the unknown's bounds, and the bounds to the prior's support.
    pub fn add(&mut self, name: &str, prior: Distribution, unknowns: &mut Unknowns) -> Result<()> {
        let index = unknowns.find(name)?;
        if self.get(index).is_some() {
            return Err(Error::repeated("prior", name));
        }
        let Bounds { lower, upper, guess, .. } = unknowns.bounds[index];
        let bad = |cause| FitError::BadPrior { name: name.to_owned(), cause: Box::new(cause) };
        let density = Density::new(prior, lower, upper).map_err(bad)?;
        let (low, high) = density.support();
        let is_possible = (low..=high).contains(&guess) && density.penalty(guess).value.is_finite();
        let guess = if is_possible { guess } else { density.quantile(0.5).map_err(bad)? };
        unknowns.bounds[index] = Bounds::new(low, high, guess);
        self.terms.push((index, Prior::Given(density), unknowns.bounds[index]));
        Ok(())
    }

    /// Gives every unknown a prior: a uniform one, or 1/σ for the one that is `scale_free`.
    #[cfg(feature = "bayes")]
    pub fn complete(&mut self, unknowns: &mut Unknowns, scale_free: Option<usize>) -> Result<()> {
        for index in 0..unknowns.len() {
            let (name, bounds) = (unknowns.names[index].clone(), unknowns.bounds[index]);
            if self.get(index).is_some() {
                continue;
            } else if scale_free == Some(index) {
                self.terms.push((index, Prior::Reciprocal, bounds));
            } else if (bounds.upper - bounds.lower).is_finite() {
                self.add(&name, Distribution::uniform(bounds.lower, bounds.upper), unknowns)?;
            } else {
                return Err(FitError::MissingPrior { name }.into());
            }
        }
        Ok(())
    }

    /// Refuses a density that is infinite on a bound.
    pub fn require_mode(&self, unknowns: &Unknowns) -> Result<()> {
        for &(index, _, Bounds { lower, upper, .. }) in &self.terms {
            let is_pole = |&end: &f64| self.penalty(index, end).value == f64::NEG_INFINITY;
            if let Some(bound) = [lower, upper].into_iter().filter(|x| x.is_finite()).find(is_pole)
            {
                return Err(FitError::NoMode { name: unknowns.names[index].clone(), bound }.into());
            }
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.terms.len()
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn get(&self, index: usize) -> Option<&Prior> {
        self.terms.iter().find(|term| term.0 == index).map(|term| &term.1)
    }

    /// The negative logarithm of one unknown's density.
    pub fn penalty(&self, index: usize, x: f64) -> Penalty {
        let term = self.terms.iter().find(|term| term.0 == index);
        term.map_or(Penalty::default(), |(_, prior, bounds)| self.term(prior, bounds, x))
    }

    /// The same for each unknown that has a prior, with its index.
    pub fn penalties(&self, point: &[f64]) -> impl Iterator<Item = (usize, Penalty)> {
        self.terms.iter().map(|(i, prior, bounds)| (*i, self.term(prior, bounds, point[*i])))
    }

    fn term(&self, prior: &Prior, bounds: &Bounds, x: f64) -> Penalty {
        let own = prior.density().map_or_else(|| Penalty::power(x, 0.0, -1.0), |d| d.penalty(x));
        if !self.are_transformed {
            return own;
        }
        // The Jacobian of the transform is the product of the distances from the finite bounds.
        own.plus(Penalty::power(x, bounds.lower, 1.0)).plus(Penalty::power(x, bounds.upper, 1.0))
    }

    /// A search lands exactly on bounds. This moves it off those that have no density, if the
    /// `allowed` ranges let it.
    pub fn move_inside(&self, point: &mut [f64], allowed: &[Bounds]) {
        for (index, prior, bounds @ Bounds { lower, upper, .. }) in &self.terms {
            let (x, allowed) = (point[*index], allowed[*index]);
            if (x == *lower || x == *upper) && !self.term(prior, bounds, x).value.is_finite() {
                let inset = INSET * allowed.size(x).min(upper - lower);
                point[*index] = allowed.clamp(if x == *lower { x + inset } else { x - inset });
            }
        }
    }
}
