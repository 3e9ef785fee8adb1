//! A number that a paper prints, beside the one computed here.

use super::printed::rounds_to;
use super::{Report, Result};

/// A number that is read from a graph is good to about this share of itself.
const GRAPH_PRECISION: f64 = 0.1;

pub struct Check {
    pub(super) quantity: String,
    pub(super) printed: String,
    pub(super) computed: f64,
    is_from_a_graph: bool,
    if_it_differs: Option<Verdict>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Matches,
    Differs { reason: &'static str },
    Unexplained { remark: &'static str },
}

impl Check {
    pub(super) fn new(quantity: &str, printed: &str, computed: f64) -> Self {
        let (quantity, printed) = (quantity.to_owned(), printed.to_owned());
        Self { quantity, printed, computed, is_from_a_graph: false, if_it_differs: None }
    }

    /// Judges the number at a graph's precision, if that is coarser than its last digit.
    pub fn read_from_a_graph(&mut self) -> &mut Self {
        self.is_from_a_graph = true;
        self
    }

    /// Gives the slip or gap in the paper that explains a difference. It has no say in whether
    /// there is one.
    pub fn if_it_differs(&mut self, reason: &'static str) {
        self.if_it_differs = Some(Verdict::Differs { reason });
    }

    /// Says what is known of a difference that has been looked into, and has no certain cause.
    pub fn if_it_differs_unexplained(&mut self, remark: &'static str) {
        self.if_it_differs = Some(Verdict::Unexplained { remark });
    }

    /// A difference that nobody has looked into is an error: it may be a fault of this library.
    pub(super) fn verdict(&self) -> Result<Verdict> {
        let Self { quantity, printed, computed, is_from_a_graph, if_it_differs } = self;
        let rounds = rounds_to(*computed, printed)
            .ok_or_else(|| format!("{quantity}: `{printed}` is not a number"))?;
        let value: f64 = printed.parse()?;
        if rounds || (*is_from_a_graph && (computed - value).abs() <= GRAPH_PRECISION * value.abs())
        {
            return Ok(Verdict::Matches);
        }
        let unforeseen = || format!("{quantity} is {computed}, not {printed}, for no known reason");
        Ok(if_it_differs.ok_or_else(unforeseen)?)
    }

    pub(super) fn explanation(&self) -> Result<&'static str> {
        Ok(match self.verdict()? {
            Verdict::Matches if self.is_from_a_graph => "To the precision of a graph.",
            Verdict::Matches => "",
            Verdict::Differs { reason: text } | Verdict::Unexplained { remark: text } => text,
        })
    }
}

impl Verdict {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Differs { .. } => "differs",
            Self::Unexplained { .. } => "unexplained",
        }
    }
}

/// How many checks have each verdict.
#[derive(Default)]
pub(super) struct Tally {
    pub matching: usize,
    pub explained: usize,
    pub unexplained: usize,
}

impl Report {
    pub(super) fn tally(&self) -> Result<Tally> {
        let mut tally = Tally::default();
        for check in &self.checks {
            match check.verdict()? {
                Verdict::Matches => tally.matching += 1,
                Verdict::Differs { .. } => tally.explained += 1,
                Verdict::Unexplained { .. } => tally.unexplained += 1,
            }
        }
        Ok(tally)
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
