//! A model as a graph of operations: what depends on what, and where a rate can jump or bend.
//!
//! A model's flows have no branch on a value, so one run on a [`Recording`] number gives all of it.
//! The graph is for asking. Rates run as compiled code, except beside a switch.

mod averaging;
mod derivative;
mod graph;
mod jacobian;
mod known;
mod program;
mod progression;
mod pulses;
mod recording;
mod repeats;
mod screen;
mod slopes;
mod switch_times;
mod transfers;

pub(crate) use graph::{Condition, Depends, Function, Graph, Node, Op, Operator, Test};
pub use jacobian::SparseJacobian;
pub(crate) use program::{Inputs, Mode, Point, Program, Values};
#[cfg(feature = "analysis")]
pub(crate) use progression::Progression;
pub(crate) use progression::progressions;
pub(crate) use pulses::{Pulses, Refusal};
pub(crate) use recording::Recording;
pub(crate) use repeats::repeated_flow;
pub(crate) use screen::{Roughness, Screen};
#[cfg(feature = "analysis")]
pub(crate) use slopes::{SlopeBuffers, Slopes};
pub(crate) use switch_times::{Stop, landmarks, straight_switch_times, switch_times};
pub use transfers::Flow;
pub(crate) use transfers::{OUTSIDE, Pulse, Structure, transfer};
