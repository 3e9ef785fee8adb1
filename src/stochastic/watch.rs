//! What is kept of a run.

use crate::structure::Flow;

/// What to keep of a run, besides its last state.
#[derive(Clone, Debug)]
pub(crate) enum Watch<'a> {
    Nothing,
    /// The states at these times.
    Times(&'a [f64]),
    /// The highest total of these compartments.
    Peak(Vec<usize>),
    /// The first time at which these compartments are empty, which ends the run.
    Extinction(Vec<usize>),
    /// The number that pass along the chosen flows and pulses.
    Amount(Vec<bool>),
    /// Every move, up to so many numbers in the moves and the states that they lead to.
    Moves(u64),
}

impl Watch<'_> {
    /// The compartments whose total is tallied.
    pub(super) fn members(&self) -> &[usize] {
        match self {
            Self::Peak(members) | Self::Extinction(members) => members,
            _ => &[],
        }
    }

    /// What one individual along each transfer adds to the tally. It is empty if none is kept.
    pub(super) fn weights(&self, transfers: &[Flow]) -> Vec<f64> {
        let holds = |end: Option<usize>| {
            f64::from(end.is_some_and(|end| self.members().binary_search(&end).is_ok()))
        };
        match self {
            Self::Peak(_) | Self::Extinction(_) => {
                transfers.iter().map(|flow| holds(flow.to) - holds(flow.from)).collect()
            }
            Self::Amount(chosen) => chosen.iter().map(|&chosen| f64::from(chosen)).collect(),
            _ => Vec::new(),
        }
    }

    /// The tally that ends a run.
    pub(super) fn floor(&self) -> f64 {
        if matches!(self, Self::Extinction(_)) { 0.0 } else { f64::NEG_INFINITY }
    }
}

/// So many individuals passed along a flow or a pulse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pub time: f64,
    pub transfer: usize,
    pub count: f64,
}

/// A run so far, or at its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub time: f64,
    pub state: Vec<f64>,
    /// The total or the amount that is watched.
    pub tally: f64,
    /// The highest tally, and when it was first reached.
    pub highest: f64,
    pub highest_at: f64,
    /// The states at the times that are watched, one after another.
    pub saved: Vec<f64>,
    pub moves: Vec<Move>,
}

impl Record {
    /// Notes the tally, once everything that happens at this time has happened.
    #[inline]
    pub(super) fn note_tally(&mut self) {
        if self.tally > self.highest {
            (self.highest, self.highest_at) = (self.tally, self.time);
        }
    }
}
