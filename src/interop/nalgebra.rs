//! nalgebra's vectors and matrices.

use nalgebra::{DMatrix, DVector, Dim, Matrix, RawStorage, SVector};

use super::{AsState, state_like};
use crate::error::Result;
use crate::scalar::Real;
use crate::solve::Solution;
use crate::strata::{Convert, Weights};
use crate::system::State;

impl<T: Real> From<DVector<T>> for AsState<DVector<T>> {
    fn from(vector: DVector<T>) -> Self {
        Self(vector)
    }
}

impl<T: Real, const N: usize> From<SVector<T, N>> for AsState<SVector<T, N>> {
    fn from(vector: SVector<T, N>) -> Self {
        Self(vector)
    }
}

state_like!(
    [T: Real] AsState<DVector<T>>, Vec<T>, DVector::from_vec,
    |vector| vector.as_slice(), vector.as_mut_slice(),
);
state_like!(
    [T: Real, const N: usize] AsState<SVector<T, N>>, [T; N], SVector::from,
    |vector| vector.as_slice(), vector.as_mut_slice(),
);

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> Convert for &Matrix<f64, R, C, S> {
    fn into_weights(self, _: &[String]) -> Result<Weights> {
        Weights::new((0..self.nrows()).map(|i| (0..self.ncols()).map(move |j| self[(i, j)])))
    }
}

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> Convert for Matrix<f64, R, C, S> {
    fn into_weights(self, strata: &[String]) -> Result<Weights> {
        (&self).into_weights(strata)
    }
}

impl<Y: State> Solution<Y> {
    /// The states, with a row for each of [`times`](Self::times) and a column for each
    /// compartment. Needs the feature `nalgebra`.
    #[must_use]
    pub fn to_nalgebra(&self) -> DMatrix<Y::Real> {
        let (states, columns) = (self.states(), self.final_state().as_ref().len());
        DMatrix::from_fn(states.len(), columns, |i, j| states[i].as_ref()[j])
    }
}
