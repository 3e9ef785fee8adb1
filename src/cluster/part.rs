//! The stored parts: bands of some of the runs, under lines that say whose they are.

use std::fs;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::files;
use super::identity::{hash, range};
use crate::bands::Bands;
use crate::error::{BandsError, ClusterError, Error, Result};
use crate::support::records::{Reader, only};

const FORMAT: &str = "epiode-part";
const VERSION: u32 = 1;
const EXTENSION: &str = "part";
/// The word with which the bands begin.
const BANDS: &str = "epiode-bands";
const MOST_HEADER_BYTES: u64 = 4096;
/// Above the largest bands.
const MOST_BYTES: u64 = 8_000_000_000;

/// Whose runs a part holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    /// The stamp of the study.
    pub study: u64,
    /// A hash of the inputs of all the part's runs.
    pub inputs: u64,
}

#[derive(Debug)]
pub(super) struct Part {
    pub path: PathBuf,
    pub ranges: Vec<Range<usize>>,
    /// A plain part has none.
    pub origin: Option<Origin>,
}

impl Part {
    pub fn path(folder: &Path, runs: &Range<usize>) -> PathBuf {
        folder.join(format!("{}-{}.{EXTENSION}", runs.start, runs.end))
    }

    pub fn write(folder: &Path, runs: &Range<usize>, origin: Origin, bands: &Bands) -> Result<()> {
        let Origin { study, inputs } = origin;
        let text = format!(
            "{FORMAT} {VERSION}\nstudy {study:016x}\nruns {runs:?}\ninputs {inputs:016x}\n{bands}"
        );
        files::write(&Self::path(folder, runs), &text)
    }

    /// The parts in a folder, which need not exist, in the order of their names.
    pub fn all(folder: &Path) -> Result<Vec<Self>> {
        let listing = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = match listing {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            listing => listing.map_err(|error| Error::io(folder, &error))?,
        };
        // Copying from macOS leaves a hidden file beside each.
        paths.retain(|path| {
            path.extension().is_some_and(|extension| extension == EXTENSION)
                && path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
        });
        paths.sort();
        paths.into_iter().map(Self::open).collect()
    }

    fn open(path: PathBuf) -> Result<Self> {
        let text = files::read(&path, MOST_HEADER_BYTES)?;
        if text.trim_start_matches('\u{feff}').trim_start().starts_with(BANDS) {
            let plain = Self { path, ranges: Vec::new(), origin: None };
            return Ok(Self { ranges: plain.bands()?.ranges().to_vec(), ..plain });
        }
        let damaged = files::damaged(&path);
        let mut reader = Reader::new(&text, &damaged);
        let version = reader.read(FORMAT, "`epiode-part` and a version", only)?;
        if version != VERSION {
            return Err(ClusterError::Version { path: path.clone(), version }.into());
        }
        let study = reader.read("study", "`study` and a hash", hash)?;
        let runs = reader.read("runs", "`runs` and the range in the file's name", |words| {
            range(words).filter(|runs| path.ends_with(Self::path(Path::new(""), runs)))
        })?;
        let inputs = reader.read("inputs", "`inputs` and a hash", hash)?;
        Ok(Self { path: path.clone(), ranges: vec![runs], origin: Some(Origin { study, inputs }) })
    }

    pub fn bands(&self) -> Result<Bands> {
        let (text, damaged) = (files::read(&self.path, MOST_BYTES)?, files::damaged(&self.path));
        let (header, rest) = text.split_at(text.find(BANDS).unwrap_or(text.len()));
        let above = header.matches('\n').count();
        match rest.parse::<Bands>() {
            Ok(bands) if self.origin.is_none() || bands.ranges() == self.ranges => Ok(bands),
            Ok(_) => Err(damaged(above + 4, "the same runs as the lines above")),
            Err(Error::Bands(BandsError::Malformed { line, expected })) => {
                Err(damaged(above + line, expected))
            }
            Err(Error::Bands(BandsError::Version(version))) => {
                Err(ClusterError::Version { path: self.path.clone(), version }.into())
            }
            Err(_) => Err(damaged(above + 1, "the start of bands within the limits of size")),
        }
    }

    /// The error for a part of another study.
    pub fn foreign(&self, difference: &'static str) -> Error {
        ClusterError::OtherStudy { path: self.path.clone(), difference }.into()
    }
}

/// The ranges of `runs` that no part holds. Refuses parts that overlap, or hold other runs.
pub(super) fn gaps(runs: Range<usize>, parts: &[Part]) -> Result<Vec<Range<usize>>> {
    let mut held: Vec<_> =
        parts.iter().flat_map(|part| part.ranges.iter().map(move |range| (range, part))).collect();
    held.sort_by_key(|(range, _)| range.start);
    let (mut gaps, mut next) = (Vec::new(), runs.start);
    for (range, part) in held {
        if range.start < runs.start || range.end > runs.end {
            return Err(part.foreign("runs"));
        }
        if range.start < next {
            let (path, runs) = (part.path.clone(), range.start..next.min(range.end));
            return Err(ClusterError::Overlap { path, runs }.into());
        }
        gaps.push(next..range.start);
        next = range.end;
    }
    gaps.push(next..runs.end);
    gaps.retain(|gap| !gap.is_empty());
    Ok(gaps)
}
