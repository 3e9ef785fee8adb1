//! Figures and tables of a model with strata.

use epiode::methods::Auto;
use epiode::plot::{Chart, Diagram, HeatMap};
use epiode::strata::{Strata, Stratified, Weights};
use epiode::{Ensemble, Ivp, Result, Solution};

use crate::svg::Svg;

epiode::model! {
    struct Decay {
        parameters { k = 1.0 }
        compartments { S, I }
        infected { I }
        flows { S -> I: k * S; }
    }
}

fn model() -> Result<Stratified<Decay>> {
    let age = Strata::new("age", ["young", "old"]).values("k", [1.0, 2.0]);
    let vaccine = Strata::new("vaccine", ["no", "yes"]).transfer("uptake", "S[no]", "[yes]", 0.0);
    Stratified::new(Decay::default()).by(age)?.by(vaccine)
}

fn solution() -> Result<Solution<Vec<f64>>> {
    let start = vec![1.0, 2.0, 4.0, 8.0, 0.0, 0.0, 0.0, 0.0];
    Ivp::new(&model()?, (0.0, 1.0), start).save_at([0.0, 1.0]).solve(Auto.adaptive())
}

/// The series and the y of each point at x = 1.
fn ends(chart: Chart) -> Result<Vec<(String, f64)>> {
    let end = |line: &str| {
        let (name, y) = line.split_once(",1.0,")?;
        Some((name.to_owned(), y.parse().unwrap()))
    };
    Ok(chart.to_csv()?.to_string().lines().filter_map(end).collect())
}

#[test]
fn a_solution_is_plotted_as_totals() -> Result<()> {
    let (young, old) = ((-1.0_f64).exp(), (-2.0_f64).exp());
    let all = 3.0 * young + 12.0 * old;
    let chosen = solution()?.plot_compartments(["S[old]", "S[yes]"])?;
    let expected = [
        ("S", all),
        ("I", 15.0 - all),
        ("S[old]", 12.0 * old),
        ("S[yes]", 2.0 * young + 8.0 * old),
    ];
    let found = [ends(solution()?.plot())?, ends(chosen)?].concat();
    assert_eq!(found.len(), 4);
    for ((name, y), (label, value)) in found.iter().zip(expected) {
        assert!(name == label && (y - value).abs() < 1e-4, "{name} {y}");
    }
    Ok(())
}

#[test]
fn tidy_csv_has_a_column_for_each_axis() -> Result<()> {
    let text = solution()?.to_tidy_csv().to_string();
    let start = "time,compartment,age,vaccine,value\n0.0,S,young,no,1.0\n0.0,S,young,yes,2.0\n\
                 0.0,S,old,no,4.0\n0.0,S,old,yes,8.0\n0.0,I,young,no,0.0\n";
    assert!(text.starts_with(start) && text.lines().count() == 17, "{text}");

    let plain = Ivp::new(&Decay::default(), (0.0, 1.0), [3.0, 0.0]).solve(Auto.adaptive())?;
    assert!(
        plain.to_tidy_csv().to_string().starts_with("time,compartment,value\n0.0,S,3.0\n0.0,I,")
    );
    Ok(())
}

#[test]
fn tidy_bands_leave_empty_what_a_total_sums_over() -> Result<()> {
    let (model, start) = (model()?, vec![1.0, 2.0, 4.0, 8.0, 0.0, 0.0, 0.0, 0.0]);
    let runs = Ensemble::new(0..2, (0.0, 1.0), |_| (model.clone(), start.clone()));
    let bands = runs.bands_for(Auto.adaptive(), [0.0], ["S", "S[yes,old]", "[no]"])?;
    let expected = "compartment,age,vaccine,time,mean,q1\nS,,,0.0,15.0,15.0\n\
                    S,old,yes,0.0,8.0,8.0\n,,no,0.0,5.0,5.0\n";
    let stored: epiode::ensemble::Bands = bands.to_string().parse()?;
    assert_eq!(stored.to_tidy_csv(&model, [1.0])?.to_string(), expected);
    let other = bands.to_tidy_csv(&Decay::default(), [1.0]).unwrap_err();
    assert!(other.to_string().contains("S[yes,old]"), "{other}");
    Ok(())
}

/// To minimise ∫ k² dt + S(2), the rate k is constant, and 2k = S(0)·exp(−2k).
#[cfg(feature = "analysis")]
#[test]
fn a_plan_for_each_stratum_is_plotted_as_totals() -> Result<()> {
    let start = vec![1.0, 2.0, 3.0, 5.0, 0.0, 0.0, 0.0, 0.0];
    let plan = epiode::control::OptimalControl::new(&model()?, (-1.0, 1.0), start)
        .control("k[young]", 0.0..=2.0)
        .control("k[old]", 0.0..=2.0)
        .running_cost(|_t, _y, u| u[0] * u[0] + u[1] * u[1])
        .terminal_cost(|y| y[0] + y[1] + y[2] + y[3])
        .starting_from(|_t, u| u.fill(1.0))
        .solve()?;
    let (young, old) = (0.52495444748, 0.80290599816);
    let found = [ends(plan.plot())?, ends(plan.plot_compartments(["S[old]", "S"])?)?].concat();
    let expected =
        [("k[young]", young), ("k[old]", old), ("S[old]", 2.0 * old), ("S", 2.0 * (young + old))];
    assert_eq!(found.len(), 4);
    for ((name, y), (label, value)) in found.iter().zip(expected) {
        assert!(name == label && (y - value).abs() < 1e-4, "{name} {y}");
    }
    Ok(())
}

/// Where everyone meets alike, a share 1 − γ/β of each stratum is ill.
#[cfg(feature = "analysis")]
#[test]
fn a_bifurcation_diagram_is_plotted_as_a_total() -> Result<()> {
    epiode::model! {
        struct Sis {
            parameters { beta = 0.5 }
            compartments { S, I }
            infected { I }
            flows { mix ill = I; S -> I: beta * S * ill / 15.0; I -> S: 0.25 * I; }
        }
    }
    let [age, vaccine] = [("age", ["young", "old"]), ("vaccine", ["no", "yes"])]
        .map(|(axis, strata)| Strata::new(axis, strata).pooling(["ill"]));
    let model = Stratified::new(Sis::default()).by(age)?.by(vaccine)?;
    let start = model.populate("S", [1.0, 2.0, 4.0, 8.0], [])?;
    let diagram = epiode::analysis::bifurcation_diagram(&model, &start, "beta", 0.1..=1.0)?;
    let found = ends(diagram.plot_compartment("I[old]")?)?;
    let is_endemic = |(name, y): &(String, f64)| name == "Stable" && (y - 9.0).abs() < 1e-6;
    assert!(found.iter().any(is_endemic), "{found:?}");
    Ok(())
}

#[test]
fn a_diagram_shows_the_base_model_and_its_axes() -> Result<()> {
    let diagram = Diagram::new(&model()?);
    let notes = ["By age: young, old", "By vaccine: no, yes; transfer of S"];
    assert_eq!(Svg(diagram.to_svg()?).labels(), ["S", "I", "k·S", "Infected", notes[0], notes[1]]);
    assert!(diagram.to_graphviz().contains(notes[1]));
    assert_eq!(Diagram::every_stratum(&model()?).to_graphviz().matches(" -> ").count(), 6);

    let ages = Strata::new("age", (0..300).map(|age| age.to_string()));
    let widths = (0..300).map(|age| if age < 299 { 1.0 } else { f64::INFINITY });
    let large = Stratified::new(Decay::default()).by(ages.ageing(widths))?;
    assert!(Svg(Diagram::new(&large).to_svg()?).has("By age (300): 0, 1, 2, …, 299; ageing"));
    Ok(())
}

#[test]
fn a_heat_map_has_its_first_row_on_top() -> Result<()> {
    let map = HeatMap::new("n", ["a", "b"], ["x", "y"], [0.0, 8.0, f64::NAN, 4.0]);
    let chart = Chart::new().heat_map(map);
    let svg = Svg(chart.to_svg()?);
    let cells: Vec<_> = svg.paths().into_iter().take(4).collect();
    let green = |cell: usize| u8::from_str_radix(&cells[cell].fill[3..5], 16).unwrap();
    // The green of viridis runs from 1 through 145 to 231.
    assert!(green(0) < 10 && green(3).abs_diff(145) < 5 && green(1) > 225);
    assert_eq!(cells[2].fill, "#ffffff");
    let ((left, top), (right, _)) = svg.frame();
    assert_eq!(cells[1].points[0], ((left + right) / 2.0, top));
    let place = |name| svg.texts().into_iter().find(|text| text.0 == name).unwrap().1;
    assert!(place("a").1 < place("b").1 && place("x").0 < place("y").0);
    let table = "series,x,y,value\nn,x,a,0.0\nn,y,a,8.0\nn,x,b,\nn,y,b,4.0\n";
    assert_eq!(chart.to_csv()?.to_string(), table);
    Ok(())
}

#[test]
fn an_axis_plots_a_setting_or_the_sum_of_them() -> Result<()> {
    let age = Strata::new("age", ["a", "b"])
        .setting("met", "home", [[1.0, 2.0], [3.0, 4.0]])
        .setting("met", "school", [[10.0, 0.0], [0.0, 0.0]])
        .migration("moves", [[9.0, 5.0], [6.0, 9.0]]);
    for (name, row) in [("met", "a,a,11.0"), ("home", "b,a,2.0"), ("moves", "a,a,0.0")] {
        assert!(age.plot(name)?.to_csv()?.to_string().contains(&format!("{name},{row}\n")));
    }
    assert!(age.plot("work").unwrap_err().to_string().contains("met, home, school, moves"));
    Ok(())
}

#[test]
fn heat_maps_that_cannot_be_drawn() -> Result<()> {
    let chart = |values: &[f64]| Chart::new().heat_map(HeatMap::new("n", ["a"], ["x"], values));
    for (outcome, part) in [
        (chart(&[1.0, 2.0]).to_svg(), "needs 1"),
        (chart(&[f64::NAN]).to_svg(), "nothing to draw"),
        (chart(&[1.0]).line("", [0.0], [0.0]).to_svg(), "panel of its own"),
        (Weights::sparse(100_000, [])?.plot().and_then(|chart| chart.to_svg()), "250000"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(part), "{part}");
    }
    Ok(())
}
