//! Solving what a folder lacks, and merging what it holds.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::files::{self, Claim, Eligible};
use super::identity::Identity;
use super::part::{Origin, Part, gaps};
use super::plan::{MOST_PARTS, Plan, suitable_parts};
use super::source::{Simulation, Source};
use crate::bands::Bands;
use crate::compartmental::Model;
use crate::ensemble::{Ensemble, Progress, Simulator};
use crate::error::{ClusterError, Error, Result, require};
use crate::support::arguments::{Reals, listed};
use crate::system::{NameOrIndex, State};

const PLAN: &str = "plan";
/// The share of a compartment's greatest size by which another release's run may differ.
const PLAIN_TOLERANCE: f64 = 1e-5;

/// The bands of an ensemble, made in parts that are kept in a folder. See the [module](super).
///
/// The ensemble's threads and vectors apply in each process. Its progress callback is told of the
/// runs that were done when [`solve`](Self::solve) began and of this process's own, out of all.
#[must_use]
pub struct Study<'a> {
    folder: PathBuf,
    source: Box<dyn Source + 'a>,
    parts: Option<usize>,
    accepts_plain_parts: bool,
}

/// What a folder holds of a study.
struct Survey {
    /// The plan's, if there is one.
    identity: Identity,
    part_length: Option<usize>,
    /// The bands of one run.
    sample: Bands,
    parts: Vec<Part>,
    missing: Vec<Range<usize>>,
}

impl<'a> Study<'a> {
    /// The study that gives what [`Ensemble::bands`] does.
    pub fn bands<M: Model + 'a, Y: State<Real = f64>>(
        folder: impl AsRef<Path>,
        ensemble: &Ensemble<'a, M, Y>,
        method: impl Simulator + 'a,
        times: impl Reals,
    ) -> Self {
        let times = listed(times);
        Self::new(folder, ensemble, method, move |runs, method| runs.bands(method, &times))
    }

    /// The study that gives what [`Ensemble::bands_for`] does.
    pub fn bands_for<M: Model + 'a, Y: State<Real = f64>>(
        folder: impl AsRef<Path>,
        ensemble: &Ensemble<'a, M, Y>,
        method: impl Simulator + 'a,
        times: impl Reals,
        compartments: impl IntoIterator<Item = impl NameOrIndex + Clone + Send + Sync + 'a>,
    ) -> Self {
        let (times, compartments) = (listed(times), Vec::from_iter(compartments));
        Self::new(folder, ensemble, method, move |runs, method| {
            runs.bands_for(method, &times, compartments.iter().cloned())
        })
    }

    /// The study that gives what [`Ensemble::bands_of`] does.
    pub fn bands_of<M: Model + 'a, Y: State<Real = f64>>(
        folder: impl AsRef<Path>,
        ensemble: &Ensemble<'a, M, Y>,
        method: impl Simulator + 'a,
        times: impl Reals,
        name: &str,
        quantity: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let (times, name) = (listed(times), name.to_owned());
        Self::new(folder, ensemble, method, move |runs, method| {
            runs.bands_of(method, &times, &name, &quantity)
        })
    }

    fn new<M: Model + 'a, Y: State<Real = f64>, S: Simulator + 'a>(
        folder: impl AsRef<Path>,
        ensemble: &Ensemble<'a, M, Y>,
        method: S,
        bands: impl Fn(&Ensemble<'a, M, Y>, S) -> Result<Bands> + Send + Sync + 'a,
    ) -> Self {
        let source = Box::new(Simulation { ensemble: ensemble.clone(), method, bands });
        // An empty path is the present folder to all but `read_dir`.
        let folder = Some(folder.as_ref()).filter(|path| !path.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new(".")).to_owned();
        Self { folder, source, parts: None, accepts_plain_parts: false }
    }

    /// Splits the runs into at most `count` parts, up to 100,000, unless the folder has a plan already.
    /// Otherwise a trial finds parts of about two seconds, from 16 to 4,096 of them.
    pub fn parts(mut self, count: usize) -> Self {
        self.parts = Some(count);
        self
    }

    /// Also takes parts that hold only the text of [`Bands`], as those of version 0.1 do.
    ///
    /// They do not say which study made them. Their times and compartments are checked, and that their
    /// first and last runs lie within their extremes; a similar study would pass.
    pub fn accept_plain_parts(mut self) -> Self {
        self.accepts_plain_parts = true;
        self
    }

    /// Solves parts until each is either stored or in the hands of another living process. Returns how
    /// many runs this call solved. The first process to come makes the folder and its plan.
    ///
    /// # Errors
    /// As for [`Ensemble::bands`]; if the folder holds a damaged file or one of another study; or if a
    /// file cannot be read or written. The parts that were finished are kept.
    pub fn solve(&self) -> Result<usize> {
        let count = self.parts.unwrap_or(1);
        let requirement = "from 1 to 100,000";
        require(
            (1..=MOST_PARTS).contains(&count),
            "the number of parts",
            count as f64,
            requirement,
        )?;
        let (plan, missing) = self.plan()?;
        let (study, total) = (plan.identity.stamp(), plan.identity.runs.len());
        let done = total - missing.iter().map(Range::len).sum::<usize>();

        let mut pieces: Vec<_> = missing.into_iter().flat_map(|gap| plan.cut(gap)).collect();
        // Processes that start in different places seldom reach for the same part.
        let first = files::unique() as usize % pieces.len().max(1);
        pieces.rotate_left(first);
        let mut solved = 0;
        for eligible in [Eligible::Untouched, Eligible::Abandoned] {
            for runs in &pieces {
                let path = Part::path(&self.folder, runs);
                if path.exists() {
                    continue;
                }
                let claim = Claim::take(path.with_extension("claim"), eligible)?;
                // Its last owner may have finished it since.
                if claim.is_some() && !path.exists() {
                    let before = Progress { done: done + solved, total };
                    let bands = self.source.bands(runs.clone(), Some(before))?;
                    let origin = Origin { study, inputs: self.source.inputs(runs.clone(), 1) };
                    Part::write(&self.folder, runs, origin, &bands)?;
                    solved += runs.len();
                    let progress = Progress { done: done + solved, total };
                    if self.source.report(progress).is_break() && progress.done < total {
                        return Err(Error::Cancelled);
                    }
                }
            }
        }
        Ok(solved)
    }

    /// The runs that are in no part yet, as ascending ranges.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn missing(&self) -> Result<Vec<Range<usize>>> {
        Ok(self.survey()?.missing)
    }

    /// The bands of all the runs. It reads one part at a time, and changes no file.
    ///
    /// # Errors
    /// [`ClusterError::Incomplete`] if runs are missing; if any run's inputs are not those that its part
    /// was made from; and as for [`solve`](Self::solve).
    pub fn merge(&self) -> Result<Bands> {
        fs::metadata(&self.folder).map_err(|error| Error::io(&self.folder, &error))?;
        let Survey { sample, parts, missing, .. } = self.survey()?;
        if let Some(first) = missing.first().cloned() {
            let count = missing.iter().map(Range::len).sum();
            return Err(ClusterError::Incomplete { count, first }.into());
        }
        let mut whole = Bands::new(sample.times(), sample.names().iter())?;
        for part in parts {
            let bands = part.bands()?;
            if part
                .origin
                .is_some_and(|own| own.inputs != self.source.inputs(part.ranges[0].clone(), 1))
            {
                return Err(part.foreign("parameters, start states or rates"));
            }
            whole.merge(&bands).map_err(|_| part.foreign("times or compartments"))?;
        }
        Ok(whole)
    }

    /// The folder's plan, made now if it has none, and the runs that are missing.
    fn plan(&self) -> Result<(Plan, Vec<Range<usize>>)> {
        let Survey { identity, part_length, sample, missing, .. } = self.survey()?;
        if let Some(part_length) = part_length {
            return Ok((Plan { identity, part_length }, missing));
        }
        let values = sample.times().len() * sample.names().len();
        let count = self.parts.map_or_else(|| suitable_parts(&*self.source, values), Ok)?;
        fs::create_dir_all(&self.folder).map_err(|error| Error::io(&self.folder, &error))?;
        let plan = Plan { part_length: identity.runs.len().div_ceil(count), identity };
        Ok((plan.store(&self.folder.join(PLAN))?, missing))
    }

    fn survey(&self) -> Result<Survey> {
        let (own, sample) = Identity::of(&*self.source)?;
        // In this order, any part that another process has just written comes with its plan.
        let parts = Part::all(&self.folder)?;
        let plan = Plan::load(&self.folder.join(PLAN), &own)?;
        let part_length = plan.as_ref().map(|plan| plan.part_length);
        let identity = plan.map_or(own, |plan| plan.identity);
        let stamp = identity.stamp();
        for part in &parts {
            match part.origin {
                Some(origin) if origin.study != stamp => {
                    return Err(part.foreign("inputs or settings"));
                }
                None if !self.accepts_plain_parts => {
                    return Err(ClusterError::PlainPart { path: part.path.clone() }.into());
                }
                _ => {}
            }
        }
        let missing = gaps(identity.runs.clone(), &parts)?;
        parts
            .iter()
            .filter(|part| part.origin.is_none())
            .try_for_each(|part| self.check_plain(part))?;
        Ok(Survey { identity, part_length, sample, parts, missing })
    }

    /// Solves a plain part's first and last runs again, and looks for them in its bands.
    fn check_plain(&self, part: &Part) -> Result<()> {
        let bands = part.bands()?;
        let ends = [
            part.ranges.first().map(|runs| runs.start),
            part.ranges.last().map(|runs| runs.end - 1),
        ];
        for run in ends.into_iter().flatten() {
            let own = self.source.bands(run..run + 1, None)?;
            if own.times() != bands.times() || own.names() != bands.names() {
                return Err(part.foreign("times or compartments"));
            }
            let is_held = if own.runs_used() == 0 {
                bands.runs_failed() > 0
            } else {
                (0..own.names().len()).all(|k| lies_within(&own, &bands, k).unwrap_or(false))
            };
            if !is_held {
                return Err(part.foreign("results"));
            }
        }
        Ok(())
    }
}

/// Whether a compartment of one `run` stays between its extremes in `bands`.
fn lies_within(run: &Bands, bands: &Bands, compartment: usize) -> Result<bool> {
    let (least, greatest) = (bands.quantile(compartment, 0.0)?, bands.quantile(compartment, 1.0)?);
    let slack =
        PLAIN_TOLERANCE * least.iter().chain(&greatest).fold(0.0, |most, x| x.abs().max(most));
    let limits = least.iter().zip(&greatest).map(|(low, high)| low - slack..=high + slack);
    Ok(limits.zip(run.mean(compartment)?).all(|(limits, value)| limits.contains(&value)))
}

impl fmt::Debug for Study<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Study")
            .field("folder", &self.folder)
            .field("runs", &self.source.runs())
            .finish_non_exhaustive()
    }
}
