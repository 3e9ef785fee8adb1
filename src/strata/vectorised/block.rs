//! A vector of neighbouring strata, as the base model sees it.

use crate::compartmental::{Context, transfer};
use crate::scalar::{Lane, Num, Number};
use crate::strata::plan::Grid;
use crate::support::sealed::Sealed;

/// If it `GATHERS`, it keeps what the model gives to each `mix`, and otherwise the rates.
pub(super) struct Block<'a, L, const GATHERS: bool> {
    pub time: L,
    /// A row of `strata` numbers for each compartment.
    pub state: &'a [f64],
    /// A vector for each parameter.
    pub parameters: &'a [f64],
    /// The plan's table.
    pub table: &'a mut [f64],
    pub grid: Grid,
    /// As many as the grid has, or enough to fill a vector.
    pub strata: usize,
    pub first: usize,
    pub mixes_met: usize,
    /// The first `mix` whose input goes into the table, and how many do.
    pub wanted: (usize, usize),
    /// For each compartment, the sum of its flows but for those from outside.
    pub sums: &'a mut [L],
    /// For each compartment, the sum of its flows from outside.
    pub arrivals: &'a mut [L],
}

impl<L, const GATHERS: bool> Sealed for Block<'_, L, GATHERS> {}

impl<L: Lane + Number, const GATHERS: bool> Context for Block<'_, L, GATHERS> {
    type Number = L;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<L> {
        Num(self.time)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<L> {
        // Only the last check of bounds changes from block to block, and all rows share it.
        let row = &self.state[compartment * self.strata..][..self.strata];
        Num(self.time.load(&row[self.first..][..L::COUNT]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<L> {
        Num(self.time.load(&self.parameters[index * L::COUNT..(index + 1) * L::COUNT]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(&mut self, from: Option<usize>, to: Option<usize>, rate: Num<L>, _label: &'static str) {
        if !GATHERS {
            transfer(if from.is_none() { self.arrivals } else { self.sums }, from, to, rate.0);
        }
    }

    /// An outcome that is not yet known is whatever the table holds. Nothing made from it is kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, _name: &'static str, value: Num<L>) -> Num<L> {
        let mix = self.mixes_met;
        self.mixes_met += 1;
        let row = &mut self.table[self.grid.row(mix).start..][..self.strata];
        let entries = &mut row[self.first..][..L::COUNT];
        let outcome = self.time.load(entries);
        if GATHERS && mix.wrapping_sub(self.wanted.0) < self.wanted.1 {
            value.0.store(entries);
        }
        Num(outcome)
    }
}
