//! One ensemble over many machines. Each process solves parts that no other has taken; the parts merge
//! to exactly what one process would have found. After any failure, run `solve` again.
//!
//! ```sh
//! cargo build --release --example cluster
//! mpirun -n 4 target/release/examples/cluster solve parts   # or srun, or a job array, or alone
//! target/release/examples/cluster merge parts
//! ```
//!
//! A number after the folder sets how many runs there are; give `solve` and `merge` the same.

mod command_line;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use epiode::Ensemble;
use epiode::cluster::Study;
use epiode::methods::Dopri5;
use epiode::models::Sica;

type Outcome = Result<(), Box<dyn Error>>;

/// A run depends on its number alone, so it is the same whichever process solves it.
fn run(index: usize) -> (Sica, [f64; 4]) {
    let spread = (index as f64 * 0.618_033_988_749_895).fract();
    (Sica { beta: 0.8 + 1.2 * spread, ..Sica::default() }, Sica::INITIAL)
}

fn solve(study: &Study) -> Outcome {
    println!("solved {} runs", study.solve()?);
    Ok(())
}

fn merge(study: &Study, output: &Path) -> Outcome {
    let bands = study.merge()?;
    fs::write(output, bands.to_string())
        .map_err(|error| format!("{}: {error}", output.display()))?;

    println!("{} runs succeeded and {} failed", bands.runs_used(), bands.runs_failed());
    println!("year  mean infected  95% of runs");
    let (mean, low, high) =
        (bands.mean("i")?, bands.quantile("i", 0.025)?, bands.quantile("i", 0.975)?);
    for (k, year) in bands.times().iter().enumerate().step_by(10) {
        println!("{year:4}  {:13.5}  {:.4} to {:.4}", mean[k], low[k], high[k]);
    }
    Ok(())
}

fn obey() -> Outcome {
    const USAGE: &str = "cluster (solve | merge) DIR [RUNS]";
    let misuse = || format!("usage: {USAGE}").into();
    let [Some(command), Some(folder), runs] = command_line::arguments(USAGE) else {
        return Err(misuse());
    };
    let runs = runs.map_or(Ok(1_000_000), |text| text.parse()).map_err(|_| misuse())?;

    let (ensemble, years) = (Ensemble::new(0..runs, (0.0, 50.0), run), (0..=50).map(f64::from));
    // A new study needs no plain parts. They are what this program wrote in version 0.1.
    let study = Study::bands(&folder, &ensemble, Dopri5.adaptive(), years).accept_plain_parts();
    match command.as_str() {
        "solve" => solve(&study),
        "merge" => merge(&study, &Path::new(&folder).join("whole.bands")),
        _ => Err(misuse()),
    }
}

fn main() -> ExitCode {
    match obey() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
