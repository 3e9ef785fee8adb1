//! The value, gradient and curvature of an objective.

use crate::linalg::Matrix;
use crate::linalg::vector::dot;

/// An objective near one point. The curvature is positive semi-definite.
#[derive(Clone, Debug)]
pub(crate) struct Quadratic {
    pub value: f64,
    pub gradient: Vec<f64>,
    pub curvature: Matrix,
}

impl Quadratic {
    pub fn zero(size: usize) -> Self {
        Self { value: 0.0, gradient: vec![0.0; size], curvature: Matrix::zeros(size) }
    }

    /// One that gathers a gradient but no curvature, which would cost more than all the rest.
    #[cfg(feature = "bayes")]
    pub fn without_curvature(size: usize) -> Self {
        Self { gradient: vec![0.0; size], ..Self::zero(0) }
    }

    pub fn has_curvature(&self) -> bool {
        self.curvature.size() > 0
    }

    /// Adds the derivatives of `f(g(x))`, given `f'`, the square root of `f''`, and the gradient of
    /// `g`. The root keeps the products in range when `g` is tiny and `f''` is huge.
    pub fn add_term(&mut self, slope: f64, root: f64, inner: &[f64]) {
        for (j, &b) in inner.iter().enumerate().filter(|&(_, &b)| b != 0.0) {
            self.gradient[j] += slope * b;
            for (entry, &a) in self.curvature.row_mut(j).iter_mut().zip(inner) {
                *entry += (root * a) * (root * b);
            }
        }
    }

    /// The gradient in one unknown after a step.
    pub fn slope_after(&self, step: &[f64], index: usize) -> f64 {
        self.gradient[index] + dot(self.curvature.row(index), step)
    }

    /// The fall in the objective that is predicted for a step.
    pub fn gain(&self, step: &[f64]) -> f64 {
        let mean_slope = |i: usize| 0.5 * (self.gradient[i] + self.slope_after(step, i));
        -(0..step.len()).map(|i| mean_slope(i) * step[i]).sum::<f64>()
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite()
            && self.gradient.iter().all(|slope| slope.is_finite())
            && self.curvature.is_finite()
    }
}
