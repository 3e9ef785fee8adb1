//! What tells one study from another.

use std::fmt;
use std::ops::Range;

use super::source::Source;
use crate::bands::Bands;
use crate::error::{Result, require};
use crate::support::records::{Reader, checksum, only, pair};

/// The inputs of about so many runs are compared before any work. Merging compares them all.
const SAMPLED_RUNS: usize = 1000;
/// Every process solves one run in so many, up to a limit, to see what inputs cannot show.
const RUNS_FOR_A_PROBE: usize = 200;
const MOST_PROBES: usize = 8;
/// Rounding differs between some processors. It moves a probe's result by far less than this.
const PROBE_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub runs: Range<usize>,
    span: (f64, f64),
    method: String,
    /// A hash of the bands' times and names.
    outputs: u64,
    inputs: u64,
    /// A [`signature`] of each of a few runs.
    results: Vec<f64>,
}

impl Identity {
    /// Also returns the bands of one run.
    pub fn of(source: &dyn Source) -> Result<(Self, Bands)> {
        let runs = source.runs();
        require(!runs.is_empty(), "the number of runs", 0.0, "at least 1")?;
        let last = source.bands(runs.end - 1..runs.end, None)?;
        Bands::new([0.0; 0], [""; 0])?.record_runs(runs.clone())?;

        let probes = runs.len().div_ceil(RUNS_FOR_A_PROBE).min(MOST_PROBES);
        let others = runs.clone().step_by(odd_stride(&runs, probes)).take(probes - 1);
        let results = others.map(|run| Ok(signature(&source.bands(run..run + 1, None)?)));
        let times = last.times().iter().map(|time| format!("{time:?}"));
        let names = last.names().iter().map(|name| format!("{:016x}", checksum(name)));
        let identity = Self {
            span: source.span(),
            method: source.method().split_whitespace().collect::<Vec<_>>().join(" "),
            outputs: checksum(&times.chain(names).collect::<Vec<_>>().join(" ")),
            inputs: source.inputs(runs.clone(), odd_stride(&runs, SAMPLED_RUNS)),
            results: results.chain([Ok(signature(&last))]).collect::<Result<_>>()?,
            runs,
        };
        Ok((identity, last))
    }

    /// The first thing in which two studies differ, in words.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let agree = self.results.len() == other.results.len()
            && self
                .results
                .iter()
                .zip(&other.results)
                .all(|(a, b)| (a - b).abs() <= PROBE_TOLERANCE);
        let differences = [
            (self.runs != other.runs, "runs"),
            (self.span != other.span, "ends of the span"),
            (self.method != other.method, "settings of the method"),
            (self.outputs != other.outputs, "times or compartments"),
            (self.inputs != other.inputs, "parameters, start states or rates"),
            (!agree, "results from the same parameters"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    /// What the study's parts are marked with.
    pub fn stamp(&self) -> u64 {
        checksum(&self.to_string())
    }

    pub fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let numbers = |words: &[&str]| -> Option<Vec<f64>> {
            words.iter().map(|word| word.parse().ok()).collect()
        };
        Ok(Self {
            runs: reader.read("runs", "`runs` and a range", range)?,
            span: reader.read("span", "`span` and two times", |words| {
                <[f64; 2]>::try_from(numbers(words)?).ok().map(Into::into)
            })?,
            method: reader
                .read("method", "`method` and its settings", |words| Some(words.join(" ")))?,
            outputs: reader.read("outputs", "`outputs` and a hash", hash)?,
            inputs: reader.read("inputs", "`inputs` and a hash", hash)?,
            results: reader.read("results", "`results` and numbers", numbers)?,
        })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { runs, span: (start, end), method, outputs, inputs, results } = self;
        writeln!(f, "runs {runs:?}\nspan {start:?} {end:?}\nmethod {method}")?;
        write!(f, "outputs {outputs:016x}\ninputs {inputs:016x}\nresults")?;
        results.iter().try_for_each(|result| write!(f, " {result:?}"))
    }
}

/// The range of a line that has just one, which is not empty.
pub(super) fn range(words: &[&str]) -> Option<Range<usize>> {
    pair(&only::<String>(words)?, "..")
        .map(|(start, end)| start..end)
        .filter(|runs| !runs.is_empty())
}

/// The hash of a line that has just one.
pub(super) fn hash(words: &[&str]) -> Option<u64> {
    u64::from_str_radix(&only::<String>(words)?, 16).ok()
}

/// A stride that visits about `count` runs. Scenarios often take turns by the index, and a round
/// stride would meet only one of them.
fn odd_stride(runs: &Range<usize>, count: usize) -> usize {
    let is_odd = |stride: &usize| [2, 3, 5].iter().all(|&factor| !stride.is_multiple_of(factor));
    (1..=runs.len() / count).rev().find(is_odd).unwrap_or(1)
}

/// One number that moves with each compartment of a run, however small that is. A failed run gives 0.
fn signature(run: &Bands) -> f64 {
    let weight = |index: usize| 1.0 + (index as f64 * 0.618_033_988_749_895).fract();
    let term = |compartment: usize| {
        let values = run.mean(compartment).unwrap_or_default();
        let share = 0.5 / values.len() as f64;
        let size: f64 = (0..).zip(&values).map(|(k, value)| share * weight(k) * value).sum();
        if size == 0.0 { 0.0 } else { weight(compartment) * (size.abs().ln() + size.signum()) }
    };
    (0..run.names().len()).map(term).sum()
}
