use approx::assert_abs_diff_eq;
use epiode::Series;
use epiode::analysis::{bifurcation_diagram, r0_elasticities, r0_grid};
use epiode::control::OptimalControl;
use epiode::fit::Fit;
use epiode::sampling::Inputs;

use crate::svg::{BLUE, Svg, VERMILION, assert_near};
use crate::table::{cells, column, points};

epiode::model! {
    /// R0 is beta / gamma. At an endemic state (beta + k i)(1 - i) = gamma, which has a fold at
    /// beta = 3/4, i = 1/3.
    pub struct Crowding {
        parameters { k = 2.25, beta = 0.5, gamma = 1.0 }
        compartments { s, i }
        infected { i }
        flows {
            s -> i: (beta + k * i) * s * i;
            i -> s: gamma * i;
        }
    }
}

const HEALTHY: [f64; 2] = [1.0, 0.0];

#[test]
fn stable_branches_are_solid_and_special_points_are_marked() {
    let diagram = bifurcation_diagram(&Crowding::default(), &HEALTHY, "beta", 0.5..=1.5).unwrap();
    let chart = diagram.plot();
    assert_near(&points(&chart, "R₀ = 1"), &[(1.0, 0.0)]);
    assert_near(&points(&chart, "Fold"), &[(0.75, 1.0 / 3.0)]);
    assert_near(&points(&diagram.plot_compartment("s").unwrap(), "Fold"), &[(0.75, 2.0 / 3.0)]);
    assert!(diagram.plot_compartment("r").is_err());

    let stability = |&(beta, i): &(f64, f64)| if i == 0.0 { 1.0 - beta } else { i - 1.0 / 3.0 };
    let margins = |series| points(&chart, series).iter().map(stability).collect::<Vec<_>>();
    assert!(margins("Stable").iter().all(|&margin| margin > -1e-6));
    assert!(margins("Unstable").iter().all(|&margin| margin < 1e-6));

    let svg = Svg(chart.to_svg().unwrap());
    let is_dashed =
        |colour| svg.paths().iter().any(|path| path.stroke == colour && path.dashes.is_some());
    assert!(is_dashed(VERMILION) && !is_dashed(BLUE));
    assert!(svg.has("β") && !svg.has("Hopf point"));
}

#[test]
fn hopf_points_and_invasions_are_marked() {
    epiode::model! {
        /// One strain rests at s = 1, and oscillates from a capacity of 3. The other can invade it
        /// where `rival` passes 1.
        struct Rivals {
            parameters { capacity = 2.0, rival = 0.5 }
            compartments { s, i, j }
            infected { i, j }
            flows {
                _ -> s: s * (1.0 - s / capacity);
                s -> i: s * i / (1.0 + s);
                i -> _: 0.5 * i;
                s -> j: rival * s * j;
                j -> _: j + j * j;
            }
        }
    }
    let marked = |parameter, range, label| {
        let diagram = bifurcation_diagram(&Rivals::default(), &[1.0, 0.1, 0.0], parameter, range);
        points(&diagram.unwrap().plot_compartment("s").unwrap(), label)
    };
    assert_near(&marked("capacity", 1.2..=3.5, "Hopf point"), &[(3.0, 1.0)]);
    assert_near(&marked("rival", 0.6..=1.2, "Invasion"), &[(1.0, 1.0)]);
}

#[test]
fn the_line_where_r0_is_one_is_where_beta_equals_gamma() {
    let (beta, gamma) = ([0.1, 0.7, 1.3, 1.9, 2.5], [2.0, 0.5, 1.0, 0.5]);
    let grid = r0_grid(&Crowding::default(), &HEALTHY, ("beta", &beta), ("gamma", &gamma)).unwrap();
    let chart = grid.plot();
    for ((beta, gamma), r0) in points(&chart, "R₀").into_iter().zip(column(&chart, "R₀", "value"))
    {
        assert_abs_diff_eq!(r0, beta / gamma, epsilon = 1e-12);
    }
    let line = Svg(chart.to_svg().unwrap()).lines((0.1, 2.5), (0.5, 2.0), "#ffffff").remove(0);
    assert!(
        line.len() > 3 && line.iter().all(|(beta, gamma)| (beta - gamma).abs() < 0.12),
        "{line:?}"
    );
}

#[test]
fn elasticities_are_ranked_and_shown_as_symbols() {
    let chart = r0_elasticities(&Crowding::default(), &HEALTHY).unwrap().plot();
    let bars: Vec<_> = cells(&chart, "Elasticity", "y")
        .into_iter()
        .zip(column(&chart, "Elasticity", "x"))
        .collect();
    assert_eq!(bars[2], ("k".to_owned(), 0.0));
    for (name, value) in &bars[..2] {
        assert_abs_diff_eq!(*value, if name == "beta" { 1.0 } else { -1.0 }, epsilon = 1e-12);
    }
    assert!(Svg(chart.to_svg().unwrap()).has("γ"));
}

#[test]
fn rankings_show_each_inputs_measures() {
    // Of the variance of a (1 - 2b), with a and b uniform on [0, 1], b alone explains 3/4 and a
    // alone nothing; their interaction explains the rest.
    let sample = Inputs::new().vary("a", 0.0..=1.0).vary("b", 0.0..=1.0).saltelli(1024, 1).unwrap();
    let outcomes = sample.evaluate(|x| x[0] * (1.0 - 2.0 * x[1]));

    let sobol = outcomes.sobol_indices(0.95).unwrap().plot();
    for (series, expected) in [("First order", [0.75, 0.0]), ("Total", [1.0, 0.25])] {
        assert_eq!(cells(&sobol, series, "y"), ["b", "a"]);
        let [low, value, high] = ["low", "x", "high"].map(|name| column(&sobol, series, name));
        for bar in 0..2 {
            assert_abs_diff_eq!(value[bar], expected[bar], epsilon = 0.03);
            assert!(low[bar] < value[bar] && value[bar] < high[bar]);
        }
    }
    let prcc = outcomes.prcc().unwrap().plot();
    assert!(column(&prcc, "Partial rank correlation coefficient", "x")[0] < -0.8);
}

#[test]
fn a_plan_shows_its_controls_and_states() {
    // With no transmission i' = -gamma i, and the cost alone sets gamma = t.
    let model = Crowding { k: 0.0, beta: 0.0, gamma: 1.0 };
    let problem = OptimalControl::new(&model, (0.0, 1.0), [0.0, 1.0]).control("gamma", 0.0..=2.0);
    let plan = problem.running_cost(|t, _, u| (u[0] - t) * (u[0] - t)).solve().unwrap();
    let (control, infected) =
        (points(&plan.plot(), "gamma"), points(&plan.plot_compartments(["i"]).unwrap(), "i"));
    assert!(control.len() > 10 && infected.len() == control.len());
    for ((t, gamma), (_, i)) in control.into_iter().zip(infected) {
        assert_near(&[(gamma, i)], &[(t, f64::exp(-t * t / 2.0))]);
    }
}

#[test]
fn a_fit_shows_its_data_and_a_curve_inside_both_bands() {
    // exp(-t), give or take 0.01.
    let (times, values) = ([0.5, 1.0, 1.5, 2.0], [0.6165, 0.3579, 0.2331, 0.1253]);
    let data = Series::new(times, values).unwrap().named("Still ill");
    let model = Crowding { k: 0.0, beta: 0.0, gamma: 0.5 };
    let fit = Fit::new(&model, 0.0, [0.0, 1.0]).free("gamma", 0.1..=5.0).observe(&data, |y| y[1]);
    let fitted = fit.solve().unwrap();
    let chart = fitted.plot(0).unwrap();
    assert_eq!(
        (column(&chart, "Data", "x"), column(&chart, "Data", "y")),
        (times.into(), values.into())
    );

    let (inner, outer) = ("95% confidence", "95% prediction");
    let upwards = [(outer, "low"), (inner, "low"), ("Fit", "y"), (inner, "high"), (outer, "high")]
        .map(|(series, name)| column(&chart, series, name));
    for (row, (time, value)) in points(&chart, "Fit").into_iter().enumerate() {
        assert_abs_diff_eq!(value, f64::exp(-time), epsilon = 0.01);
        assert!(upwards.is_sorted_by(|a, b| a[row] < b[row]));
    }
    assert!(Svg(chart.to_svg().unwrap()).has("Still ill") && fitted.plot(1).is_err());
}
