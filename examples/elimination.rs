//! How likely is HIV to be eliminated from a small community as treatment rises?
//!
//! ```sh
//! cargo run --release --features plot --example elimination [-- FIGURE]
//! ```
//!
//! Equations never reach zero. A community of whole people does, at a time that chance decides.

mod command_line;

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::methods::Auto;
use epiode::plot::{Chart, Figure};
use epiode::stochastic::Gillespie;
use epiode::{Ensemble, Ivp, Model, Result, analysis};

epiode::model! {
    /// Adults, with rates per year. The numbers are illustrative, not fitted to any place.
    struct Community {
        parameters {
            /// Infections by one untreated person, where all others are susceptible.
            beta = 0.25,
            /// The infectiousness of the treated, as a share of that.
            residual = 0.01,
            /// Starting treatment.
            treatment = 0.05,
            /// Leaving care.
            dropout = 0.02,
            /// Death from untreated HIV.
            aids = 0.1,
            /// Leaving the community, by age, death or moving away.
            mu = 1.0 / 35.0,
            /// New adults.
            arrivals = 500.0 * mu,
        }
        compartments { S, I, T }
        infected { I, T }
        flows {
            _ -> S: arrivals;
            S -> I: beta * S * (I + residual * T) / (S + I + T);
            I -> T: treatment * I;
            T -> I: dropout * T;
            S -> _: mu * S;
            I -> _: (mu + aids) * I;
            T -> _: mu * T;
        }
    }
}

const START: [f64; 3] = [475.0, 20.0, 5.0];
const YEARS: f64 = 150.0;
const RUNS: usize = 4000;

/// The rate of starting treatment rises to `target` over ten years.
fn programme(target: f64) -> Result<Scheduled<Community>> {
    let today = Community::default();
    let rising = Schedule::linear([(0.0, today.treatment), (10.0, target)])?;
    Scheduled::new(today).with("treatment", rising)
}

fn all<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    results.into_iter().collect()
}

fn main() -> Result<()> {
    let [path] = command_line::arguments("elimination [FIGURE]");
    let path = path.unwrap_or_else(|| "target/elimination.svg".to_owned());
    let (span, method) = ((0.0, YEARS), Gillespie.seed(1));

    println!("The chance that no one has HIV, in {RUNS} runs (standard errors are 0.008 at most)");
    println!("treatment a year  final R0  in 50 years  in 100  in 150  outbreak from one new case");
    let mut chances = Chart::new().title("Elimination").x_label("Years").y_label("Chance");
    for target in [0.05, 0.25, 0.5, 2.0] {
        let model = programme(target)?;
        let ensemble = Ensemble::new(0..RUNS, span, |_| (model.clone(), START));
        let times = all(ensemble.extinction_times(method, ["I", "T"]))?;
        let by = |year| {
            times.iter().flatten().filter(|&&time| time <= year).count() as f64 / RUNS as f64
        };

        let settled = model.clone().frozen_at(YEARS);
        let r0 = analysis::r0(&settled, &START)?;
        let outbreak = analysis::outbreak_probability(&settled, &[499.0, 1.0, 0.0])?;
        let [first, second, third] = [50.0, 100.0, 150.0].map(by);
        println!("{target:16.2}{r0:10.2}{first:13.3}{second:8.3}{third:8.3}{outbreak:28.3}");
        let years = (0..=150).map(f64::from);
        chances = chances.line(format!("Treatment {target} a year"), years.clone(), years.map(by));
    }

    let model = programme(2.0)?;
    let ensemble = |runs| Ensemble::new(0..runs, span, |_| (model.clone(), START));
    let solution = Ivp::new(&model, span, START).solve(Auto.adaptive())?;
    let living = Chart::new()
        .title("Treatment 2 a year")
        .x_label("Years")
        .y_label("People with HIV")
        .line("Equations", solution.times(), solution.values(["I", "T"])?)
        .paths("30 runs", &all(ensemble(30).paths(method))?, ["I", "T"])?;
    let infections = all(ensemble(RUNS).amounts(method, &Along::new_infections()))?;
    let sizes = Chart::new()
        .title("Treatment 2 a year")
        .x_label("New infections in 150 years")
        .y_label("Runs")
        .histogram("", infections);
    Figure::new([chances, living, sizes]).columns(3).title("HIV among 500 adults").save(&path)?;
    println!("wrote {path}");
    Ok(())
}
