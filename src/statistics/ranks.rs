//! The ranks of values.

/// Ranks, averaged over ties, less the middle rank.
pub(crate) fn centred_ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut order: Vec<_> = values.enumerate().collect();
    order.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
    let mut ranks = vec![0.0; order.len()];
    let mut below = -0.5 * order.len() as f64;
    for tied in order.chunk_by(|a, b| a.1 == b.1) {
        tied.iter().for_each(|&(run, _)| ranks[run] = below + 0.5 * tied.len() as f64);
        below += tied.len() as f64;
    }
    ranks
}
