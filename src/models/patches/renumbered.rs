//! `Patches` lists compartments and parameters patch by patch, and the stratified model inside it
//! lists them kind by kind. This converts between the two.

use crate::compartmental::Context;
use crate::scalar::{Num, with_avx2};
use crate::support::sealed::Sealed;

/// Outer indices are those of `Patches`, and inner ones those of the stratified model.
#[derive(Debug, PartialEq)]
pub(super) struct Numbering {
    pub outer_compartments: Vec<usize>,
    pub outer_parameters: Vec<usize>,
    pub inner_parameters: Vec<usize>,
}

impl Numbering {
    pub fn new(patches: usize) -> Self {
        let kinds = || (0..3).flat_map(|kind| (0..patches).map(move |patch| 3 * patch + kind));
        // Inside, `mobility` comes last.
        let own = kinds().map(|index| 3 + index);
        let outer_parameters: Vec<_> = [0, 1].into_iter().chain(own).chain([2]).collect();
        let mut inner_parameters = vec![0; outer_parameters.len()];
        for (inner, &outer) in outer_parameters.iter().enumerate() {
            inner_parameters[outer] = inner;
        }
        Self { outer_compartments: kinds().collect(), outer_parameters, inner_parameters }
    }
}

/// Copies a state from the outer order to the inner.
pub(super) fn by_compartment(outer: &[f64], inner: &mut [f64]) {
    let patches = outer.as_chunks::<3>().0;
    let (s, rest) = inner.split_at_mut(patches.len());
    let (i, a) = rest.split_at_mut(patches.len());
    with_avx2(
        #[inline(always)]
        || {
            for (((patch, s), i), a) in patches.iter().zip(s).zip(i).zip(a) {
                [*s, *i, *a] = *patch;
            }
        },
    );
}

/// Copies a state from the inner order to the outer.
pub(super) fn by_patch(inner: &[f64], outer: &mut [f64]) {
    let patches = outer.as_chunks_mut::<3>().0;
    let (s, rest) = inner.split_at(patches.len());
    let (i, a) = rest.split_at(patches.len());
    with_avx2(
        #[inline(always)]
        || {
            for (((patch, s), i), a) in patches.iter_mut().zip(s).zip(i).zip(a) {
                *patch = [*s, *i, *a];
            }
        },
    );
}

/// A context with outer indices, as the stratified model sees it.
pub(super) struct Renumbered<'a, C> {
    cx: &'a mut C,
    compartments: &'a [usize],
    parameters: &'a [usize],
}

impl<'a, C> Renumbered<'a, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cx: &'a mut C, numbering: &'a Numbering) -> Self {
        Self {
            cx,
            compartments: &numbering.outer_compartments,
            parameters: &numbering.outer_parameters,
        }
    }
}

impl<C> Sealed for Renumbered<'_, C> {}

impl<C: Context> Context for Renumbered<'_, C> {
    type Number = C::Number;
    const COMPUTES_PARAMETERS: bool = C::COMPUTES_PARAMETERS;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<C::Number> {
        self.cx.time()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<C::Number> {
        self.cx.state(self.compartments[compartment])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<C::Number> {
        self.cx.parameter(self.parameters[index])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        rate: Num<C::Number>,
        label: &'static str,
    ) {
        let [from, to] = [from.map(|i| self.compartments[i]), to.map(|i| self.compartments[i])];
        let label = match (label, from) {
            ("migration", Some(from)) => ["m * S", "m * I", "m * A"][from % 3],
            _ => label,
        };
        self.cx.flow(from, to, rate, label);
    }
}
