//! A number that a paper prints, beside the one computed here.

use super::printed::rounds_to;
use super::{Report, Result};

pub struct Check {
    pub(super) quantity: String,
    pub(super) printed: String,
    pub(super) computed: f64,
    reason: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Matches,
    Differs { reason: &'static str },
}

impl Check {
    pub(super) fn new(quantity: &str, printed: &str, computed: f64) -> Self {
        Self { quantity: quantity.to_owned(), printed: printed.to_owned(), computed, reason: None }
    }

    /// Gives the explanation to show if the numbers differ. It has no say in the verdict.
    pub fn if_it_differs(&mut self, reason: &'static str) {
        self.reason = Some(reason);
    }

    /// A difference that nothing explains is an error: it may be a fault of this library.
    pub(super) fn verdict(&self) -> Result<Verdict> {
        let Self { quantity, printed, computed, reason } = self;
        match (rounds_to(*computed, printed), *reason) {
            (Some(true), _) => Ok(Verdict::Matches),
            (Some(false), Some(reason)) => Ok(Verdict::Differs { reason }),
            (Some(false), None) => {
                Err(format!("{quantity} is {computed}, not {printed}, for no known reason").into())
            }
            (None, _) => Err(format!("{quantity}: `{printed}` is not a number").into()),
        }
    }
}

impl Verdict {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Differs { .. } => "differs",
        }
    }
}

impl Report {
    pub(super) fn matching(&self) -> Result<usize> {
        self.checks.iter().map(|check| Ok(usize::from(check.verdict()? == Verdict::Matches))).sum()
    }
}

/// Writes `value` to this many significant digits.
pub(super) fn significant(value: f64, digits: usize) -> String {
    let exponent = if value == 0.0 { 0.0 } else { value.abs().log10().floor() };
    if (-4.0..digits as f64).contains(&exponent) {
        format!("{value:.*}", (digits as f64 - 1.0 - exponent) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}
