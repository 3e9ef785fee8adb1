//! Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024).

/// The estimate of the shape is drawn toward 1/2 as if by so many more values.
const PRIOR_WEIGHT: f64 = 10.0;

/// Replaces the largest of the weights, which are given as logarithms, with the quantiles of a
/// generalised Pareto distribution that is fitted to them. Gives its shape, which is infinite if no
/// fit can be made. `efficiency` is the share of the draws that are effective.
pub(super) fn smooth(log_weights: &mut [f64], efficiency: f64) -> f64 {
    let count = log_weights.len();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| log_weights[a].total_cmp(&log_weights[b]));
    let greatest = log_weights[order[count - 1]];
    log_weights.iter_mut().for_each(|weight| *weight -= greatest);
    let longest =
        (0.2 * count as f64).min(3.0 * (count as f64 / efficiency).sqrt()).ceil() as usize;
    if longest < 5 {
        return f64::INFINITY;
    }
    let threshold = log_weights[order[count - longest - 1]].max(f64::MIN_POSITIVE.ln());
    // Weights that are bounded by a value that many of them share have no tail to fear.
    if threshold > -1e-9 {
        return 0.0;
    }
    let tail = &order[order.partition_point(|&draw| log_weights[draw] <= threshold)..];
    let excesses: Vec<f64> = tail.iter().map(|&i| log_weights[i].exp() - threshold.exp()).collect();
    let Some((shape, scale)) = fit(&excesses) else { return f64::INFINITY };
    for (rank, &draw) in tail.iter().enumerate() {
        let depth = -(-(rank as f64 + 0.5) / tail.len() as f64).ln_1p();
        let excess = scale * if shape == 0.0 { depth } else { (shape * depth).exp_m1() / shape };
        log_weights[draw] = (threshold.exp() + excess).ln().min(0.0);
    }
    shape
}

/// The shape and the scale for rising values, by Zhang and Stephens's (2009) average over a grid
/// of their ratio.
fn fit(values: &[f64]) -> Option<(f64, f64)> {
    if values.len() < 5 {
        return None;
    }
    let (count, points) = (values.len() as f64, 30 + values.len().isqrt());
    let (quartile, largest) = (values[(values.len() + 2) / 4 - 1], values[values.len() - 1]);
    let shape_at = |ratio: f64| values.iter().map(|x| (ratio * x).ln_1p()).sum::<f64>() / count;
    let candidate = |point: usize| {
        let reach = (points as f64 / (point as f64 + 0.5)).sqrt() - 1.0;
        let ratio = reach / (3.0 * quartile) - largest.recip();
        let shape = shape_at(ratio);
        (ratio, count * ((ratio / shape).ln() - shape - 1.0))
    };
    let (ratios, log_likelihoods): (Vec<f64>, Vec<f64>) = (0..points).map(candidate).unzip();
    let total = log_sum_exp(log_likelihoods.iter().copied());
    let ratio = ratios.iter().zip(log_likelihoods).map(|(x, own)| x * (own - total).exp()).sum();
    let shape = shape_at(ratio);
    let drawn_in = (count * shape + 0.5 * PRIOR_WEIGHT) / (count + PRIOR_WEIGHT);
    (shape.is_finite() && shape / ratio > 0.0).then_some((drawn_in, shape / ratio))
}

pub(super) fn log_sum_exp(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    greatest + terms.map(|term| (term - greatest).exp()).sum::<f64>().ln()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// The expected values are from `psislw` in ArviZ 0.23.
    #[test]
    fn smoothing_matches_arviz() {
        let cases: [(f64, f64, f64, f64); _] = [
            (0.3, 1.0, 2.96726340626e-01, -5.09668644631e+00),
            (0.9, 0.5, 8.21566698694e-01, -2.09336077071e+00),
            (-0.5, 1.4, -8.05634779917e-01, -6.50273951160e+00),
        ];
        for (power, efficiency, shape, largest) in cases {
            let share = |k: u32| (f64::from(k) * 0.618_033_988_749_895).fract();
            let mut weights: Vec<f64> = (1..=1000).map(|k| -power * share(k).ln()).collect();
            assert_relative_eq!(smooth(&mut weights, efficiency), shape, max_relative = 1e-9);
            let total = log_sum_exp(weights.iter().copied());
            let found = weights.iter().fold(f64::NEG_INFINITY, |most, x| most.max(x - total));
            assert_relative_eq!(found, largest, max_relative = 1e-9);
        }
    }
}
