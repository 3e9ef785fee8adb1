//! The flows of a stratified model, in any kind of number.
//!
//! A `mix` needs its value in every stratum before it has one in any. So the base model's flows
//! run over the strata once for each pass of the [plan](super::plan), and then once more for their
//! rates. Until then nothing uses the rates, and the optimiser drops their formulas.

use std::ops::Range;

use super::layout::Layout;
use super::plan::{Grid, Map, Step, rows};
use crate::compartmental::{Context, Model};
use crate::scalar::Num;
use crate::support::sealed::Sealed;

/// Reports each stratum's flows and pulses, followed by the transfers into it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn report<C: Context>(base: &impl Model, layout: &Layout, cx: &mut C) {
    let parameters = &layout.parameters;
    let mut slots = Vec::new();
    if C::COMPUTES_PARAMETERS || !parameters.products.is_empty() {
        slots.reserve_exact(parameters.roles.len() + parameters.products.len());
        for index in 0..parameters.roles.len() {
            slots.push(cx.parameter(index).0);
        }
        parameters.multiply(&mut slots);
    }

    let mut table = mix(base, layout, &slots, cx);
    for stratum in 0..layout.strata {
        let place = (&layout.plan.fine, stratum);
        base.flows(&mut InStratum::<C, false>::new(cx, layout, place, &slots, &mut table));
        for route in layout.routes_into(stratum) {
            let (from, to) = (route.from as usize, route.to.map(|to| to as usize));
            let rate = in_slot(cx, &slots, route.slot as usize) * route.weight * cx.state(from);
            cx.flow(Some(from), to, rate, route.label);
        }
    }
}

/// The `slots` are left empty where that saves making a copy of the parameters.
#[cfg_attr(not(debug_assertions), inline(always))]
fn in_slot<C: Context>(cx: &C, slots: &[C::Number], slot: usize) -> Num<C::Number> {
    match slots.get(slot) {
        Some(&value) => Num(value),
        None if C::COMPUTES_PARAMETERS => unreachable!("every slot is filled"),
        None => cx.parameter(slot),
    }
}

/// The plan's table, once all its steps are done.
#[cfg_attr(not(debug_assertions), inline(always))]
fn mix<C: Context>(
    base: &impl Model,
    layout: &Layout,
    slots: &[C::Number],
    cx: &mut C,
) -> Vec<C::Number> {
    let plan = &layout.plan;
    if plan.steps.is_empty() {
        return Vec::new();
    }
    let mut table = vec![cx.constant(1.0).0; plan.length];
    for step in &plan.steps {
        match step {
            Step::Gather { is_coarse, mixes } => {
                let grid = plan.grid(*is_coarse);
                for column in 0..grid.strata {
                    let place = (grid, column);
                    let own = InStratum::<C, true>::new(cx, layout, place, slots, &mut table);
                    base.flows(&mut InStratum { wanted: mixes.clone(), ..own });
                }
            }
            Step::Map(map, places) => {
                let (from, to) = rows(&mut table, places);
                match *map {
                    Map::Fold => plan.coarse.fold.sum(from, to),
                    Map::Unfold => plan.coarse.fold.copy(from, to),
                    Map::Copy => to.copy_from_slice(from),
                    Map::Mix { mixing, stride } => {
                        layout.mixings[mixing].apply(
                            stride,
                            #[cfg_attr(not(debug_assertions), inline(always))]
                            |slot| in_slot(cx, slots, slot).0,
                            from,
                            to,
                        );
                    }
                }
            }
            Step::Share(name, row) => {
                for value in &mut table[row.clone()] {
                    *value = cx.mix(name, Num(*value)).0;
                }
            }
        }
    }
    table
}

/// One stratum, as the base model sees it. If it `GATHERS`, it keeps what the model gives to each
/// `mix`, and otherwise it reports the flows.
struct InStratum<'a, C: Context, const GATHERS: bool> {
    cx: &'a mut C,
    layout: &'a Layout,
    strata: usize,
    stratum: usize,
    slots: &'a [C::Number],
    own_slots: &'a [u32],
    table: &'a mut [C::Number],
    grid: Grid,
    /// The stratum's place in the grid.
    column: usize,
    mixes_met: usize,
    wanted: Range<usize>,
}

impl<'a, C: Context, const GATHERS: bool> InStratum<'a, C, GATHERS> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(
        cx: &'a mut C,
        layout: &'a Layout,
        (&grid, column): (&Grid, usize),
        slots: &'a [C::Number],
        table: &'a mut [C::Number],
    ) -> Self {
        let stratum = if GATHERS { grid.fold.first_of(column) } else { column };
        let (strata, own_slots) = (layout.strata, layout.parameters.base_slots(stratum));
        let (mixes_met, wanted) = (0, 0..0);
        Self {
            cx,
            layout,
            strata,
            stratum,
            slots,
            own_slots,
            table,
            grid,
            column,
            mixes_met,
            wanted,
        }
    }

    /// The ends of a flow or a pulse in the whole model.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ends(&self, from: Option<usize>, to: Option<usize>) -> (Option<usize>, Option<usize>) {
        let targets = to.filter(|_| from.is_none()).and_then(|to| self.layout.births.targets(to));
        let arrival = targets.map_or(self.stratum, |targets| targets[self.stratum]);
        (from.map(|c| c * self.strata + self.stratum), to.map(|c| c * self.strata + arrival))
    }
}

impl<C: Context, const GATHERS: bool> Sealed for InStratum<'_, C, GATHERS> {}

impl<C: Context, const GATHERS: bool> Context for InStratum<'_, C, GATHERS> {
    type Number = C::Number;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<C::Number> {
        self.cx.time()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<C::Number> {
        self.cx.state(compartment * self.strata + self.stratum)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<C::Number> {
        match self.own_slots.get(index) {
            Some(&slot) => in_slot(self.cx, self.slots, slot as usize),
            None => self.cx.constant(f64::NAN),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        rate: Num<C::Number>,
        label: &'static str,
    ) {
        if !GATHERS {
            let (from, to) = self.ends(from, to);
            self.cx.flow(from, to, rate, label);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pulse(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        time: Num<C::Number>,
        amount: Num<C::Number>,
        label: &'static str,
    ) {
        if !GATHERS {
            let (from, to) = self.ends(from, to);
            self.cx.pulse(from, to, time, amount, label);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, _name: &'static str, value: Num<C::Number>) -> Num<C::Number> {
        let mix = self.mixes_met;
        self.mixes_met += 1;
        // An outcome that is not yet known is a placeholder. Nothing made from it is kept.
        let entry = &mut self.table[self.grid.row(mix).start + self.column];
        if GATHERS && self.wanted.contains(&mix) {
            return Num(std::mem::replace(entry, value.0));
        }
        Num(*entry)
    }
}
