//! The names of a model that is split into strata, such as `I[elder,yes]`.

use std::collections::HashMap;

use crate::error::{Error, Result, StrataError};

/// One way of splitting a population, such as by age.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub name: String,
    pub strata: Vec<String>,
}

/// Every compartment of a base model in every stratum. Compartments are numbered as the digits of
/// a number are: the base compartment changes most slowly, and the last axis most quickly.
#[derive(Clone, Debug)]
pub(crate) struct Axes {
    bases: Vec<String>,
    axes: Vec<Axis>,
    /// The axis of each stratum's name, and its position there.
    places: HashMap<String, (usize, usize)>,
}

/// What a name says, and what it leaves open.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub base: Option<usize>,
    /// A position on each axis.
    pub positions: Vec<Option<usize>>,
}

impl Axes {
    /// No axis yet.
    pub fn new(bases: Vec<String>) -> Self {
        Self { bases, axes: Vec::new(), places: HashMap::new() }
    }

    /// Adds an axis. A stratum's name may stand on one axis only, so that `I[yes]` has one meaning.
    pub fn push(&mut self, axis: Axis) -> Result<()> {
        if self.axes.iter().any(|known| known.name == axis.name) {
            return Err(Error::repeated("axis", &axis.name));
        }
        for (position, name) in axis.strata.iter().enumerate() {
            if name.is_empty() || name.trim() != name || name.contains([',', '[', ']']) {
                return Err(StrataError::BadName { name: name.clone() }.into());
            }
            if self.places.insert(name.clone(), (self.axes.len(), position)).is_some() {
                return Err(Error::repeated("stratum", name));
            }
        }
        self.axes.push(axis);
        Ok(())
    }

    /// The compartments of the base model.
    pub fn bases(&self) -> &[String] {
        &self.bases
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// How many strata all the axes make together.
    pub fn stratum_count(&self) -> usize {
        self.axes.iter().map(|axis| axis.strata.len()).product()
    }

    /// How far apart the indices of neighbours along an axis are.
    pub fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(|axis| axis.strata.len()).product()
    }

    /// Where a compartment, or a stratum, lies along an axis.
    pub fn position(&self, index: usize, axis: usize) -> usize {
        index / self.stride(axis) % self.axes[axis].strata.len()
    }

    /// The name on each axis of the stratum that a compartment is in.
    pub fn strata_of(&self, index: usize) -> Vec<&str> {
        let name = |axis: usize| self.axes[axis].strata[self.position(index, axis)].as_str();
        (0..self.axes.len()).map(name).collect()
    }

    /// The full name of every compartment.
    pub fn names(&self) -> Vec<String> {
        let strata: Vec<_> =
            (0..self.stratum_count()).map(|stratum| self.strata_of(stratum).join(",")).collect();
        let names_of = |base| strata.iter().map(move |stratum| format!("{base}[{stratum}]"));
        self.bases.iter().flat_map(names_of).collect()
    }

    /// How many names [`totals`](Self::totals) gives.
    pub fn total_count(&self) -> usize {
        let choices = self.axes.iter().map(|axis| axis.strata.len() + 1);
        self.bases
            .len()
            .saturating_mul(choices.fold(1, usize::saturating_mul) - self.stratum_count())
    }

    /// The name of each compartment's every total, such as `I` and `I[elder]`.
    pub fn totals(&self) -> Vec<String> {
        let mut choices = vec![Vec::new()];
        for axis in &self.axes {
            let extend = |chosen: Vec<_>| {
                let with = |stratum| chosen.iter().copied().chain(stratum).collect::<Vec<&str>>();
                let strata = axis.strata.iter().map(|stratum| Some(stratum.as_str()));
                [None].into_iter().chain(strata).map(with).collect::<Vec<_>>()
            };
            choices = choices.into_iter().flat_map(extend).collect();
        }
        choices.retain(|chosen| chosen.len() < self.axes.len());
        let name = |base: &String, chosen: &Vec<&str>| match chosen.is_empty() {
            true => base.clone(),
            false => format!("{base}[{}]", chosen.join(",")),
        };
        self.bases
            .iter()
            .flat_map(|base| choices.iter().map(move |chosen| name(base, chosen)))
            .collect()
    }

    /// Reads a name such as `I`, `I[elder]` or `[elder,yes]`. Strata may come in any order.
    pub fn pattern(&self, name: &str) -> Result<Pattern> {
        let mut positions = vec![None; self.axes.len()];
        let split = name.strip_suffix(']').and_then(|open| open.rsplit_once('['));
        let Some((base, strata)) = split.filter(|_| !self.bases.iter().any(|base| base == name))
        else {
            return Ok(Pattern { base: Some(self.base(name)?), positions });
        };
        let base = if base.is_empty() { None } else { Some(self.base(base)?) };
        for stratum in strata.split(',').map(str::trim) {
            let &(axis, position) = self.places.get(stratum).ok_or_else(|| {
                let known = self.axes.iter().flat_map(|axis| axis.strata.clone()).collect();
                Error::UnknownName { kind: "stratum", name: stratum.to_owned(), known }
            })?;
            if positions[axis].replace(position).is_some() {
                let (name, axis) = (name.to_owned(), self.axes[axis].name.clone());
                return Err(StrataError::TwoStrata { name, axis }.into());
            }
        }
        Ok(Pattern { base, positions })
    }

    /// A pattern's compartment, then its stratum on each axis. What it leaves open is empty.
    #[cfg(any(feature = "data", feature = "plot"))]
    pub fn parts(&self, pattern: &Pattern) -> Vec<&str> {
        let lists = [&self.bases].into_iter().chain(self.axes.iter().map(|axis| &axis.strata));
        let choices = [&pattern.base].into_iter().chain(&pattern.positions);
        lists.zip(choices).map(|(list, choice)| choice.map_or("", |k| &list[k])).collect()
    }

    /// The index of a compartment of the base model.
    pub fn base(&self, name: &str) -> Result<usize> {
        let mut matches = (0..self.bases.len()).filter(|&base| self.bases[base] == name);
        match (matches.next(), matches.next()) {
            (Some(base), None) => Ok(base),
            (Some(_), Some(_)) => Err(Error::repeated("compartment", name)),
            (None, _) => {
                let (name, known) = (name.to_owned(), self.bases.clone());
                Err(Error::UnknownName { kind: "compartment", name, known })
            }
        }
    }

    /// The compartments that fit a pattern, rising.
    pub fn members(&self, pattern: &Pattern) -> Vec<usize> {
        let choices = |chosen: Option<usize>, count| chosen.map_or(0..count, |one| one..one + 1);
        let mut members: Vec<_> = choices(pattern.base, self.bases.len()).collect();
        for (axis, &position) in self.axes.iter().zip(&pattern.positions) {
            let count = axis.strata.len();
            let refine = |outer| choices(position, count).map(move |inner| outer * count + inner);
            members = members.into_iter().flat_map(refine).collect();
        }
        members
    }

    /// The compartment that is as `pattern` says, and otherwise like the one at `index`.
    pub fn moved(&self, index: usize, pattern: &Pattern) -> usize {
        let mut moved = pattern.base.unwrap_or(index / self.stratum_count());
        for (axis, position) in pattern.positions.iter().enumerate() {
            let position = position.unwrap_or_else(|| self.position(index, axis));
            moved = moved * self.axes[axis].strata.len() + position;
        }
        moved
    }
}
