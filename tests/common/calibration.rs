//! Simulation-based calibration (Talts and others 2018). If unknowns are drawn from their priors and
//! data from the model, their ranks among the posterior's draws are uniform. The simulation here
//! shares no random numbers or distributions with the library.

use epiode::fit::{Fit, Observation};
use epiode::methods::Auto;
use epiode::models::Sir;
use epiode::sampling::Distribution;
use epiode::{Ivp, Result, Series};

const START: [f64; 3] = [490.0, 10.0, 0.0];
const DAYS: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0];
/// The median and the deviation of the logarithm, for β, γ and the size of the noise.
const PRIORS: [(f64, f64); 3] = [(1.2, 0.3), (0.4, 0.3), (0.15, 0.5)];
pub const BINS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub enum Noise {
    NegativeBinomial,
    LogNormal,
}

/// Knuth's linear congruential generator.
struct Generator(u64);

impl Generator {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.0 >> 12) as f64 + 0.5) * f64::EPSILON
    }

    fn log_normal(&mut self, (median, sigma): (f64, f64)) -> f64 {
        let radius = (-2.0 * self.uniform().ln()).sqrt();
        median * (sigma * radius * (std::f64::consts::TAU * self.uniform()).cos()).exp()
    }

    fn negative_binomial(&mut self, mean: f64, dispersion: f64) -> f64 {
        let (size, odds) = (dispersion.recip(), dispersion * mean);
        let (mut count, mut chance, mut left) = (0.0, (1.0 + odds).powf(-size), self.uniform());
        while left > chance {
            left -= chance;
            chance *= (size + count) / (count + 1.0) * odds / (1.0 + odds);
            count += 1.0;
        }
        count
    }
}

/// For β, γ and the size of the noise, how many of the `outbreaks` had their true value in each
/// tenth of the draws. Every `stride`th draw is used, and `tune` may change the fit's settings.
pub fn ranks(
    noise: Noise,
    outbreaks: u64,
    stride: usize,
    tune: impl Fn(Fit<Sir, [f64; 3]>) -> Fit<Sir, [f64; 3]>,
) -> Result<[[u32; BINS]; 3]> {
    let (mut generator, mut counts) = (Generator(1), [[0; BINS]; 3]);
    for seed in 0..outbreaks {
        let truth @ [beta, gamma, spread] = PRIORS.map(|prior| generator.log_normal(prior));
        let solution = Ivp::new(&Sir { beta, gamma }, (0.0, 10.0), START).solve(Auto.adaptive())?;
        let mut values = Vec::new();
        for day in DAYS {
            let mean = solution.at(day)?[Sir::I];
            values.push(match noise {
                Noise::NegativeBinomial => generator.negative_binomial(mean, spread),
                Noise::LogNormal => generator.log_normal((mean, spread)),
            });
        }
        let seen = Observation::state(&Series::new(DAYS, values)?.named("ill"), |y| y[Sir::I]);
        let (seen, name) = match noise {
            Noise::NegativeBinomial => (seen.negative_binomial(), "dispersion(ill)"),
            Noise::LogNormal => (seen.log_normal(), "sd(ill)"),
        };
        let names = ["beta", "gamma", name];
        let mut fit = Fit::new(&Sir { beta: 1.2, gamma: 0.4 }, 0.0, START).observation(seen);
        for (name, (median, sigma)) in names.into_iter().zip(PRIORS) {
            fit = fit.prior(name, Distribution::log_normal(median, sigma));
        }
        let fit = fit.free("beta", 0.0..).free("gamma", 0.0..).chains(1).seed(seed);
        let posterior = tune(fit).posterior(stride * (BINS - 1))?;
        for ((name, truth), counts) in names.into_iter().zip(truth).zip(&mut counts) {
            let draws = posterior.draws(name)?.iter().step_by(stride);
            counts[draws.filter(|&&draw| draw < truth).count()] += 1;
        }
    }
    Ok(counts)
}

/// Pearson's statistic. For uniform ranks it is above 21.7 one time in a hundred, and above 27.9
/// one time in a thousand.
pub fn chi_square(counts: &[u32; BINS]) -> f64 {
    let expected = f64::from(counts.iter().sum::<u32>()) / BINS as f64;
    counts.iter().map(|&count| (f64::from(count) - expected).powi(2) / expected).sum()
}
