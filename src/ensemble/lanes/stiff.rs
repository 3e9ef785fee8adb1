//! Rosenbrock steps in lanes.

use super::batch::Batch;
use super::factors::Factors;
use super::front::{Front, Rates, Sizes, System};
use super::jacobian::Jacobian;
use crate::methods::{Invariants, MOST_EQUATIONS, Rodas};
use crate::scalar::{Lane, Number, lanes_in};
use crate::structure::{Inputs, Point, Program, Values};

pub(super) struct Stiff<L: Lane> {
    jacobian: Jacobian,
    factors: Factors<L>,
    /// Whether any lane has taken a new run since the last attempt.
    pub has_new_runs: bool,
    // The rest are buffers.
    parameters: Vec<L>,
    values: Values<L>,
    invariants: Invariants<f64>,
    one_lane: Vec<f64>,
}

impl<L: Lane + Number> Stiff<L> {
    /// There is none for a large model, whose runs are better off with sparse factors of their own.
    pub fn new(batch: &Batch<'_, L>) -> Option<Self> {
        let sizes @ Sizes { compartments: n, slopes, .. } = batch.runs.sizes();
        if !(1..=MOST_EQUATIONS).contains(&n) {
            return None;
        }
        let jacobian = Jacobian::new(batch.runs.structure(), sizes);
        let columns = jacobian.by_state.iter().enumerate();
        let places = columns.flat_map(|(j, column)| column.iter().map(move |&(i, _)| (i, j)));
        Some(Self {
            factors: Factors::new(n, places, *batch.zero),
            jacobian,
            has_new_runs: true,
            parameters: vec![*batch.zero; slopes],
            values: Values::default(),
            invariants: Invariants::default(),
            one_lane: vec![0.0; n + 2 * n * n],
        })
    }

    /// Sets the step's end state and slope, and its error. If it `is_observed`, that covers the
    /// interpolant too.
    #[inline(never)]
    pub fn attempt(&mut self, front: &mut Front<L>, rates: &dyn Rates<L>, is_observed: bool) {
        let like = front.error;
        like.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                self.linearise(front);
                let Front { step, tolerance, legs, error } = front;
                let (system, solver) = (&System { rates, legs }, &mut self.factors);
                // A lane that stands still has a step of no length.
                let (one, has_length) =
                    (like.splat(1.0), like.splat(0.0).below(step.h.magnitude()));
                let per_h = one / L::select(has_length, step.h, one);
                Rodas::attempt(step, system, solver, per_h);
                *error = Rodas::error(step, tolerance);
                if is_observed {
                    let inside = Rodas::error_inside(step, system, solver, per_h, tolerance);
                    *error =
                        L::select(error.at_most(one) & !inside.at_most(*error), inside, *error);
                }
                *error = L::select(solver.is_sound, *error, like.splat(f64::INFINITY));
            },
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn linearise(&mut self, Front { step, legs, .. }: &mut Front<L>) {
        let (time, n) = (legs.clamp(step.t), step.y.len());
        for (j, value) in self.parameters.iter_mut().enumerate() {
            *value = legs.slopes[j].times_plus(time - legs.earliest, legs.parameters[j]);
        }
        let parameters = if legs.slopes.is_empty() { &legs.parameters } else { &self.parameters };
        let at = Point { time, state: &step.y, parameters };
        if std::mem::take(&mut self.has_new_runs) || !legs.slopes.is_empty() {
            run(&self.jacobian.fixed, &at, &mut self.values);
        }
        run(&self.jacobian.varying, &at, &mut self.values);
        for (j, column) in self.jacobian.by_state.iter().enumerate() {
            for &(i, node) in column {
                self.factors.jacobian[i * n + j] = finite(self.values[node]);
            }
        }

        // Time stands still in a frozen model.
        let (zero, by_time) = (time.splat(0.0), &mut step.k[Rodas::TIME_DERIVATIVE]);
        let passes = legs.earliest.below(legs.latest);
        by_time.fill(zero);
        for &(i, node) in &self.jacobian.by_time {
            by_time[i] = L::select(passes, finite(self.values[node]), zero);
        }
        for (j, &slope) in legs.slopes.iter().enumerate() {
            let slope = L::select(passes, slope, zero);
            if slope.vanishes() {
                continue;
            }
            let (column, program) = self.jacobian.by_parameter(j);
            run(program, &at, &mut self.values);
            for &(i, node) in column {
                by_time[i] = finite(self.values[node]).times_plus(slope, by_time[i]);
            }
        }
    }

    /// Those of `lanes` whose runs keep a difference of large terms, which only a run alone protects.
    #[inline(never)]
    pub fn at_risk(&mut self, lanes: u64, y: &[L]) -> u64 {
        let (given, scratch) = self.one_lane.split_at_mut(y.len() + self.factors.jacobian.len());
        let mut at_risk = 0;
        for lane in lanes_in(lanes) {
            for (value, lanes) in given.iter_mut().zip(y.iter().chain(&self.factors.jacobian)) {
                *value = lanes.get(lane);
            }
            let (y, jacobian) = given.split_at(y.len());
            at_risk |= u64::from(self.invariants.any_at_risk(y, jacobian, scratch)) << lane;
        }
        at_risk
    }
}

#[inline(never)]
fn run<L: Lane + Number>(program: &Program, at: &Point<'_, L>, values: &mut Values<L>) {
    at.time.vectorize(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || program.run_inline(Inputs::locked(*at, &[]), values),
    );
}

/// An infinite derivative counts as zero, as it does for a run alone.
#[cfg_attr(not(debug_assertions), inline(always))]
fn finite<L: Lane>(value: L) -> L {
    L::select(value.magnitude().below(value.splat(f64::INFINITY)), value, value.splat(0.0))
}
