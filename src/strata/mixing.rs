//! Sharing a value among strata, one axis at a time. The Kronecker product is never formed.

use super::Weights;
use super::axis::{Contact, Strata};
use super::fold::Fold;
use super::outline::Outline;
use super::parameters::Parameters;
use crate::error::{Error, Result, StrataError};
use crate::scalar::Number;

/// What one axis does to one mixed value.
#[derive(Debug, PartialEq)]
pub(super) struct Mixing {
    /// The name of the `mix`.
    pub name: String,
    /// How many strata the axis has.
    pub size: usize,
    /// How far apart its neighbours are.
    pub stride: usize,
    /// The matrices to add up, each with the slot of its scale if it has one. Pooling has none.
    pub terms: Vec<(Weights, Option<usize>)>,
}

impl Mixing {
    /// What an axis does to each value that it mixes.
    pub fn along(
        strata: &Strata,
        stride: usize,
        base: &Outline,
        parameters: &Parameters,
    ) -> Result<Vec<Self>> {
        if strata.contacts.is_empty() && !strata.is_apart && !base.mixes.is_empty() {
            return Err(StrataError::Unmixed { mixes: base.mix_names() }.into());
        }
        let mut all: Vec<Self> = Vec::new();
        for (name, contact) in &strata.contacts {
            if !base.mixes.contains(&name.as_str()) {
                let mut known = base.mix_names();
                if known.is_empty() {
                    known.push("none, until the model has `mix` in place of a `let`".to_owned());
                }
                return Err(Error::UnknownName { kind: "mix", name: name.clone(), known });
            }
            let term = match contact {
                Contact::Pool => None,
                Contact::Matrix(matrix) => Some((matrix.clone(), None)),
                Contact::Setting(matrix, scale) => {
                    Some((matrix.clone(), Some(parameters.setting_slot(scale))))
                }
            };
            let Some(known) = all.iter_mut().find(|known| known.name == *name) else {
                let (name, size) = (name.clone(), strata.axis.strata.len());
                all.push(Self { name, size, stride, terms: term.into_iter().collect() });
                continue;
            };
            // Settings add to each other, and to one matrix that nothing scales.
            let is_new = |scale| known.terms.iter().all(|term| term.1 != scale);
            match term.filter(|term| !known.terms.is_empty() && is_new(term.1)) {
                Some(term) => known.terms.push(term),
                None => return Err(Error::repeated("mixing of", name)),
            }
        }
        Ok(all)
    }

    /// Adds this to those of the earlier axes. Pooling over neighbouring axes becomes one sum.
    pub fn join(self, earlier: &mut Vec<Self>) {
        let is_beside = |other: &&mut Self| {
            other.name == self.name
                && other.terms.is_empty()
                && other.stride == self.stride * self.size
        };
        match earlier.iter_mut().find(is_beside).filter(|_| self.terms.is_empty()) {
            Some(other) => (other.size, other.stride) = (other.size * self.size, self.stride),
            None => earlier.push(self),
        }
    }

    /// The axes that it pools over, unless it has a matrix.
    pub fn fold(&self) -> Option<Fold> {
        self.terms.is_empty().then_some(Fold { size: self.size, stride: self.stride })
    }

    /// Writes the weighted sums of `values`, in which its axis has this `stride`, into `sums`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<N: Number>(
        &self,
        stride: usize,
        in_slot: impl Fn(usize) -> N,
        values: &[N],
        sums: &mut [N],
    ) {
        let span = self.size * stride;
        for (values, sums) in values.chunks_exact(span).zip(sums.chunks_exact_mut(span)) {
            if self.terms.is_empty() {
                pool(stride, values, sums);
            }
            for (count, (matrix, scale)) in self.terms.iter().enumerate() {
                let scale = scale.map(&in_slot);
                for (row, sums) in sums.chunks_exact_mut(stride).enumerate() {
                    let row = matrix.row(row);
                    for (offset, sum) in sums.iter_mut().enumerate() {
                        let mut term = weighted_sum(row, &values[offset..], stride);
                        if let Some(scale) = scale {
                            term = term * scale;
                        }
                        *sum = if count == 0 { term } else { *sum + term };
                    }
                }
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn pool<N: Number>(stride: usize, values: &[N], sums: &mut [N]) {
    let (totals, copies) = sums.split_at_mut(stride);
    Fold { size: values.len() / stride, stride }.sum(values, totals);
    if let &mut [total] = totals {
        return copies.fill(total);
    }
    for copy in copies.chunks_exact_mut(stride) {
        copy.copy_from_slice(totals);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn weighted_sum<N: Number>(row: &[(usize, f64)], values: &[N], stride: usize) -> N {
    let mut sum = values[0].constant(0.0);
    for &(column, weight) in row {
        sum = sum + values[column * stride] * sum.constant(weight);
    }
    sum
}
