//! ndarray's vectors and matrices.

use ndarray::{Array1, Array2, ArrayBase, Data, Ix2};

use super::{AsState, state_like};
use crate::error::Result;
use crate::scalar::Real;
use crate::solve::Solution;
use crate::strata::{Convert, Weights};
use crate::system::State;

const IN_ORDER: &str = "the array was made from a `Vec`";

impl<T: Real> From<Array1<T>> for AsState<Array1<T>> {
    /// An array may run backwards or have gaps, so it is copied.
    fn from(array: Array1<T>) -> Self {
        Self(array.to_vec().into())
    }
}

state_like!(
    [T: Real] AsState<Array1<T>>, Vec<T>, Array1::from_vec,
    |array| array.as_slice().expect(IN_ORDER), array.as_slice_mut().expect(IN_ORDER),
);

impl<S: Data<Elem = f64>> Convert for &ArrayBase<S, Ix2> {
    fn into_weights(self, _: &[String]) -> Result<Weights> {
        Weights::new(self.outer_iter())
    }
}

impl<S: Data<Elem = f64>> Convert for ArrayBase<S, Ix2> {
    fn into_weights(self, strata: &[String]) -> Result<Weights> {
        (&self).into_weights(strata)
    }
}

impl<Y: State> Solution<Y> {
    /// The states, with a row for each of [`times`](Self::times) and a column for each
    /// compartment. Needs the feature `ndarray`.
    #[must_use]
    pub fn to_ndarray(&self) -> Array2<Y::Real> {
        let (states, columns) = (self.states(), self.final_state().as_ref().len());
        Array2::from_shape_fn((states.len(), columns), |(i, j)| states[i].as_ref()[j])
    }
}
