//! One ensemble over many machines. Each process solves its share of the runs and writes a part; the
//! parts merge to exactly what one process would have found.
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
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use epiode::Ensemble;
use epiode::ensemble::Bands;
use epiode::methods::Dopri5;
use epiode::models::Sica;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A run depends on its number alone, so it is the same whichever process solves it.
fn run(index: usize) -> (Sica, [f64; 4]) {
    let spread = (index as f64 * 0.618_033_988_749_895).fract();
    (Sica { beta: 0.8 + 1.2 * spread, ..Sica::default() }, Sica::INITIAL)
}

fn variable(name: &str) -> Outcome<Option<usize>> {
    let Ok(text) = env::var(name) else { return Ok(None) };
    Ok(Some(text.parse().map_err(|_| format!("{name} is `{text}`, not a whole number"))?))
}

/// This task's place in a Slurm job array, and how many tasks there are.
fn array_task() -> Outcome<(usize, usize)> {
    let Some(count) = variable("SLURM_ARRAY_TASK_COUNT")? else { return Ok((0, 1)) };
    let required =
        |name| variable(name)?.ok_or_else(|| Box::<dyn Error>::from(format!("{name} is not set")));
    let offset = required("SLURM_ARRAY_TASK_ID")?.checked_sub(required("SLURM_ARRAY_TASK_MIN")?);
    let step = variable("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1).max(1);
    Ok((offset.ok_or("the array's task is below its first")? / step, count))
}

/// This process's rank, and how many ranks there are.
fn rank() -> Outcome<(usize, usize)> {
    // `mpirun` comes first: inside a Slurm job, it leaves Slurm's variables describing its daemons.
    for (rank, count) in [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ] {
        if let (Some(rank), Some(count)) = (variable(rank)?, variable(count)?) {
            return Ok((rank, count));
        }
    }
    Ok((0, 1))
}

fn share(runs: Range<usize>, (place, count): (usize, usize)) -> Outcome<Range<usize>> {
    if place >= count {
        return Err(format!(
            "this is process {place} of {count}; number them evenly, without gaps"
        )
        .into());
    }
    let boundary =
        |k: usize| runs.start + (runs.len() as u128 * k as u128 / count as u128) as usize;
    Ok(boundary(place)..boundary(place + 1))
}

fn solve(folder: &Path, runs: Range<usize>) -> Outcome {
    let runs = share(share(runs, array_task()?)?, rank()?)?;
    if runs.is_empty() {
        return Ok(());
    }
    fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let years: Vec<f64> = (0..=50).map(f64::from).collect();
    let bands = Ensemble::new(runs.clone(), (0.0, 50.0), run).bands(Dopri5.adaptive(), &years)?;

    // A job that is killed while writing leaves no part, rather than half of one.
    let path = folder.join(format!("{}-{}.part", runs.start, runs.end));
    let unfinished = path.with_extension("unfinished");
    fs::write(&unfinished, bands.to_string())?;
    fs::rename(unfinished, &path)?;
    println!("wrote {}", path.display());
    Ok(())
}

fn read(path: &Path) -> Outcome<Bands> {
    Ok(fs::read_to_string(path)?.parse()?)
}

fn merge(folder: &Path, runs: Range<usize>) -> Outcome {
    // One part at a time, so that thousands need no more memory than two.
    let mut merged: Option<Bands> = None;
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "part") {
            let part = read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            match &mut merged {
                Some(merged) => merged.merge(&part)?,
                None => merged = Some(part),
            }
        }
    }
    let bands = Bands::from_parts(runs, merged)?;
    fs::write(folder.join("whole.bands"), bands.to_string())?;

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
    match command.as_str() {
        "solve" => solve(Path::new(&folder), 0..runs),
        "merge" => merge(Path::new(&folder), 0..runs),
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
