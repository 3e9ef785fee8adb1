//! `Patches` lists compartments and parameters patch by patch, and the stratified model inside it
//! lists them kind by kind. This converts between the two.

use crate::compartmental::Context;
use crate::scalar::{Num, with_avx2};
use crate::support::sealed::Sealed;

/// Outer indices are those of `Patches`, and inner ones those of the stratified model.
#[derive(Debug, PartialEq)]
pub(super) struct Numbering {
    pub outer_parameters: Vec<usize>,
    pub inner_parameters: Vec<usize>,
}

impl Numbering {
    pub fn new(patches: usize) -> Self {
        // Inside, `mobility` comes last.
        let own = (0..3).flat_map(|kind| (1..=patches).map(move |patch| 3 * patch + kind));
        let outer_parameters: Vec<_> = [0, 1].into_iter().chain(own).chain([2]).collect();
        let mut inner_parameters = vec![0; outer_parameters.len()];
        for (inner, &outer) in outer_parameters.iter().enumerate() {
            inner_parameters[outer] = inner;
        }
        Self { outer_parameters, inner_parameters }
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

/// A context with outer indices, as one patch sees it.
pub(super) struct InPatch<'a, C> {
    pub cx: &'a mut C,
    /// The index of the patch's first compartment.
    pub first: usize,
}

impl<C> Sealed for InPatch<'_, C> {}

impl<C: Context> Context for InPatch<'_, C> {
    type Number = C::Number;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<C::Number> {
        self.cx.time()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<C::Number> {
        self.cx.state(self.first + compartment)
    }

    /// A patch has two shared parameters, and then its own. `mobility` stands between them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<C::Number> {
        self.cx.parameter(if index < 2 { index } else { self.first + index + 1 })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        rate: Num<C::Number>,
        label: &'static str,
    ) {
        self.cx.flow(from.map(|i| self.first + i), to.map(|i| self.first + i), rate, label);
    }
}
