//! Tables and figures.

use approx::assert_relative_eq;

use crate::{line, poisson};

#[test]
fn draws_are_written_as_r_lays_them_out() {
    let name = "a, \"<b>\"";
    let fit = poisson().extra_parameter(name, 0.5).free(name, 0.0..=1.0);
    let posterior = fit.chains(2).posterior(10).unwrap();
    let text = posterior.to_csv().to_string();
    let rows: Vec<&str> = text.lines().collect();
    assert_eq!(rows[0], ".chain,.iteration,.draw,rate,\"a, \"\"<b>\"\"\",divergent__");
    let [rate, other] = ["rate", name].map(|name| posterior.draws(name).unwrap()[6]);
    assert_eq!((rows.len(), rows[7]), (11, &format!("2,2,7,{rate:?},{other:?},0")[..]));
    assert_eq!(posterior.summary_csv(0.9).unwrap().to_string().lines().count(), 3);
    assert_eq!(posterior.leave_one_out().unwrap().to_csv().to_string().lines().count(), 9);
    let curve = posterior.curve_at(0, [1.0], 0.9).unwrap().to_csv().to_string();
    assert!(curve.starts_with("time,median,credible lower"));

    for figure in
        [posterior.plot_traces(), posterior.plot_densities(), posterior.plot_pairs().unwrap()]
    {
        let svg = figure.to_svg().unwrap();
        assert!(svg.contains("&lt;b&gt;") && !svg.contains("<b>") && !svg.contains("NaN"));
    }
    assert!(
        posterior.plot_at("y", [1.0, 20.0]).unwrap().to_svg().unwrap().contains("95% credible")
    );
    assert!(
        posterior.plot_pairs_of(["rate"; 11]).is_err() && posterior.plot_pairs_of(["x"]).is_err()
    );
}

#[test]
fn a_density_keeps_its_height_at_a_bound() {
    let prior = line().free("rate", 0.0..=4.0).prior_draws(10_000).unwrap();
    let table = prior.plot_densities().to_csv().unwrap().to_string();
    let rows = table.lines().filter(|row| row.contains("Draws") || row.contains("Prior"));
    let heights: Vec<f64> =
        rows.map(|row| row.split(',').nth(2).unwrap().parse().unwrap()).collect();
    assert_eq!(heights.len(), 402);
    heights.iter().for_each(|&height| assert_relative_eq!(height, 0.25, max_relative = 0.12));
}
