//! Failures of a study that many processes share.

use std::ops::Range;
use std::path::PathBuf;

/// Why a study's folder could not be used, or its parts merged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClusterError {
    /// The plan or a part belongs to another study.
    #[error(
        "{} belongs to another study, with other {difference}; give each study its own folder",
        path.display()
    )]
    #[non_exhaustive]
    OtherStudy {
        /// The file.
        path: PathBuf,
        /// What differs, in words.
        difference: &'static str,
    },

    /// A part holds bands alone, with nothing to say which study made them.
    #[error(
        "{} does not say which study it belongs to; if it is this one, call \
         `accept_plain_parts()`, and otherwise move the file away",
        path.display()
    )]
    #[non_exhaustive]
    PlainPart {
        /// The file.
        path: PathBuf,
    },

    /// A part holds runs that another holds too.
    #[error(
        "{} holds runs {runs:?}, which another part holds too; delete it, and solve again",
        path.display()
    )]
    #[non_exhaustive]
    Overlap {
        /// The file.
        path: PathBuf,
        /// The runs that both hold.
        runs: Range<usize>,
    },

    /// Some runs are in no part yet.
    #[error(
        "{count} runs are missing, first of all {first:?}; wait for the tasks that are still at \
         work, or solve again, which does only what is missing"
    )]
    #[non_exhaustive]
    Incomplete {
        /// How many runs are missing.
        count: usize,
        /// The first range of them.
        first: Range<usize>,
    },

    /// The plan or a part has been cut short or changed.
    #[error(
        "{} is damaged: line {line} should hold {expected}; delete the file, and solve again",
        path.display()
    )]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: usize,
        /// What should stand there, in words.
        expected: &'static str,
    },

    /// The plan or a part is in a version of its format that this release does not know.
    #[error(
        "{} is in format {version}, but this release reads format 1; use the release that wrote it",
        path.display()
    )]
    #[non_exhaustive]
    Version {
        /// The file.
        path: PathBuf,
        /// The version that it gives.
        version: u32,
    },
}
