//! The steps that compute every `mix`, chosen once from what each depends on.
//!
//! Neighbouring mixes that do not depend on one another share a pass over the strata. A pooled value is the same
//! in all the strata that it was pooled over, so it is kept once for them, on a *coarse* grid. What
//! is made of such values alone is computed and mixed there too. So a contact matrix between ages is
//! applied once, however many groups each age has.

use std::ops::Range;

use super::fold::Fold;
use super::mixing::Mixing;
use super::outline::Outline;
use super::parameters::Parameters;
use crate::structure::{Node, Op};

/// Rows start at multiples of this, and are no shorter, so that they hold whole vectors.
const WIDEST_VECTOR: usize = 8;

/// All steps work on one table, whose rows have a value for each stratum of a grid.
#[derive(Debug)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub fine: Grid,
    pub coarse: Grid,
    /// How many numbers the table holds.
    pub length: usize,
}

/// Some strata, and where the table has the outcome of each `mix` for them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The axes that it leaves out.
    pub fold: Fold,
    pub strata: usize,
    /// Where the row of the first `mix` starts, and how far each is from the next.
    pub start: usize,
    pub pitch: usize,
}

#[derive(Debug)]
pub(super) enum Step {
    /// Runs the base model in each stratum of a grid, and puts what it gives to these mixes in their rows.
    Gather { is_coarse: bool, mixes: Range<usize> },
    /// Makes the second row from the first.
    Map(Map, [Range<usize>; 2]),
    /// The row now holds the outcome of this `mix`, unless the model is split further.
    Share(&'static str, Range<usize>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Map {
    /// Pools, from the fine grid to the coarse.
    Fold,
    /// Copies, from the coarse grid to the fine.
    Unfold,
    Copy,
    /// Applies one of the layout's mixings, on a grid where its axis has this stride.
    Mix {
        mixing: usize,
        stride: usize,
    },
}

/// How one `mix` is computed.
struct Course {
    /// How many of the first mixes must be known before it.
    after: usize,
    starts_coarse: bool,
    ends_coarse: bool,
    maps: Vec<Map>,
}

impl Plan {
    pub fn new(base: &Outline, mixings: &[Mixing], parameters: &Parameters, strata: usize) -> Self {
        let folds = mixings.iter().filter_map(Mixing::fold);
        let fold = folds.max_by_key(|fold| fold.size).unwrap_or(Fold::NONE);
        let grid = |fold: Fold, start| {
            let strata = strata / fold.size;
            Grid { fold, strata, start, pitch: strata.next_multiple_of(WIDEST_VECTOR) }
        };
        let (count, fine) = (base.mixes.len(), grid(Fold::NONE, 0));
        let coarse = grid(fold, fine.row(count).start);
        // Two spare rows come last.
        let length = coarse.row(count).start + if count == 0 { 0 } else { 2 * fine.pitch };
        let mut plan = Self { steps: Vec::new(), fine, coarse, length };

        let courses = courses(base, mixings, fold, |parameter| {
            let slot = |stratum| parameters.base_slots(stratum)[parameter];
            (0..strata).any(|stratum| slot(stratum) != slot(fold.first_like(stratum)))
        });
        let fine_inputs = base.inputs.iter().zip(&courses).filter(|pair| !pair.1.starts_coarse);
        let mut is_read_finely = vec![false; count];
        for node in base.graph.cone(fine_inputs.map(|pair| pair.0).chain(&base.outputs).copied()) {
            base.mix_at(node).into_iter().for_each(|mix| is_read_finely[mix] = true);
        }

        let mut first = 0;
        while let Some(&Course { starts_coarse: is_coarse, .. }) = courses.get(first) {
            let joins = |own: &&Course| own.after <= first && own.starts_coarse == is_coarse;
            let mixes = first..first + courses[first..].iter().take_while(joins).count();
            plan.steps.push(Step::Gather { is_coarse, mixes: mixes.clone() });
            first = mixes.end;
            for mix in mixes {
                let outcome = plan.add_maps(mix, &courses[mix]);
                plan.steps.push(Step::Share(base.mixes[mix], outcome.clone()));
                if courses[mix].ends_coarse && is_read_finely[mix] {
                    plan.steps.push(Step::Map(Map::Unfold, [outcome, fine.row(mix)]));
                }
            }
        }
        plan
    }

    #[inline]
    pub fn grid(&self, is_coarse: bool) -> &Grid {
        if is_coarse { &self.coarse } else { &self.fine }
    }

    /// Adds the maps of a `mix`, by way of the spare rows. Returns the row of its outcome.
    fn add_maps(&mut self, mix: usize, course: &Course) -> Range<usize> {
        let mut from = self.grid(course.starts_coarse).row(mix);
        let outcome = self.grid(course.ends_coarse).row(mix);
        for (done, &map) in course.maps.iter().enumerate() {
            let spare = self.length - (1 + done % 2) * self.fine.pitch;
            let ends = done + 1 == course.maps.len() && from != outcome;
            let to = if ends { outcome.clone() } else { spare..spare + outcome.len() };
            self.steps.push(Step::Map(map, [std::mem::replace(&mut from, to.clone()), to]));
        }
        if from != outcome {
            self.steps.push(Step::Map(Map::Copy, [from, outcome.clone()]));
        }
        outcome
    }
}

impl Grid {
    #[inline]
    pub fn row(&self, mix: usize) -> Range<usize> {
        let start = self.start + mix * self.pitch;
        start..start + self.strata
    }
}

/// The two rows of a [`Step::Map`].
#[inline]
pub(super) fn rows<'a, N>(table: &'a mut [N], rows: &[Range<usize>; 2]) -> (&'a [N], &'a mut [N]) {
    match table.get_disjoint_mut(rows.clone()) {
        Ok([from, to]) => (from, to),
        Err(_) => unreachable!("a plan's rows are apart, and inside its table"),
    }
}

/// The course of each `mix`. `varies` tells whether a parameter differs along the folded axes.
fn courses(
    base: &Outline,
    mixings: &[Mixing],
    fold: Fold,
    varies: impl Fn(usize) -> bool,
) -> Vec<Course> {
    // For each node, how many mixes must be known before it, and whether it differs along those axes.
    let mut needs = vec![(0, false); base.graph.size()];
    let mut courses = Vec::new();
    let mut extend = |count: usize, needs: &[(usize, bool)]| {
        for mix in courses.len()..count {
            let own = mixings.iter().enumerate().filter(|(_, own)| own.name == base.mixes[mix]);
            courses.push(Course::new(own, fold, needs[base.inputs[mix].index()]));
        }
        count.checked_sub(1).map(|mix| (count, !courses[mix].ends_coarse))
    };
    for node in base.graph.cone(base.inputs.iter().copied()) {
        // The inputs of a `mix` and of all before it are earlier nodes than its outcome.
        let of_mix = base.mix_at(node).and_then(|mix| extend(mix + 1, &needs));
        let join = |all: (usize, bool), operand: Node| {
            let own = needs[operand.index()];
            (all.0.max(own.0), all.1 || own.1)
        };
        needs[node.index()] = of_mix.unwrap_or_else(|| match base.graph.op(node) {
            Op::State(_) => (0, true),
            Op::Parameter(index) => (0, index >= base.values.len() || varies(index)),
            op => op.operands().fold((0, false), join),
        });
    }
    extend(base.mixes.len(), &needs);
    courses
}

impl Course {
    fn new<'a>(
        mixings: impl Iterator<Item = (usize, &'a Mixing)> + Clone,
        fold: Fold,
        (after, is_fine): (usize, bool),
    ) -> Self {
        let is_fold = |own: &(usize, &Mixing)| is_fine && own.1.fold() == Some(fold);
        let folds = mixings.clone().any(|own| is_fold(&own));
        let coarsely = |(mixing, own): (usize, &Mixing)| {
            Some(Map::Mix { mixing, stride: fold.stride_of(own.size, own.stride)? })
        };
        let others = mixings.clone().filter(|own| !is_fold(own)).map(coarsely);
        let maps: Option<_> = folds.then_some(Some(Map::Fold)).into_iter().chain(others).collect();
        match maps.filter(|_| fold.size > 1 && (folds || !is_fine)) {
            Some(maps) => Self { after, starts_coarse: !is_fine, ends_coarse: true, maps },
            None => {
                let maps = mixings.map(|(mixing, own)| Map::Mix { mixing, stride: own.stride });
                Self { after, starts_coarse: false, ends_coarse: false, maps: maps.collect() }
            }
        }
    }
}
