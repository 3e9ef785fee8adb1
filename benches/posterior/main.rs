//! The boarding school's posterior: its speed and accuracy over twenty seeds, and the sampler's
//! calibration. `peer.py` times Stan on the same problem.
//!
//! `cargo bench -p benchmarks --features bayes --bench posterior [-- calibration | draws FOLDER]`
//!
//! `draws` writes one run's draws and diagnostics, for `arviz_check.py` to compare with ArviZ's.

#[path = "../../tests/common/calibration.rs"]
mod calibration;
#[path = "../stopwatch/mod.rs"]
mod stopwatch;

use calibration::{Noise, chi_square, ranks};
use epiode::export::{Cell, Csv};
use epiode::fit::{Fit, Observation};
use epiode::models::Sir;
use epiode::sampling::Distribution;
use epiode::{Result, Series};

/// Each unknown's mean and standard deviation, by quadrature.
const EXACT: [(&str, f64, f64); 3] = [
    ("beta", 1.73493, 0.05285),
    ("gamma", 0.54197, 0.04537),
    ("dispersion(in bed)", 0.13749, 0.07483),
];

fn school() -> Result<Fit<'static, Sir, [f64; 3]>> {
    let counts = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4].map(f64::from);
    let in_bed = Series::new((1..=14).map(f64::from), counts)?.named("in bed");
    Ok(Fit::new(&Sir::default(), 0.0, [762.0, 1.0, 0.0])
        .free("beta", 0.0..)
        .free("gamma", 0.0..)
        .observation(Observation::state(&in_bed, |y| y[Sir::I]).negative_binomial())
        .prior("beta", Distribution::normal(2.0, 1.0))
        .prior("gamma", Distribution::normal(0.4, 0.5))
        .prior("dispersion(in bed)", Distribution::gamma(1.0, 0.2)))
}

/// The time takes in the search, the warm-up and the diagnostics.
fn speed() -> Result<()> {
    let (mut rates, mut pooled, mut converged) = (Vec::new(), [(0.0, 0.0); 3], 0);
    for seed in 1..=20 {
        let seconds = stopwatch::start();
        let posterior = school()?.seed(seed).posterior(4000)?;
        converged += u32::from(posterior.converged());
        let (seconds, mut size, mut miss) = (seconds(), f64::INFINITY, 0.0f64);
        for ((name, mean, _), sums) in EXACT.into_iter().zip(&mut pooled) {
            let draws = posterior.draws(name)?;
            size = size.min(draws.effective_size());
            miss = miss.max((draws.mean() - mean).abs() / draws.monte_carlo_error());
            *sums = (sums.0 + draws.mean() / 20.0, sums.1 + draws.standard_deviation() / 20.0);
        }
        println!(
            "seed {seed}: {size:.0} effective draws in {seconds:.2} s; means within {miss:.1} \
             Monte Carlo errors; {} divergences",
            posterior.divergences()
        );
        rates.push(size / seconds);
    }
    for ((name, mean, deviation), found) in EXACT.into_iter().zip(pooled) {
        println!("{name}: mean {:.5} ({mean}), deviation {:.5} ({deviation})", found.0, found.1);
    }
    rates.sort_by(f64::total_cmp);
    let (median, least) = (rates[9].midpoint(rates[10]), rates[0]);
    println!(
        "{converged} of 20 converged; median {median:.0}, least {least:.0} effective draws a second"
    );
    Ok(())
}

fn calibrate() -> Result<()> {
    for noise in [Noise::NegativeBinomial, Noise::LogNormal] {
        let all = ranks(noise, 1000, 10, |fit| fit)?;
        for (name, counts) in ["beta", "gamma", "noise"].iter().zip(all) {
            println!("{noise:?}, {name}: {counts:?}, chi-square {:.1}", chi_square(&counts));
        }
    }
    Ok(())
}

fn write_draws(folder: &str) -> Result<()> {
    let posterior = school()?.seed(1).posterior(4000)?;
    posterior.to_csv().save(format!("{folder}/draws.csv"))?;
    posterior.summary_csv(0.95)?.save(format!("{folder}/summary.csv"))?;
    posterior.leave_one_out()?.to_csv().save(format!("{folder}/left_out.csv"))?;
    let terms = posterior.log_likelihoods()?;
    let mut csv = Csv::new((1..=terms.len()).map(|day| format!("day {day}")));
    for draw in 0..terms[0].len() {
        csv.push_row(terms.iter().map(|term| Cell::Number(term[draw])))?;
    }
    csv.save(format!("{folder}/log_likelihoods.csv"))
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    match &arguments[..] {
        [task] if task == "calibration" => calibrate(),
        [task, folder] if task == "draws" => write_draws(folder),
        _ => speed(),
    }
}
