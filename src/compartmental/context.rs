//! What a model's flows read and write.

use crate::scalar::{Num, Number, Operand};
use crate::support::sealed::Sealed;

/// What [`Model::flows`](super::Model::flows) reads its inputs from and reports its flows to. This trait is sealed.
pub trait Context: Sealed {
    /// The kind of number in use.
    type Number: Number;

    /// Whether reading a parameter takes work, so that one that is used often is best kept.
    #[doc(hidden)]
    const COMPUTES_PARAMETERS: bool = false;

    /// The time.
    fn time(&self) -> Num<Self::Number>;

    /// The size of a compartment.
    fn state(&self, compartment: usize) -> Num<Self::Number>;

    /// The value of a parameter.
    fn parameter(&self, index: usize) -> Num<Self::Number>;

    /// A constant, such as a rate that depends on nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(&self, value: f64) -> Num<Self::Number> {
        value.lift(self.time())
    }

    /// The sum of `terms`, as in `cx.sum((0..n).map(|i| cx.state(i)))`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum(&self, terms: impl IntoIterator<Item = Num<Self::Number>>) -> Num<Self::Number> {
        // This is a loop because `fold` may not inline into vector code.
        let mut total = self.constant(0.0);
        for term in terms {
            total += term;
        }
        total
    }

    /// Reports a flow. `None` is the outside world; `label` is shown on the diagram's arrow.
    fn flow(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        rate: Num<Self::Number>,
        label: &'static str,
    );

    /// Reports a pulse: at `time`, `amount` moves at once from one compartment to another.
    ///
    /// The time may depend on parameters alone. The amount may depend on anything, and is computed
    /// from the state just before; pulses at one time all see that same state.
    #[allow(unused_variables)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pulse(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        time: Num<Self::Number>,
        amount: Num<Self::Number>,
        label: &'static str,
    ) {
    }

    /// A value that [strata](crate::strata) share: a weighted sum of `value` over them, with the
    /// weights that each axis gives for `name`. In a model alone it is `value` itself.
    #[allow(unused_variables)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, name: &'static str, value: Num<Self::Number>) -> Num<Self::Number> {
        value
    }
}
