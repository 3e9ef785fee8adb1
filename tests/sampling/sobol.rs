use std::f64::consts::PI;

use approx::assert_abs_diff_eq;

use crate::{assert_says, unit_cube};

/// Names, first-order and total indices, from the closed form.
const ISHIGAMI: [(&str, f64, f64); 3] =
    [("x0", 0.3139, 0.5576), ("x1", 0.4424, 0.4424), ("x2", 0.0, 0.2437)];

/// With a = 7 and b = 0.1, on the unit cube.
fn ishigami(unit: &[f64]) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|k| PI * (2.0 * unit[k] - 1.0));
    x.sin() + 7.0 * y.sin().powi(2) + 0.1 * z.powi(4) * x.sin()
}

#[test]
fn ishigami_indices() -> epiode::Result<()> {
    let ranking = unit_cube(3).saltelli(1 << 16, 1)?.evaluate(ishigami).sobol_indices(0.95)?;
    for ((name, found), (expected_name, first_order, total)) in ranking.iter().zip(ISHIGAMI) {
        assert_eq!(name, expected_name);
        assert_abs_diff_eq!(found.first_order, first_order, epsilon = 0.005);
        assert_abs_diff_eq!(found.total, total, epsilon = 0.005);
    }
    Ok(())
}

#[test]
fn intervals_cover_the_truth_as_often_as_they_claim() -> epiode::Result<()> {
    let mut covered = [[0; 2]; 3];
    for seed in 0..200 {
        let ranking = unit_cube(3).saltelli(1024, seed)?.evaluate(ishigami).sobol_indices(0.95)?;
        for (covered, (name, first_order, total)) in covered.iter_mut().zip(ISHIGAMI) {
            covered[0] += usize::from(ranking[name].first_order_interval.contains(&first_order));
            covered[1] += usize::from(ranking[name].total_interval.contains(&total));
        }
    }
    assert!(covered.as_flattened().iter().all(|count| (180..=198).contains(count)), "{covered:?}");
    Ok(())
}

/// Sobol's g function, whose partial variances are 1 / (3 (1 + a)²).
#[test]
fn twenty_inputs() -> epiode::Result<()> {
    let g = |x: &[f64]| {
        (0..)
            .zip(x)
            .map(|(a, x)| ((4.0 * x - 2.0).abs() + f64::from(a)) / f64::from(1 + a))
            .product()
    };
    let ranking = unit_cube(20).saltelli(1 << 14, 1)?.evaluate(g).sobol_indices(0.95)?;
    let parts: Vec<_> = (1..=20).map(|k| 1.0 / f64::from(3 * k * k)).collect();
    let product: f64 = parts.iter().map(|part| 1.0 + part).product();
    for (k, part) in parts.iter().enumerate() {
        let (found, first_order) = (&ranking[&format!("x{k}")], part / (product - 1.0));
        assert_abs_diff_eq!(found.first_order, first_order, epsilon = 0.015);
        assert_abs_diff_eq!(found.total, first_order * product / (1.0 + part), epsilon = 0.015);
    }
    Ok(())
}

#[test]
fn the_unit_and_zero_of_the_outcome_do_not_matter() -> epiode::Result<()> {
    let sample = unit_cube(3).saltelli(100, 1)?;
    let plain = sample.evaluate(ishigami).sobol_indices(0.95)?;
    for (scale, offset) in [(1e300, 0.0), (-1e-300, 0.0), (1.0, 1e8)] {
        let moved = sample.evaluate(|x| scale * ishigami(x) + offset).sobol_indices(0.95)?;
        assert_abs_diff_eq!(moved["x0"].first_order, plain["x0"].first_order, epsilon = 1e-7);
        assert_abs_diff_eq!(moved["x0"].total, plain["x0"].total, epsilon = 1e-7);
    }
    Ok(())
}

#[test]
fn a_failed_run_costs_its_group_and_is_reported() -> epiode::Result<()> {
    let sample = unit_cube(3).saltelli(256, 1)?;
    let mut results: Vec<_> = sample.points().map(|x| Ok(ishigami(x))).collect();
    results[7] = Err(epiode::Error::Cancelled);
    let ranking = sample.outcomes(&results, |&value| value)?.sobol_indices(0.95)?;
    assert!(ranking.to_string().contains("1275 of 1280 runs used; 1 failed. The first failure"));
    Ok(())
}

#[test]
fn what_has_no_indices_is_an_error() -> epiode::Result<()> {
    let sample = unit_cube(2).saltelli(64, 1)?;
    assert_says(sample.evaluate(|x| x[0]).sobol_indices(95.0), "level is 95,");
    assert_says(sample.evaluate(|_| 2.0).sobol_indices(0.95), "2.0 in all runs");
    assert_says(
        sample.evaluate(|x| f64::from(Some(x) == sample.points().next())).sobol_indices(0.95),
        "nearly all",
    );
    assert_says(sample.evaluate(|x| (x[0] - 0.9).ln()).sobol_indices(0.95), "runs failed");
    let plain = unit_cube(2).sobol(64, 1)?;
    assert_says(plain.evaluate(|x| x[0]).sobol_indices(0.95), "saltelli");
    Ok(())
}
