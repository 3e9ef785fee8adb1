//! The bands of an ensemble.

use super::Bands;
use crate::compartmental::Model;
use crate::ensemble::Ensemble;
use crate::error::{Result, require};
use crate::methods::Method;
use crate::solve::{check_span, check_times};
use crate::system::State;

impl<M: Model, Y: State<Real = f64>> Ensemble<'_, M, Y> {
    /// The mean and quantiles of every compartment at `times`, which run from the span's start
    /// toward its end. Memory does not grow with the number of runs.
    ///
    /// A run that fails, or has another number of compartments than the first, is left out and
    /// counted in [`Bands::failures`].
    ///
    /// # Errors
    /// If there are no runs, the span, the times or the method's settings make no sense, the job is
    /// past a limit of [`Bands`], or the progress callback cancels it.
    pub fn bands(&self, method: impl Method, times: &[f64]) -> Result<Bands> {
        require(!self.runs.is_empty(), "the number of runs", 0.0, "at least 1")?;
        check_span(self.span)?;
        check_times("a time of the bands", times, self.span)?;
        let names = (self.run)(self.runs.start).0.compartment_names();
        method.settings::<f64>(names.len())?;

        // The range is recorded once, here: each thread's own list of runs would grow with them.
        let empty = Bands::new(times, names.iter())?;
        let mut whole = empty.clone();
        whole.coverage.add(self.runs.clone())?;

        let fits = |state: &Y| state.as_ref().len() == names.len();
        let add = |part: &mut Bands, run, states: Result<&[Y]>| match states {
            Ok(states) if states.first().is_none_or(fits) => part.tally(states),
            _ => part.tally_failures(1, Some(run)),
        };
        for part in self.fold_trajectories(&method, times, || empty.clone(), add)? {
            whole.merge(&part)?;
        }
        Ok(whole)
    }
}
