//! When a model's pulses fall, and what they may move.

use super::graph::Depends;
use super::program::Values;
use super::transfers::{Pulse, Structure, transfer};

/// An amount may be off by this share of a compartment, through rounding.
const ROUNDING: f64 = 1e-12;

/// Why a pulse cannot be made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal {
    /// Its position among the transfers.
    pub transfer: usize,
    pub time: f64,
    pub requirement: &'static str,
}

/// The times and the indices of the pulses to come, the last first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pulses(Vec<(f64, usize)>);

impl Pulses {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn times(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.0.iter().map(|pulse| pulse.0)
    }

    /// Lists the pulses in a span, both ends included. Their `times` have been computed.
    pub fn plan(
        &mut self,
        structure: &Structure,
        times: &Values,
        (start, end): (f64, f64),
    ) -> Result<(), Refusal> {
        self.clear();
        for (index, &Pulse { time, amount }) in structure.pulses.iter().enumerate() {
            let (transfer, time) = (structure.rates.len() + index, times[time]);
            let refuse = |requirement| Err(Refusal { transfer, time, requirement });
            if time.is_nan() {
                return refuse("have a time that is a number");
            } else if time < start.min(end) || time > start.max(end) {
                continue;
            } else if end < start {
                return refuse("lie outside a span that runs backward, since it cannot be undone");
            } else if structure.graph.depends(amount, Depends::CONTROL) {
                return refuse("not depend on a control, which is a rate over time");
            }
            self.0.push((time + 0.0, index));
        }
        self.0.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        Ok(())
    }

    /// Takes out the index of the next pulse, if that is due at `time`.
    pub fn take(&mut self, time: f64) -> Option<usize> {
        self.0.pop_if(|pulse| pulse.0 == time).map(|pulse| pulse.1)
    }
}

impl Structure {
    /// Refuses a pulse whose time could change during a solve.
    pub fn require_fixed_pulse_times(&self) -> Result<(), Refusal> {
        let varies = Depends::TIME | Depends::STATE | Depends::CONTROL;
        let requirement = "have a time that depends on constant parameters alone, and not on the \
                           state, the time, a schedule or a control";
        match self.pulses.iter().position(|pulse| self.graph.depends(pulse.time, varies)) {
            Some(index) => {
                Err(Refusal { transfer: self.rates.len() + index, time: f64::NAN, requirement })
            }
            None => Ok(()),
        }
    }

    /// Moves these amounts along transfers.
    pub fn shift(&self, state: &mut [f64], moved: &[(usize, f64)]) {
        for &(index, amount) in moved {
            let ends = self.transfers[index];
            transfer(state, ends.from, ends.to, amount);
        }
    }

    /// Writes the state `after` pulses have moved these amounts, unless one of them cannot.
    pub fn make_pulses(
        &self,
        (time, before): (f64, &[f64]),
        moved: &[(usize, f64)],
        after: &mut Vec<f64>,
    ) -> Result<(), Refusal> {
        let largest = before.iter().fold(0.0, |most: f64, size| most.max(size.abs()));
        before.clone_into(after);
        self.shift(after, moved);
        for &(transfer, amount) in moved {
            let refuse = |requirement| Err(Refusal { transfer, time, requirement });
            let source = self.transfers[transfer].from;
            // A share of a compartment that the solver has left just below zero is negative too.
            let is_share = source.is_some_and(|from| before[from] <= amount);
            if !amount.is_finite() || (amount < -ROUNDING * largest && !is_share) {
                return refuse("move an amount that is finite and not negative");
            }
            let Some(from) = source else { continue };
            let (least, rounding) = (before[from].min(0.0), ROUNDING * before[from].abs());
            if after[from] < least - rounding {
                return refuse(
                    "not take more than the compartment holds; cap it, as in `doses.min(S)`",
                );
            }
            after[from] = after[from].max(least);
        }
        Ok(())
    }
}
