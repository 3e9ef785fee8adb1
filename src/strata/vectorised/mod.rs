//! The right-hand side of one run, with neighbouring strata in the lanes of a vector.
//!
//! It is the sum of what [`flows`](super::flows) reports, to rounding. Nothing is fused, so every
//! width of vector gives the same result.

mod block;
mod dense;
mod workspace;

use std::cell::Cell;
use std::sync::Arc;

use block::Block;
use workspace::Workspace;

use super::layout::Layout;
use super::plan::{Grid, Map, Step, rows};
use crate::compartmental::Model;
use crate::scalar::{Kernel, Lane, Number};

/// A base model with up to this many compartments keeps their sums on the stack, or in registers.
const SMALL: usize = 32;

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// Writes each compartment's inflows less its outflows into `dydt`.
#[inline(never)]
pub(super) fn sum_flows(
    base: &impl Model,
    layout: &Arc<Layout>,
    (values, adjust): (&Arc<[f64]>, Option<impl Fn(usize, f64) -> f64>),
    t: f64,
    y: &[f64],
    dydt: &mut [f64],
) {
    // It is taken out while in use, so a panic cannot leave it half updated.
    let mut workspace = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    workspace.prepare(layout, values, adjust);
    let size = layout.names.len();
    Evaluation {
        base,
        layout,
        workspace: &mut workspace,
        t,
        y: &y[..size],
        dydt: &mut dydt[..size],
    }
    .in_widest_vectors(layout.strata);
    // A thread that is ending has nowhere to keep it.
    let _ = WORKSPACE.try_with(|kept| kept.set(Some(workspace)));
}

struct Evaluation<'a, M> {
    base: &'a M,
    layout: &'a Arc<Layout>,
    workspace: &'a mut Workspace,
    t: f64,
    y: &'a [f64],
    dydt: &'a mut [f64],
}

impl<M: Model> Kernel for Evaluation<'_, M> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<L: Lane + Number>(mut self, zero: L) {
        if self.workspace.is_stale {
            self.workspace.update(self.layout, L::COUNT);
        }
        self.mix(zero);
        self.sum_within_strata(zero);
        let Self { layout, workspace, y, dydt, .. } = self;
        if !workspace.newborns.is_empty() {
            layout.births.deliver(&workspace.newborns, dydt);
        }
        layout.diagonals().add_product(zero, &workspace.pieces, y, dydt);
    }
}

impl<M: Model> Evaluation<'_, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix<L: Lane + Number>(&mut self, zero: L) {
        let (layout, plan, time) = (self.layout, &self.layout.plan, zero.splat(self.t));
        let (state, length) = (self.y, self.parameter_count() * L::COUNT);
        let Workspace { slots, locals, dense, table, .. } = self.workspace;
        let table = table.as_mut();
        for step in &plan.steps {
            match step {
                Step::Gather { is_coarse, mixes } => {
                    // On the coarse grid the state is misread, but no kept value depends on it.
                    let (grid, locals) =
                        (*plan.grid(*is_coarse), locals[usize::from(*is_coarse)].as_ref());
                    let (strata, wanted) = (grid.strata.max(L::COUNT), (mixes.start, mixes.len()));
                    for (block, first) in blocks(&grid, L::COUNT).enumerate() {
                        self.base.flows(&mut Block::<L, true> {
                            time,
                            state,
                            parameters: &locals[block * length..][..length],
                            table,
                            grid,
                            strata,
                            first,
                            mixes_met: 0,
                            wanted,
                            sums: &mut [],
                            arrivals: &mut [],
                        });
                    }
                }
                Step::Map(map, places) => {
                    let (from, to) = rows(table, places);
                    match *map {
                        Map::Fold => plan.coarse.fold.sum_floats(from, to),
                        Map::Unfold => plan.coarse.fold.copy_floats(from, to),
                        Map::Copy => to.copy_from_slice(from),
                        Map::Mix { mixing, stride } => match &dense[mixing] {
                            Some(dense) => dense.apply(zero, stride, from, to),
                            None => {
                                layout.mixings[mixing].apply(stride, |slot| slots[slot], from, to)
                            }
                        },
                    }
                }
                Step::Share(..) => {}
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_within_strata<L: Lane + Number>(&mut self, zero: L) {
        let (layout, state, time) = (self.layout, self.y, zero.splat(self.t));
        let (grid, length) = (layout.plan.fine, self.parameter_count() * L::COUNT);
        let Workspace { locals: [locals, _], table, newborns, .. } = self.workspace;
        let strata = grid.strata;
        let count = M::COMPARTMENTS.unwrap_or_else(|| state.len() / strata);
        let (locals, table, dydt) = (locals.as_ref(), table.as_mut(), &mut *self.dydt);
        let has_births = !newborns.is_empty();
        // Checking the rows here lets the optimiser drop the same checks from the loop.
        for compartment in 0..M::COMPARTMENTS.unwrap_or(0) {
            let _ = &dydt[compartment * strata..][..strata];
        }
        let mut large = if count > SMALL { vec![zero; 2 * count] } else { Vec::new() };
        for (block, first) in blocks(&grid, L::COUNT).enumerate() {
            let mut small = [zero; 2 * SMALL];
            let room = if count > SMALL { &mut large[..] } else { &mut small[..2 * count] };
            // Adding to −0.0 changes nothing, so the optimiser drops it.
            room.fill(zero.splat(-0.0));
            let (sums, arrivals) = room.split_at_mut(count);
            self.base.flows(&mut Block::<L, false> {
                time,
                state,
                parameters: &locals[block * length..][..length],
                table,
                grid,
                strata,
                first,
                mixes_met: 0,
                wanted: (0, 0),
                sums,
                arrivals,
            });
            for compartment in 0..count {
                let row = &mut dydt[compartment * strata..][..strata];
                (sums[compartment] + arrivals[compartment]).store(&mut row[first..][..L::COUNT]);
            }
            if has_births {
                for compartment in 0..count {
                    if layout.births.targets(compartment).is_some() {
                        let at = compartment * strata + first;
                        sums[compartment].store(&mut dydt[at..]);
                        arrivals[compartment].store(&mut newborns[at..]);
                    }
                }
            }
        }
    }

    /// How many parameters the base model has. That is a constant for a declared model, while
    /// another might make every name to count them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter_count(&self) -> usize {
        match M::COMPARTMENTS {
            Some(_) => self.base.parameter_count(),
            None => self.layout.parameters.base_count,
        }
    }
}

/// The first stratum of each vector. The last vector overlaps the one before, so that it is full.
#[cfg_attr(not(debug_assertions), inline(always))]
fn blocks(grid: &Grid, lanes: usize) -> impl Iterator<Item = usize> + use<> {
    let last = grid.strata.saturating_sub(lanes);
    (0..grid.strata.div_ceil(lanes)).map(move |block| (block * lanes).min(last))
}
