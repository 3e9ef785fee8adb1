//! Exact runs, event by event.
//!
//! A small model whose rates are stepwise in time takes Gillespie's direct method, in lanes or
//! alone with the same results. Any other takes thinning. The model alone decides which.

mod alone;
mod budget;
mod circuit;
mod direct;
mod draws;
mod in_lanes;
mod thinning;
mod wiring;

pub(super) use alone::{Burst, fire_events};

use super::agenda::Agendas;
use super::plan::Plan;
use super::run::{Runs, Source};
use crate::structure::Node;

/// Past this many operations, it is quicker to update only what an event changes.
const MOST_NODES: usize = 256;

/// `fire` is [`fire_events`] for the model.
pub(super) fn make_runs<'a>(
    plan: &'a Plan<'a>,
    switches: Vec<Node>,
    source: &'a mut dyn Source,
    fire: &dyn Fn(&mut Burst<'_>),
) {
    let is_small = plan.cone.len() <= MOST_NODES
        && plan.flows().len() <= alone::MOST_FLOWS
        && plan.names.len() <= alone::MOST_COMPARTMENTS;
    if is_small && plan.is_stepwise(&switches) {
        let runs = Runs { plan, agendas: Agendas::new(plan, Some(switches)), source };
        in_lanes::make_runs(runs, fire);
    } else {
        thinning::make_runs(Runs { plan, agendas: Agendas::new(plan, None), source }, is_small);
    }
}
