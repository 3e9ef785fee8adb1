//! The inputs that vary, and the ways of sampling them.

use super::Distribution;
use super::sample::{Design, Sample};
use super::sobol::SCRAMBLES;
use crate::error::{Error, Result, SamplingError, require, require_at_most};
use crate::statistics::Random;

const MAX_INPUTS: usize = sobol_burley::NUM_DIMENSIONS as usize;
const MAX_RUNS: usize = 1 << 24;
/// Runs times inputs: 1 GiB.
const MAX_VALUES: usize = 1 << 27;
/// The length of one scrambled sequence.
const SEQUENCE: usize = 1 << 16;

/// Named inputs that vary independently of each other.
///
/// The same inputs, size and seed always give the same sample. A sample may have up to 256 inputs,
/// 2²⁴ runs and 2²⁷ values in all.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Inputs(Vec<(String, Distribution)>);

impl Inputs {
    /// No inputs yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an input. To be run through a model, it needs the name of a parameter, or in an
    /// ensemble that of a compartment, whose start value it then sets.
    pub fn vary(mut self, name: impl Into<String>, over: impl Into<Distribution>) -> Self {
        self.0.push((name.into(), over.into()));
        self
    }

    /// `count` points, one in each of `count` equally likely slices of every input.
    ///
    /// # Errors
    /// If there are no inputs, two share a name, a distribution makes no sense, or `count` is 0
    /// or past the limits.
    pub fn latin_hypercube(&self, count: usize, seed: u64) -> Result<Sample> {
        self.check(count, MAX_INPUTS)?;
        let values = self.transform(Random::new(seed).latin_hypercube(count, self.0.len()))?;
        Ok(self.sample(values, Design::Plain))
    }

    /// `count` points of a scrambled Sobol sequence, which fill the space more evenly than a
    /// Latin hypercube does. Powers of two are best. Past 65,536 points, each further block of that
    /// size is the same sequence scrambled afresh.
    ///
    /// # Errors
    /// As [`latin_hypercube`](Self::latin_hypercube).
    pub fn sobol(&self, count: usize, seed: u64) -> Result<Sample> {
        self.check(count, MAX_INPUTS)?;
        let values = self.transform(sobol_points(count, self.0.len(), 1, seed))?;
        Ok(self.sample(values, Design::Plain))
    }

    /// The `count × (inputs + 2)` points that [Sobol indices](super::Outcomes::sobol_indices)
    /// need. Start with a `count` of 1024; powers of two are best.
    ///
    /// The points come in `count` groups: two points A and B of a Sobol sequence, then for each
    /// input a copy of A with that input taken from B.
    ///
    /// # Errors
    /// As [`latin_hypercube`](Self::latin_hypercube), or if `count` is under 64 or there are
    /// over 128 inputs.
    pub fn saltelli(&self, count: usize, seed: u64) -> Result<Sample> {
        let inputs = self.0.len();
        require(count >= 4 * SCRAMBLES, "count", count as f64, "at least 64")?;
        self.check(count.saturating_mul(inputs + 2), MAX_INPUTS / 2)?;
        let pairs = self.transform(sobol_points(count, 2 * inputs, SCRAMBLES, seed))?;
        let mut values = Vec::with_capacity(count * (inputs + 2) * inputs);
        for pair in pairs.chunks_exact(2 * inputs) {
            let (a, b) = pair.split_at(inputs);
            values.extend(pair);
            for swapped in 0..inputs {
                values.extend((0..inputs).map(|k| if k == swapped { b[k] } else { a[k] }));
            }
        }
        Ok(self.sample(values, Design::Saltelli))
    }

    fn check(&self, runs: usize, max_inputs: usize) -> Result<()> {
        let inputs = self.0.len();
        if inputs == 0 {
            return Err(SamplingError::NoInputs.into());
        }
        require(runs > 0, "count", 0.0, "at least 1")?;
        for (unit, needed, limit, remedy) in [
            ("inputs", inputs, max_inputs, "hold some of them fixed"),
            ("runs", runs, MAX_RUNS, "take fewer points"),
            ("values", runs.saturating_mul(inputs), MAX_VALUES, "take fewer points or inputs"),
        ] {
            require_at_most(limit, needed, unit, remedy)?;
        }
        match (0..inputs).find(|&k| self.0[..k].iter().any(|(name, _)| *name == self.0[k].0)) {
            Some(k) => Err(Error::repeated("input", &self.0[k].0)),
            None => Ok(()),
        }
    }

    /// Takes points from the unit cube to the inputs' distributions.
    fn transform(&self, mut values: Vec<f64>) -> Result<Vec<f64>> {
        for (k, (name, distribution)) in self.0.iter().enumerate() {
            distribution.transform(values[k..].iter_mut().step_by(self.0.len())).map_err(
                |cause| SamplingError::BadDistribution {
                    name: name.clone(),
                    cause: Box::new(cause),
                },
            )?;
        }
        Ok(values)
    }

    fn sample(&self, values: Vec<f64>, design: Design) -> Sample {
        Sample::new(self.0.iter().map(|(name, _)| name).collect(), values, design)
    }
}

/// Points inside the unit cube, taken in turn from `scrambles` independently scrambled sequences.
fn sobol_points(count: usize, dimension: usize, scrambles: usize, seed: u64) -> Vec<f64> {
    let mut random = Random::new(seed);
    let mut seeds = vec![0; scrambles];
    let mut values = Vec::with_capacity(count * dimension);
    for point in 0..count {
        let (index, scramble) = (point / scrambles % SEQUENCE, &mut seeds[point % scrambles]);
        if index == 0 {
            *scramble = random.bits() as u32;
        }
        for axis in 0..dimension {
            let coarse = sobol_burley::sample(index as u32, axis as u32, *scramble);
            // The sequence has 23 bits. Scrambling would make the rest uniform.
            let fine = f64::from(coarse) + random.uniform() * f64::from(f32::EPSILON);
            values.push(fine.min(1f64.next_down()));
        }
    }
    values
}
