//! Failures of `Bands`.

use std::ops::Range;

/// Why bands could not be added to, merged, read or asked for a value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BandsError {
    /// Runs would be counted twice.
    #[error(
        "runs {0:?} are in the bands already; give each part once, with ranges \
         that do not overlap"
    )]
    Doubled(Range<usize>),

    /// No part holds these runs.
    #[error("runs {0:?} are missing; solve them, and merge that part too")]
    Missing(Range<usize>),

    /// A part holds runs outside the range that was asked for.
    #[error("runs {0:?} lie outside the range to be merged; leave out parts of other ensembles")]
    Unexpected(Range<usize>),

    /// The parts were saved at different times.
    #[error("the parts hold different times; make every part with the same list of times")]
    DifferentTimes,

    /// The parts come from different models.
    #[error("the parts hold different compartments; make every part with the same model")]
    DifferentCompartments,

    /// There is nothing to take a mean or a quantile of.
    #[error(
        "the bands hold no successful run, and {failures} that failed; check the range of runs, \
         or solve run `first_failure()` alone to see its error"
    )]
    #[non_exhaustive]
    NoSuccess {
        /// How many runs failed.
        failures: usize,
    },

    /// The text is not what `Bands` writes, or has been cut short or changed.
    #[error("line {line} of the bands should hold {expected}; write the part again, unedited")]
    #[non_exhaustive]
    Malformed {
        /// The line, from 1.
        line: usize,
        /// What should stand there, in words.
        expected: &'static str,
    },

    /// The text is in a version of the format that this release does not know.
    #[error(
        "the bands are in format {0}, but this release reads format 1; write and read \
         them with the same release"
    )]
    Version(u32),
}
