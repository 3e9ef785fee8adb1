//! A ready chart for each kind of result, as a `plot` method on its type.

#[cfg(feature = "analysis")]
mod analysis;
mod bands;
#[cfg(feature = "analysis")]
mod control;
mod elasticities;
#[cfg(feature = "analysis")]
mod fit;
mod matrices;
mod path;
#[cfg(feature = "bayes")]
mod posterior;
#[cfg(feature = "analysis")]
mod sampling;
mod solution;

/// A title that counts the runs, so that the reader sees if any failed.
fn count_of_runs(used: usize, failed: usize) -> String {
    match failed {
        0 => format!("Runs: {used}"),
        _ => format!("Runs: {used} used, {failed} failed"),
    }
}
