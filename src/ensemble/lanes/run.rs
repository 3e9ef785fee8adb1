//! One run's own course: its stops, its schedules and its pulses.

use super::front::{Legs, Sizes};
use super::survey::Survey;
use crate::compartmental::Timetable;
use crate::methods::all_finite;
use crate::scalar::Lane;
use crate::solve::Stops;
use crate::structure::{Point, Pulses, Roughness, Stop, Structure};

/// What a model says of one run without its graph.
#[derive(Clone, Copy)]
pub(in crate::ensemble) struct Outline<'a> {
    pub breakpoints: &'a [f64],
    pub timetable: Option<&'a Timetable>,
    pub roughness: Roughness,
    pub has_pulses: bool,
}

impl Outline<'_> {
    /// Step control alone can follow a bend.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_plain(&self) -> bool {
        self.breakpoints.is_empty()
            && self.timetable.is_none()
            && self.roughness <= Roughness::Bent
            && !self.has_pulses
    }
}

pub(in crate::ensemble) struct Run {
    pub index: usize,
    /// The parameters' own values.
    pub parameters: Vec<f64>,
    /// The start, and later the state before the latest pulses.
    pub state: Vec<f64>,
    /// Whether it has no stops and no timetable. The fields below then mean nothing.
    pub is_plain: bool,
    /// What the latest pulses moved along transfers, and the state that they left.
    pub moved: Vec<(usize, f64)>,
    pub after: Vec<f64>,
    timetable: Option<Timetable>,
    stops: Stops<f64>,
    pulses: Pulses,
}

impl Run {
    pub fn new(Sizes { compartments, parameters, .. }: Sizes, span: (f64, f64)) -> Self {
        Self {
            index: 0,
            parameters: vec![0.0; parameters],
            state: vec![0.0; compartments],
            is_plain: true,
            moved: Vec::new(),
            after: Vec::new(),
            timetable: None,
            stops: Stops::none(span),
            pulses: Pulses::default(),
        }
    }

    /// Whether there were pulses at the last stop, or at the start if it has met none.
    #[inline]
    pub fn has_jumped(&self) -> bool {
        !self.is_plain && !self.moved.is_empty()
    }

    /// Puts `lane` on the leg to the next stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_leg<L: Lane>(&self, lane: usize, legs: &mut Legs<L>) {
        let frozen_at = self.timetable.as_ref().and_then(|timetable| timetable.frozen_at);
        let (earliest, latest) = frozen_at.map_or_else(|| self.stops.bounds(), |time| (time, time));
        legs.earliest.set(lane, earliest);
        legs.latest.set(lane, latest);
        legs.stop.set(lane, self.stops.next());
        let Some(timetable) = &self.timetable else { return };
        for (index, schedule) in timetable.iter() {
            let (value, slope) = schedule.line_at(earliest, self.parameters[index]);
            legs.parameters[index].set(lane, value);
            legs.slopes[index].set(lane, slope);
        }
    }

    /// Passes the stops at `time`. Returns whether a pulse is among them.
    #[inline]
    pub fn pass(&mut self, time: f64) -> bool {
        self.stops.pass(time, |_| {});
        self.moved.clear();
        self.pulses.times().next_back() == Some(time)
    }
}

/// Finds the stops of a batch's runs, and makes their pulses.
pub(super) struct Planner {
    span: (f64, f64),
    follows_switches: bool,
    most_stops: usize,
    /// Made for the first run that needs it.
    survey: Option<Survey>,
    found: Vec<Stop>,
    parameters: Vec<f64>,
}

impl Planner {
    pub fn new(span: (f64, f64), follows_switches: bool, most_stops: usize) -> Self {
        let (found, parameters) = (Vec::new(), Vec::new());
        Self { span, follows_switches, most_stops, survey: None, found, parameters }
    }

    /// Readies `run` for its first leg. Returns false if it must be solved alone.
    pub fn plan(
        &mut self,
        run: &mut Run,
        outline: Outline<'_>,
        structure: &dyn Fn() -> Structure,
    ) -> bool {
        let switches = self.follows_switches && outline.roughness == Roughness::Switched;
        self.found.clear();
        run.pulses.clear();
        if switches || outline.has_pulses {
            let survey = self.survey.get_or_insert_with(|| Survey::new(structure(), self.span));
            if outline.timetable.is_some_and(|timetable| !survey.suits(timetable))
                || !survey.plan_pulses(&run.parameters, &mut run.pulses)
                || (switches
                    && !survey.find_switches(&run.parameters, outline.breakpoints, &mut self.found))
            {
                return false;
            }
        }
        self.found.extend(run.pulses.times().map(Stop::exact));
        let found = &mut self.found.iter().copied();
        if run.stops.gather([&[], outline.breakpoints], &[], found).is_err()
            || run.stops.remaining() > self.most_stops
        {
            return false;
        }
        run.timetable = outline.timetable.cloned();
        run.is_plain = run.stops.remaining() == 0 && run.timetable.is_none();
        !run.pass(self.span.0) || self.pulse(run, self.span.0)
    }

    /// Makes the pulses of `run` that are due at `time`, from its `state`. Returns false if it cannot.
    pub fn pulse(&mut self, run: &mut Run, time: f64) -> bool {
        // Emptying a compartment would hide that it had ceased to be a number.
        if !all_finite(&run.state) {
            return false;
        }
        self.parameters.clone_from(&run.parameters);
        for (index, schedule) in run.timetable.iter().flat_map(Timetable::iter) {
            self.parameters[index] = schedule.value_at(time, run.parameters[index]);
        }
        self.survey.as_mut().is_some_and(|survey| {
            let at = Point { time, state: &run.state, parameters: &self.parameters };
            survey.pulse(at, &mut run.pulses, &mut run.moved, &mut run.after)
        })
    }
}
