//! The flows between strata, and where newborns go.

use super::Weights;
use super::axis::{Course, Strata, Transfer};
use super::outline::Outline;
use super::parameters::Parameters;
use crate::error::{Error, Result, StrataError, require_at_most};
use crate::structure::OUTSIDE;
use crate::system::{Axes, Pattern};

const MAX_ROUTES: usize = 40_000_000;

/// One flow between strata. Its rate is `weight`, times a slot, times the compartment it leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Route {
    pub from: u32,
    pub to: Option<u32>,
    pub slot: u32,
    pub weight: f64,
    pub label: &'static str,
}

/// Adds the routes of one axis's transfers.
pub(super) struct Router<'a> {
    pub axes: &'a Axes,
    /// The axis's index in `axes`.
    pub axis: usize,
    pub parameters: &'a Parameters,
    /// How many strata the model has.
    pub strata: usize,
    pub routes: &'a mut Vec<Route>,
}

impl Router<'_> {
    pub fn add(&mut self, strata: &Strata) -> Result<()> {
        let exempt = self.bases(&strata.exempt)?;
        let mobile: Vec<_> =
            (0..self.axes.bases().len()).filter(|base| !exempt.contains(base)).collect();
        for transfer in &strata.transfers {
            match &transfer.course {
                Course::Named { from, to } => self.add_named(transfer, [from, to], &mobile)?,
                Course::Matrix { compartments: None, rates } => {
                    self.add_matrix(transfer, rates, &mobile)?;
                }
                Course::Matrix { compartments: Some(names), rates } => {
                    self.add_matrix(transfer, rates, &self.bases(names)?)?;
                }
            }
        }
        Ok(())
    }

    fn add_named(
        &mut self,
        transfer: &Transfer,
        [from, to]: [&String; 2],
        mobile: &[usize],
    ) -> Result<()> {
        let source = self.axes.pattern(from)?;
        let target = (to != OUTSIDE).then(|| self.axes.pattern(to)).transpose()?;
        let (slot, before) = (self.parameters.rate_slots(&transfer.parameter), self.routes.len());
        for &base in if source.base.is_some() { source.base.as_slice() } else { mobile } {
            let members = self.axes.members(&Pattern { base: Some(base), ..source.clone() });
            self.require_room(members.len())?;
            for from in members {
                let to = target.as_ref().map(|target| self.axes.moved(from, target));
                if to != Some(from) {
                    self.routes.push(route(transfer, from, to, slot(from % self.strata), 1.0));
                }
            }
        }
        if self.routes.len() == before {
            return Err(StrataError::IdleTransfer { from: from.clone(), to: to.clone() }.into());
        }
        Ok(())
    }

    fn add_matrix(&mut self, transfer: &Transfer, rates: &Weights, bases: &[usize]) -> Result<()> {
        let (count, stride) = (self.axes.stratum_count(), self.axes.stride(self.axis));
        let lines = bases.len() * count / rates.size();
        self.require_room(lines.saturating_mul(rates.entry_count()))?;
        let slot = self.parameters.rate_slots(&transfer.parameter);
        for from in bases.iter().flat_map(|base| base * count..(base + 1) * count) {
            let here = from / stride % rates.size();
            for &(there, weight) in rates.row(here).iter().filter(|entry| entry.0 != here) {
                let to = Some(from - here * stride + there * stride);
                self.routes.push(route(transfer, from, to, slot(from % self.strata), weight));
            }
        }
        Ok(())
    }

    /// The base model's compartments of these names, each once.
    fn bases(&self, names: &[String]) -> Result<Vec<usize>> {
        let mut bases = Vec::new();
        for name in names {
            let base = self.axes.base(name)?;
            if bases.contains(&base) {
                return Err(Error::repeated("compartment", name));
            }
            bases.push(base);
        }
        Ok(bases)
    }

    fn require_room(&self, more: usize) -> Result<()> {
        let remedy = "use fewer strata, or a matrix with more zeros";
        let needed = self.routes.len().saturating_add(more);
        require_at_most(MAX_ROUTES, needed, "flows between strata", remedy)
    }
}

fn route(transfer: &Transfer, from: usize, to: Option<usize>, slot: u32, weight: f64) -> Route {
    Route { from: from as u32, to: to.map(|to| to as u32), slot, weight, label: transfer.label }
}

/// For each compartment of the base model that newborns enter, the stratum that those of each
/// stratum go to.
#[derive(Debug, PartialEq)]
pub(super) struct Births(Vec<Option<Vec<usize>>>);

impl Births {
    pub fn new(base: &Outline) -> Self {
        Self(vec![None; base.compartments.len()])
    }

    /// Sends newborns to the first stratum of an axis with this `stride`, in a model of `count`.
    pub fn add(
        &mut self,
        strata: &Strata,
        stride: usize,
        count: usize,
        base: &Outline,
    ) -> Result<()> {
        let name_of = |compartment: usize| base.compartments[compartment].to_owned();
        let entrances = || base.entrances.iter().copied().filter(|&c| c < base.compartments.len());
        if let (true, None, Some(first)) = (strata.has_ageing, &strata.births, entrances().next()) {
            return Err(StrataError::UnplacedBirths { compartment: name_of(first) }.into());
        }
        for name in strata.births.iter().flatten() {
            let compartments = base.compartments.find_all(name)?;
            if !entrances().any(|entrance| compartments.contains(&entrance)) {
                let known = entrances().map(name_of).chain(["`without_births`".to_owned()]);
                let (kind, name) = ("flow from outside into", name.clone());
                return Err(Error::UnknownName { kind, name, known: known.collect() });
            }
            for compartment in compartments {
                for target in self.0[compartment].get_or_insert_with(|| (0..count).collect()) {
                    *target -= *target / stride % strata.axis.strata.len() * stride;
                }
            }
        }
        Ok(())
    }

    /// Adds what is `born` in each stratum, for each compartment, to the stratum that it goes to.
    pub fn deliver(&self, born: &[f64], dydt: &mut [f64]) {
        for (compartment, targets) in self.0.iter().enumerate() {
            let Some(targets) = targets else { continue };
            let start = compartment * targets.len();
            for (&target, born) in targets.iter().zip(&born[start..]) {
                dydt[start + target] += born;
            }
        }
    }

    /// Where each stratum's flows from outside into a compartment go, unless they stay in it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn targets(&self, compartment: usize) -> Option<&[usize]> {
        self.0.get(compartment)?.as_deref()
    }
}
