//! One run, with every change of its state.

use fearless_simd::Level;

use super::batches::{Request, simulate};
use super::methods::{Seeded, Stochastic};
use super::watch::{Move, Watch};
use crate::compartmental::{Along, Flow, Model, flows_of, pulses_of};
use crate::error::{Error, Result, require, require_covered, require_finite};
use crate::roots::crosses;
use crate::solve::{Peak, check_times};
use crate::structure::transfer;
use crate::support::arguments::{Reals, listed};
use crate::system::{Names, State, Total, total_of};

/// The states that one run passed through. Each holds until the next time.
///
/// It answers the same questions as a [`Solution`](crate::Solution), and holds at most 100 million
/// numbers. For a longer run, ask an ensemble for `trajectories` at chosen times.
#[derive(Clone, Debug, PartialEq)]
pub struct Path<Y> {
    times: Vec<f64>,
    states: Vec<Y>,
    names: Names,
    /// The flows, and then the pulses.
    transfers: Vec<Flow>,
    moves: Vec<Move>,
    /// A step that ends this much after a time, through rounding, counts as ending at it.
    slack: f64,
}

impl<K: Stochastic> Seeded<K> {
    /// One run of `model` from `start`. It is the run with the index 0 of an ensemble.
    ///
    /// # Errors
    /// If the model, span or method is invalid, or the path is too long to keep. A
    /// [`StochasticError`](crate::error::StochasticError) names a compartment that holds no whole
    /// number, or a flow that is no event.
    pub fn path<Y: State<Real = f64>>(
        &self,
        model: &impl Model,
        span: (f64, f64),
        start: Y,
    ) -> Result<Path<Y>> {
        let (request, mut path) = (Request::new(self, span, Level::new()), Err(Error::Cancelled));
        let (run, watch) =
            (|_| (model.clone(), start.clone()), Watch::Moves(Path::<Y>::MOST_NUMBERS));
        simulate(&request, 0..1, &run, &|_| Ok(watch.clone()), &mut |_, record| {
            path = record.map(|record| Path::new(&request, model, start.clone(), &record.moves));
        });
        path
    }
}

impl<Y: State<Real = f64>> Path<Y> {
    pub(crate) const MOST_NUMBERS: u64 = 100_000_000;

    pub(crate) fn new(request: &Request<'_>, model: &impl Model, start: Y, moves: &[Move]) -> Self {
        let (span, slack) = request.times();
        let transfers = [flows_of(model), pulses_of(model)].concat();
        let (mut times, mut states, mut state) = (vec![span.0], vec![start.clone()], start);
        let flows = flows_of(model).len();
        let is_pulse = |moved: &Move| moved.transfer >= flows;
        for together in moves.chunk_by(|a, b| a.time == b.time && is_pulse(a) == is_pulse(b)) {
            for Move { transfer: k, count, .. } in together {
                transfer(state.as_mut(), transfers[*k].from, None, *count);
            }
            for Move { transfer: k, count, .. } in together {
                transfer(state.as_mut(), None, transfers[*k].to, *count);
            }
            times.push(together[0].time);
            states.push(state.clone());
        }
        if times[times.len() - 1] < span.1 {
            times.push(span.1);
            states.push(state);
        }
        Self {
            times,
            states,
            names: model.compartment_names(),
            transfers,
            moves: moves.to_vec(),
            slack,
        }
    }

    /// The start, each time at which anyone moved, and the end. A time stands twice where a pulse
    /// follows the start or a step.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The state from each of [`times`](Self::times) on.
    pub fn states(&self) -> &[Y] {
        &self.states
    }

    /// The names of the compartments.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The span's end.
    pub fn final_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The state at the span's end.
    pub fn final_state(&self) -> &Y {
        &self.states[self.states.len() - 1]
    }

    /// The state at any time in the span. At an event it is the state after.
    ///
    /// # Errors
    /// If the time is outside the span.
    pub fn at(&self, time: f64) -> Result<Y> {
        require_covered(time, self.span())?;
        let time = time + self.slack;
        Ok(self.states[self.times.partition_point(|&t| t <= time) - 1].clone())
    }

    /// A compartment, or a [`Total`], at each of [`times`](Self::times).
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn values(&self, compartments: impl Total) -> Result<Vec<f64>> {
        let members = compartments.indices_in(Some(&self.names), self.names.len())?;
        Ok(self.states.iter().map(|state| total_of(state.as_ref(), &members)).collect())
    }

    /// The highest value of a compartment, or of a [`Total`], and when it was first reached.
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn peak(&self, compartments: impl Total) -> Result<Peak> {
        let points = self.times.iter().zip(self.values(compartments)?);
        let higher = |best: Peak, (&time, value)| {
            if value > best.value { Peak { time, value } } else { best }
        };
        Ok(points.fold(Peak { time: self.times[0], value: -1.0 }, higher))
    }

    /// The first time at which a compartment, or a [`Total`], reaches or passes `level` from either
    /// side, if it ever does. Starting at the level does not count.
    ///
    /// # Errors
    /// If there is no such compartment, or `level` is not finite.
    pub fn crossing(&self, compartments: impl Total, level: f64) -> Result<Option<f64>> {
        require_finite("level", level)?;
        let values = self.values(compartments)?;
        let row = values.windows(2).position(|pair| crosses(pair[0] - level, pair[1] - level));
        Ok(row.map(|row| self.times[row + 1]))
    }

    /// The first time at which a compartment, or a [`Total`], is empty, if it ever is. That may be
    /// the start, once any pulses there are made.
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn extinction_time(&self, compartments: impl Total) -> Result<Option<f64>> {
        let first = usize::from(self.times.get(1) == self.times.first());
        let row = self.values(compartments)?[first..].iter().position(|&total| total == 0.0);
        Ok(row.map(|row| self.times[first + row]))
    }

    /// How many passed along some flows and pulses of `model`, which is the one that was run.
    ///
    /// # Errors
    /// If the model has no such flow, or has other flows than the one that was run.
    pub fn amount(&self, model: &impl Model, along: &Along) -> Result<f64> {
        Ok(self.amounts(model, along, <[f64; 2]>::from(self.span()))?[0])
    }

    /// The [`amount`](Self::amount) between each two neighbouring `times`. A move counts in the
    /// interval that it ends, and one at the span's start in the first.
    ///
    /// # Errors
    /// As for `amount`; and if there are fewer than two times, or they are out of order or outside
    /// the span.
    pub fn amounts(
        &self,
        model: &impl Model,
        along: &Along,
        times: impl Reals,
    ) -> Result<Vec<f64>> {
        model.check()?;
        if [flows_of(model), pulses_of(model)].concat() != self.transfers {
            return Err(Error::OtherModel { time: self.times[0] });
        }
        let (chosen, edges) = (along.select(model)?, listed(times));
        require(edges.len() >= 2, "the number of times", edges.len() as f64, "at least 2")?;
        check_times("an interval's end", &edges, self.span())?;
        let made_by = |position: usize| match edges[position] {
            edge if position == 0 && edge == self.times[0] => 0,
            edge => self.moves.partition_point(|moved| moved.time <= edge + self.slack),
        };
        let between = |end: usize| {
            let moves = self.moves[made_by(end - 1)..made_by(end)].iter();
            moves.filter(|moved| chosen[moved.transfer]).fold(0.0, |sum, moved| sum + moved.count)
        };
        Ok((1..edges.len()).map(between).collect())
    }

    fn span(&self) -> (f64, f64) {
        (self.times[0], self.final_time())
    }
}
