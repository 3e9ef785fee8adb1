//! The stored plan: which study a folder holds, and where its parts begin and end.

use std::ops::Range;
use std::path::Path;
use std::time::Instant;

use super::files;
use super::identity::Identity;
use super::source::Source;
use crate::error::{ClusterError, Result};
use crate::support::records::{Reader, checksum, only};

const FORMAT: &str = "epiode-plan";
const VERSION: u32 = 1;
/// A plan holds the tolerance of each compartment, if they differ.
const MOST_BYTES: u64 = 100_000_000;

/// The most parts that may be asked for.
pub(super) const MOST_PARTS: usize = 100_000;
/// Unless the user chooses, a part takes about this long: far longer than writing it does.
const SECONDS_FOR_A_PART: f64 = 2.0;
const FEWEST_CHOSEN: usize = 16;
const MOST_CHOSEN: usize = 4096;
/// A pair of a time and a compartment takes up to 20 kB in a part. This bounds their number in all parts.
const MOST_STORED_VALUES: usize = 1_000_000;
const SECONDS_FOR_A_TRIAL: f64 = 0.1;

#[derive(Debug)]
pub(super) struct Plan {
    pub identity: Identity,
    /// The runs in each part but the last.
    pub part_length: usize,
}

impl Plan {
    /// The plan at `path`, if there is one. It must be that of the study `expected`.
    pub fn load(path: &Path, expected: &Identity) -> Result<Option<Self>> {
        if !path.exists() {
            return Ok(None);
        }
        let (text, damaged) = (files::read(path, MOST_BYTES)?, files::damaged(path));
        let mut reader = Reader::new(&text, &damaged);
        let version = reader.read(FORMAT, "`epiode-plan` and a version", only)?;
        if version != VERSION {
            return Err(ClusterError::Version { path: path.to_owned(), version }.into());
        }
        let identity = Identity::read(&mut reader)?;
        let least = identity.runs.len().div_ceil(MOST_PARTS);
        let part_length = reader.read("part-length", "`part-length` and a count", |words| {
            only(words).filter(|length| *length >= least)
        })?;
        reader.finish()?;
        match identity.difference(expected) {
            Some(difference) => {
                Err(ClusterError::OtherStudy { path: path.to_owned(), difference }.into())
            }
            None => Ok(Some(Self { identity, part_length })),
        }
    }

    /// Returns the plan that holds: this one, unless another process has been quicker.
    pub fn store(self, path: &Path) -> Result<Self> {
        let text =
            format!("{FORMAT} {VERSION}\n{}\npart-length {}", self.identity, self.part_length);
        files::write_once(path, &format!("{text}\nchecksum {:016x}\n", checksum(&text)))?;
        Ok(Self::load(path, &self.identity)?.unwrap_or(self))
    }

    /// `runs`, cut wherever a part ends.
    pub fn cut(&self, runs: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let piece = move |start: usize| {
            let room = self.part_length - (start - self.identity.runs.start) % self.part_length;
            (start < runs.end).then(|| start..runs.end.min(start.saturating_add(room)))
        };
        std::iter::successors(piece(runs.start), move |last| piece(last.end))
    }
}

/// A number of parts for bands of so many `values`, from the time that a few runs take.
pub(super) fn suitable_parts(source: &dyn Source, values: usize) -> Result<usize> {
    let (runs, mut count) = (source.runs(), 1);
    let most = (MOST_STORED_VALUES / values.max(1)).clamp(FEWEST_CHOSEN, MOST_CHOSEN);
    loop {
        let start = Instant::now();
        source.bands(runs.start..runs.start + count, None)?;
        let seconds = start.elapsed().as_secs_f64();
        // Setting up takes time too, which a few runs would be charged with.
        let is_telling =
            seconds >= SECONDS_FOR_A_TRIAL && count > 1 || seconds >= SECONDS_FOR_A_PART;
        if is_telling || 4 * count > runs.len() / FEWEST_CHOSEN {
            let parts = runs.len() as f64 / count as f64 * seconds / SECONDS_FOR_A_PART;
            return Ok((parts as usize).clamp(FEWEST_CHOSEN, most));
        }
        count *= 4;
    }
}
