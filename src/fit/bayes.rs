//! Asking a fit for its posterior.

use super::builder::Fit;
use super::posterior::result::Posterior;
use super::posterior::sampler::{prepare, sample, sample_priors};
use crate::compartmental::Model;
use crate::error::Result;
use crate::support::monitor::Monitor;
use crate::system::State;

/// The posterior. These need the feature `bayes`.
impl<'a, M: Model + 'a, Y: State<Real = f64>> Fit<'a, M, Y> {
    /// Sets the number of chains, from 1 to 1,000; the default is 4. Each runs on one thread.
    pub fn chains(mut self, chains: usize) -> Self {
        self.sampler.chains = chains;
        self
    }

    /// Sets the draws that each chain spends on tuning itself, from 20 to a million. By default it
    /// spends about 200, and 1,000 more if the posterior proves hard.
    pub fn warm_up(mut self, draws: usize) -> Self {
        self.sampler.warm_up = Some(draws);
        self
    }

    /// Sets the mean acceptance that the step size is tuned to, from 0.5 to 0.999: Stan's
    /// `adapt_delta`. A higher one gives shorter steps and fewer divergences. By default it is
    /// 0.8, or 0.95 if the posterior proves hard or the warm-up is set.
    pub fn target_acceptance(mut self, acceptance: f64) -> Self {
        self.sampler.acceptance = Some(acceptance);
        self
    }

    /// Makes `draws` from the posterior in all, by the No-U-Turn sampler. The chains start from the
    /// optima that the search finds. A [seed](Self::seed) gives the same draws at any number of
    /// threads, and an interrupted run keeps those that it has made.
    ///
    /// An unknown with no [prior](Self::prior) is uniform between its bounds. The deviation of
    /// least squares is drawn as `sd(least squares)`, by default with a prior in proportion to 1/σ.
    ///
    /// ```
    /// use epiode::Series;
    /// use epiode::fit::{Fit, Observation};
    /// use epiode::models::Sir;
    /// use epiode::sampling::Distribution;
    ///
    /// let ill = Series::new([2.0, 4.0, 6.0, 8.0, 10.0], [8.0, 76.0, 298.0, 233.0, 128.0])?;
    /// let posterior = Fit::new(&Sir::default(), 0.0, [762.0, 1.0, 0.0])
    ///     .free("beta", 0.0..=10.0)
    ///     .free("gamma", 0.0..)
    ///     .prior("gamma", Distribution::log_normal(0.5, 0.2))
    ///     .observation(Observation::state(&ill, |y| y[Sir::I]).poisson())
    ///     .posterior(1000)?;
    /// println!("{posterior}\nR0 is {}", posterior.r0()?);
    /// assert!(posterior.interval("beta", 0.95)?.contains(&1.64));
    /// # Ok::<(), epiode::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a name, bound, prior, setting or data point makes no sense; if an unknown has an open
    /// bound and no prior; if `draws` is under 4 for each chain or over a million; if the model
    /// fails at every starting point; or if the run is interrupted before it has kept a draw.
    pub fn posterior(&self, draws: usize) -> Result<Posterior<'a, M, Y>> {
        self.sampler.check(draws)?;
        let (models, mut problem) = self.checked()?;
        prepare(&mut problem, draws)?;
        let monitor = Monitor::start(&self.monitor);
        let inference = self.optimise(problem, &monitor)?;
        let record = sample(inference, &monitor, self.sampler, (draws, self.search.seed))?;
        Ok(Posterior::new(models, self.start.clone(), record))
    }

    /// Makes independent `draws` from the priors alone, to see what they imply before the data
    /// are used. The fit need have no data, unless curves are wanted.
    ///
    /// # Errors
    /// If a name, bound, prior or data point makes no sense; if an unknown has an open bound and no
    /// prior; or if `draws` is 0 or over a million.
    pub fn prior_draws(&self, draws: usize) -> Result<Posterior<'a, M, Y>> {
        let (models, problem) = self.checked()?;
        let record = sample_priors(problem, (draws, self.search.seed))?;
        Ok(Posterior::new(models, self.start.clone(), record))
    }
}
