//! Groups runs into batches that share their flows. Little else is compiled for each model.

use std::ops::Range;

use fearless_simd::Level;

use super::agenda::Agendas;
use super::gillespie::{Burst, fire_events};
use super::methods::{Algorithm, Seeded, Stochastic};
use super::plan::Plan;
use super::run::{Runs, Source};
use super::watch::{Record, Watch};
use super::{euler_multinomial, gillespie};
use crate::compartmental::{Model, infected_flags, structure_of};
use crate::error::{Result, require, require_length};
use crate::solve::check_span;
use crate::structure::Structure;
use crate::system::{Names, State};

/// How to make runs, whatever their model.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    algorithm: Algorithm<'a>,
    seed: u64,
    limit: u64,
    span: (f64, f64),
    level: Level,
}

impl<'a> Request<'a> {
    pub fn new(method: &'a Seeded<impl Stochastic>, span: (f64, f64), level: Level) -> Self {
        Self { algorithm: method.algorithm(), seed: method.seed, limit: method.limit, span, level }
    }

    /// Refuses a span or settings that make no sense.
    pub fn check(&self) -> Result<()> {
        let Self { algorithm, limit, span, .. } = *self;
        check_span(span)?;
        let forward = "no earlier than its start, since chance cannot be run backward";
        require(span.0 <= span.1, "the span's end", span.1, forward)?;
        algorithm.check(limit)?;
        match algorithm {
            Algorithm::Exact => Ok(()),
            Algorithm::Steps { step, .. } => euler_multinomial::check_grid(span, step, limit),
        }
    }

    /// The span, and how much later than a time a step may end and still count as ending then.
    pub(super) fn times(&self) -> ((f64, f64), f64) {
        match self.algorithm {
            Algorithm::Exact => (self.span, 0.0),
            Algorithm::Steps { step, .. } => (self.span, euler_multinomial::slack(self.span, step)),
        }
    }

    fn plan<'w>(
        &self,
        structure: Structure,
        names: Names,
        is_infected: &[bool],
        watch: Watch<'w>,
    ) -> Result<Plan<'w>> {
        self.check()?;
        let Self { seed, limit, span, level, .. } = *self;
        let weights = watch.weights(&structure.transfers);
        let cone = structure.graph.cone(structure.rates.iter().copied());
        let plan = Plan { structure, names, span, seed, limit, level, watch, weights, cone };
        plan.require_distinct_flows(is_infected).map(|()| plan)
    }

    fn make_runs(&self, batch: &Batch<'_>, source: &mut dyn Source, fire: &dyn Fn(&mut Burst<'_>)) {
        let (plan, switches) = (&batch.plan, batch.plan.switches_in_time());
        match self.algorithm {
            Algorithm::Exact => gillespie::make_runs(plan, switches, source, fire),
            Algorithm::Steps { step, .. } => {
                let runs = Runs { plan, agendas: Agendas::new(plan, Some(switches)), source };
                euler_multinomial::make_runs(runs, step, &batch.noises);
            }
        }
    }
}

struct Batch<'a> {
    plan: Plan<'a>,
    /// Whether each noise acts on each flow, and its intensity.
    noises: Vec<(Vec<bool>, f64)>,
}

impl<'a> Batch<'a> {
    fn of(request: &Request<'_>, model: &impl Model, watch: Watch<'a>) -> Result<Self> {
        let mut noises = Vec::new();
        if let Algorithm::Steps { noises: wanted, .. } = request.algorithm {
            for (along, intensity) in wanted {
                noises.push((along.select(model)?, *intensity));
            }
        }
        let (structure, names) = (structure_of(model, &[]), model.compartment_names());
        let plan = request.plan(structure, names, &infected_flags(model), watch)?;
        for (chosen, intensity) in &noises {
            let has_flow = chosen[..plan.flows().len()].contains(&true);
            require(has_flow, "a noise's intensity", *intensity, "for a flow, not a pulse")?;
        }
        Ok(Self { plan, noises })
    }
}

/// Refuses a request with which no run of this model could be made.
pub(crate) fn check(request: &Request<'_>, model: &impl Model) -> Result<()> {
    request.check()?;
    // A fault in one run's parameters is that run's alone.
    model.check().map_or(Ok(()), |()| Batch::of(request, model, Watch::Nothing).map(drop))
}

/// Makes the `runs`, in any order, and gives `sink` what `watch` asks for of each.
pub(crate) fn simulate<'w, M: Model, Y: State<Real = f64>>(
    request: &Request<'_>,
    runs: Range<usize>,
    run: &dyn Fn(usize) -> (M, Y),
    watch: &dyn Fn(&M) -> Result<Watch<'w>>,
    sink: &mut dyn FnMut(usize, Result<&Record>),
) {
    let mut source = Inputs { runs, run, sink, waiting: None, prototype: None };
    while let Some((_, model, _)) = source.peek() {
        let model = model.clone();
        let batch = watch(&model).and_then(|watch| Batch::of(request, &model, watch));
        source.prototype = Some((model.clone(), true));
        match batch {
            Ok(batch) => {
                request.make_runs(&batch, &mut source, &|burst| fire_events(&model, burst))
            }
            Err(error) => {
                while let Some(index) = source.next(&mut Vec::new(), &mut Vec::new()) {
                    source.finish(index, Err(error.clone()));
                }
            }
        }
    }
}

struct Inputs<'a, M, Y> {
    runs: Range<usize>,
    run: &'a dyn Fn(usize) -> (M, Y),
    sink: &'a mut dyn FnMut(usize, Result<&Record>),
    waiting: Option<(usize, M, Y)>,
    /// The model of the batch's first run, and whether that run is still waiting.
    prototype: Option<(M, bool)>,
}

impl<M: Model, Y: State<Real = f64>> Inputs<'_, M, Y> {
    /// The next run whose model is valid.
    #[inline(never)]
    fn peek(&mut self) -> Option<&(usize, M, Y)> {
        while self.waiting.is_none() {
            let index = self.runs.next()?;
            let (model, start) = (self.run)(index);
            let (found, expected) = (start.as_ref().len(), model.compartment_count());
            match require_length("the start state", found, expected).and_then(|()| model.check()) {
                Ok(()) => self.waiting = Some((index, model, start)),
                Err(error) => (self.sink)(index, Err(error)),
            }
        }
        self.waiting.as_ref()
    }
}

impl<M: Model, Y: State<Real = f64>> Source for Inputs<'_, M, Y> {
    fn next(&mut self, parameters: &mut Vec<f64>, start: &mut Vec<f64>) -> Option<usize> {
        self.peek()?;
        let (prototype, is_first) = self.prototype.as_mut()?;
        let (index, model, state) = self.waiting.take_if(|(_, model, _)| {
            std::mem::take(is_first)
                || (prototype.shares_flows_with(model)
                    && prototype.compartment_count() == model.compartment_count()
                    && prototype.parameter_count() == model.parameter_count())
        })?;
        parameters.clear();
        parameters.extend((0..model.parameter_count()).map(|j| model.parameter(j)));
        state.as_ref().clone_into(start);
        Some(index)
    }

    fn remaining(&self) -> usize {
        let alone = self.prototype.as_ref().is_some_and(|own| !own.0.shares_flows_with(&own.0));
        usize::from(self.waiting.is_some()) + if alone { 0 } else { self.runs.len() }
    }

    fn finish(&mut self, index: usize, result: Result<&Record>) {
        (self.sink)(index, result);
    }
}
