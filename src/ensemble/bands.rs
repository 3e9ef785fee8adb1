//! The bands of an ensemble.

use super::{Ensemble, Simulator};
use crate::bands::{Bands, BufferedBands};
use crate::compartmental::Model;
use crate::error::{Error, Result, require};
use crate::solve::{check_span, check_times};
use crate::support::arguments::{Reals, listed};
use crate::system::{NameOrIndex, Names, State, total_of};

impl<M: Model, Y: State<Real = f64>> Ensemble<'_, M, Y> {
    /// The mean and quantiles of every compartment at `times`, which run from the span's start
    /// toward its end. Memory does not grow with the number of runs.
    ///
    /// A run that fails, or has another number of compartments than the first, is left out and
    /// counted in [`Bands::runs_failed`]. But a [stochastic](crate::stochastic) run that fails for any
    /// cause but its parameters is an error, since the lucky ones alone would give biased bands.
    ///
    /// With [strata](crate::strata), each compartment's totals, such as `I` and `I[elder]`, are kept
    /// too, since their quantiles cannot be had later. [`bands_for`](Self::bands_for) keeps fewer.
    ///
    /// # Errors
    /// If there are no runs, the span, the times or the method's settings make no sense, the job is
    /// past a limit of [`Bands`], or the progress callback cancels it.
    pub fn bands(&self, method: impl Simulator, times: impl Reals) -> Result<Bands> {
        let names = self.first_names()?;
        if let Some(axes) = names.axes() {
            let times = listed(times);
            Bands::require_room(times.len(), names.len().saturating_add(axes.total_count()))?;
            return self.bands_for(
                method,
                times,
                names.iter().map(str::to_owned).chain(axes.totals()),
            );
        }
        let fits = |state: &Y| state.as_ref().len() == names.len();
        self.gather(&method, &listed(times), &names, names.len(), |part, states| {
            states.first().is_none_or(fits)
                && part.push(states.iter().flat_map(|y| y.as_ref()).copied())
        })
    }

    /// The same for some compartments, or totals over [strata](crate::strata) such as `I[elder]`.
    ///
    /// # Errors
    /// As for [`bands`](Self::bands), or if there is no such compartment.
    pub fn bands_for(
        &self,
        method: impl Simulator,
        times: impl Reals,
        compartments: impl IntoIterator<Item = impl NameOrIndex>,
    ) -> Result<Bands> {
        let names = self.first_names()?;
        let choose = |chosen| Ok((names.members(&chosen)?, NameOrIndex::label_in(&chosen, &names)));
        let (totals, labels): (Vec<_>, Vec<_>) =
            compartments.into_iter().map(choose).collect::<Result<_>>()?;
        let fits = |state: &Y| state.as_ref().len() == names.len();
        self.gather(
            &method,
            &listed(times),
            &labels.into_iter().collect(),
            names.len(),
            |part, states| {
                let values = states
                    .iter()
                    .flat_map(|y| totals.iter().map(move |members| total_of(y.as_ref(), members)));
                states.first().is_none_or(fits) && part.push(values)
            },
        )
    }

    /// The same for any function of the state, such as a total over ages or a prevalence, under the
    /// `name` given. A run for which it is not finite counts as failed.
    ///
    /// # Errors
    /// As for [`bands`](Self::bands).
    pub fn bands_of(
        &self,
        method: impl Simulator,
        times: impl Reals,
        name: &str,
        quantity: impl Fn(&[f64]) -> f64 + Sync,
    ) -> Result<Bands> {
        let (names, compartments) = (Names::from_iter([name]), self.first_names()?.len());
        self.gather(&method, &listed(times), &names, compartments, |part, states| {
            part.push(states.iter().map(|state| quantity(state.as_ref())))
        })
    }

    fn first_names(&self) -> Result<Names> {
        require(!self.runs.is_empty(), "the number of runs", 0.0, "at least 1")?;
        Ok((self.run)(self.runs.start).0.compartment_names())
    }

    /// `keep` adds a run's values to one thread's bands, and returns false if the run failed.
    fn gather<Me: Simulator>(
        &self,
        method: &Me,
        times: &[f64],
        names: &Names,
        compartments: usize,
        keep: impl Fn(&mut BufferedBands, &[Y]) -> bool + Sync,
    ) -> Result<Bands> {
        check_span(self.span)?;
        check_times("a time of the bands", times, self.span)?;
        method.check_settings(compartments)?;
        if Me::BY_CHANCE {
            method.check_model(&(self.run)(self.runs.start).0, self.span)?;
        }

        // The range is recorded once, here: each thread's own list of runs would grow with them.
        let empty = Bands::new(times, names.iter())?.of_counts(Me::BY_CHANCE);
        let mut whole = empty.clone();
        whole.record_runs(self.runs.clone())?;

        let add = |part: &mut BufferedBands, run, states: Result<&[Y]>| {
            match states {
                Err(
                    error @ (Error::Stochastic(_)
                    | Error::Pulse { .. }
                    | Error::NotFinite { .. }
                    | Error::TooLarge { .. }),
                ) if Me::BY_CHANCE => {
                    return Err(error);
                }
                Ok(states) if keep(part, states) => {}
                _ => part.push_failure(run),
            }
            Ok(())
        };
        let part = || BufferedBands::new(empty.clone(), self.runs.len());
        for part in self.fold_trajectories(method, times, part, add)? {
            whole.merge(&part.finish())?;
        }
        Ok(whole)
    }
}
