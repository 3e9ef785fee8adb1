//! What an evaluation needs that depends on the parameters alone, kept from one call to the next.
//!
//! A model is shared between threads and never changes, and a schedule changes its parameters from
//! outside. So each thread keeps the tables of the last model that it evaluated, and computes again
//! those whose parameters differ.

use std::sync::{Arc, Weak};

use super::blocks;
use super::dense::Dense;
use crate::strata::diagonals::Piece;
use crate::strata::layout::Layout;
use crate::strata::parameters::Role;
use crate::system::{Aligned, Vector};

#[derive(Default)]
pub(super) struct Workspace {
    /// Holding it keeps another layout from getting the same address.
    layout: Weak<Layout>,
    /// The values that the tables were made for, if nothing adjusted them.
    values: Option<Weak<[f64]>>,
    /// The parameters of the call at hand.
    wanted: Vec<f64>,
    /// Whether the tables must be updated before they are used.
    pub is_stale: bool,
    /// The parameters that the tables were made for, and their products.
    pub slots: Vec<f64>,
    /// For the fine grid and the coarse: each block's vector of each of the base model's parameters.
    pub locals: [Aligned<f64>; 2],
    /// The entries of the transfers' matrix.
    pub pieces: Vec<Piece>,
    /// For each of the layout's mixings, its matrix, if that is best held in full.
    pub dense: Vec<Option<Dense>>,
    /// The plan's table.
    pub table: Aligned<f64>,
    /// What is born in each stratum, for each compartment, before it goes to the youngest.
    pub newborns: Vec<f64>,
}

impl Workspace {
    /// Notes the parameters of a call, and whether the tables were made for others.
    #[inline]
    pub fn prepare(
        &mut self,
        layout: &Arc<Layout>,
        values: &Arc<[f64]>,
        adjust: Option<impl Fn(usize, f64) -> f64>,
    ) {
        let is_other = !self.is_for(layout);
        let is_known = |known: &Weak<[f64]>| std::ptr::addr_eq(known.as_ptr(), Arc::as_ptr(values));
        if !is_other && adjust.is_none() && self.values.as_ref().is_some_and(is_known) {
            return;
        }
        self.wanted.clear();
        match &adjust {
            Some(adjust) => self
                .wanted
                .extend(values.iter().enumerate().map(|(index, &own)| adjust(index, own))),
            None => self.wanted.extend_from_slice(values),
        }
        let bits = self.wanted.iter().zip(&self.slots).map(|(a, b)| a.to_bits() ^ b.to_bits());
        self.is_stale = is_other || bits.fold(0, |any, bits| any | bits) != 0;
        self.values = adjust.is_none().then(|| Arc::downgrade(values));
    }

    #[inline]
    fn is_for(&self, layout: &Arc<Layout>) -> bool {
        std::ptr::eq(self.layout.as_ptr(), Arc::as_ptr(layout))
    }

    /// Makes the tables for vectors of so many `lanes`, which is always the same for one layout.
    #[inline(never)]
    pub fn update(&mut self, layout: &Arc<Layout>, lanes: usize) {
        let (strata, parameters, plan) = (layout.strata, &layout.parameters, &layout.plan);
        let (is_other, length) = (!self.is_for(layout), parameters.base_count * lanes);
        let has_coarse = plan.coarse.strata < strata;
        let grids = [Some(plan.fine), has_coarse.then_some(plan.coarse)];
        self.is_stale = false;
        if is_other {
            let has_births =
                (0..layout.names.len() / strata).any(|c| layout.births.targets(c).is_some());
            *self = Self {
                layout: Arc::downgrade(layout),
                wanted: std::mem::take(&mut self.wanted),
                values: self.values.take(),
                locals: grids.map(|grid| {
                    Aligned::filled(
                        grid.map_or(0, |grid| grid.strata.div_ceil(lanes) * length),
                        1.0,
                    )
                }),
                table: Aligned::filled(plan.length, 1.0),
                newborns: vec![0.0; if has_births { layout.names.len() } else { 0 }],
                ..Self::default()
            };
        }
        let mut locals = vec![is_other; parameters.base_count];
        let (mut transfers, mut settings) = (is_other, is_other);
        for ((new, old), role) in self.wanted.iter().zip(&self.slots).zip(&parameters.roles) {
            match *role {
                _ if new.to_bits() == old.to_bits() => {}
                Role::Value(local) | Role::Factor(local) => locals[local] = true,
                Role::Transfer => transfers = true,
                Role::Setting => settings = true,
            }
        }

        self.slots.clone_from(&self.wanted);
        parameters.multiply(&mut self.slots);
        for (grid, table) in grids.iter().flatten().zip(&mut self.locals) {
            let table = table.as_mut();
            for local in (0..locals.len()).filter(|&local| locals[local]) {
                for (block, first) in blocks(grid, lanes).enumerate() {
                    let vector = &mut table[block * length + local * lanes..][..lanes];
                    for (value, column) in vector.iter_mut().zip(first..grid.strata) {
                        let own = parameters.base_slots(grid.fold.first_of(column));
                        *value = self.slots[own[local] as usize];
                    }
                }
            }
        }
        if transfers {
            layout.diagonals().fill(&layout.routes, &self.slots, &mut self.pieces);
        }
        if settings {
            self.dense =
                layout.mixings.iter().map(|mixing| Dense::of(mixing, &self.slots)).collect();
        }
    }
}
