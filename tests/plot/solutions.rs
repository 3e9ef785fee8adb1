use approx::assert_abs_diff_eq;
use epiode::ensemble::Bands;
use epiode::methods::{Rk4, Tsit5};
use epiode::models::Sir;
use epiode::{Error, Event, Ivp};

use crate::svg::Svg;
use crate::table::{column, points};

fn decay(_: f64, y: &[f64], dydt: &mut [f64]) {
    dydt[0] = -y[0];
}

#[test]
fn curves_follow_the_solution_between_steps_in_either_direction() {
    for (start, end) in [(0.0, 3.0), (3.0, 0.0)] {
        let solution =
            Ivp::new(&decay, (start, end), [f64::exp(-start)]).solve(Tsit5.adaptive()).unwrap();
        let drawn = points(&solution.plot(), "y0");
        assert!(drawn.len() >= 1000 && solution.times().len() < 100);
        assert_eq!((drawn[0].0, drawn[drawn.len() - 1].0), (start, end));
        for (time, value) in drawn {
            assert_abs_diff_eq!(value, f64::exp(-time), epsilon = 1e-7);
        }
    }
}

#[test]
fn a_jump_is_upright() {
    let dose = Event::at([1.0]).then(|_, y: &mut [f64]| y[0] += 2.0);
    let solution = Ivp::new(&decay, (0.0, 2.0), [1.0]).event(dose).solve(Tsit5.adaptive()).unwrap();
    let drawn = points(&solution.plot(), "y0");
    let rises: Vec<_> = drawn.windows(2).filter(|pair| pair[1].1 > pair[0].1).collect();
    assert_eq!(rises.len(), 1);
    assert_eq!((rises[0][0].0, rises[0][1].0), (1.0, 1.0));
    assert_abs_diff_eq!(rises[0][1].1 - rises[0][0].1, 2.0, epsilon = 1e-12);
}

#[test]
fn saved_times_are_drawn_as_they_are() {
    let ivp = Ivp::new(&decay, (0.0, 2.0), [1.0]).save_at([0.5, 1.5]);
    let chart = ivp.solve(Tsit5.adaptive()).unwrap().plot();
    assert_eq!(column(&chart, "y0", "x"), [0.5, 1.5]);
}

#[test]
fn compartments_are_chosen_by_name() {
    let solution =
        Ivp::new(&Sir::default(), (0.0, 40.0), Sir::INITIAL).solve(Rk4.fixed(0.1)).unwrap();
    let chart = solution.plot_compartments(["R", "I"]).unwrap();
    let svg = Svg(chart.to_svg().unwrap());
    assert!(svg.has("I") && svg.has("R") && svg.has("Time") && !svg.has("S"));
    // The peak, from SciPy.
    assert_abs_diff_eq!(
        column(&chart, "I", "y").into_iter().fold(0.0, f64::max),
        300.79607,
        epsilon = 1e-2
    );
    assert!(matches!(solution.plot_compartments(["E"]), Err(Error::UnknownName { .. })));
}

#[test]
fn single_precision_and_empty_spans_are_drawn() {
    let decay = |_: f32, y: &[f32], dydt: &mut [f32]| dydt[0] = -y[0];
    for end in [0.0, 1.0] {
        let chart =
            Ivp::new(&decay, (0.0, end), vec![1.0_f32]).solve(Rk4.fixed(0.1)).unwrap().plot();
        assert_abs_diff_eq!(
            points(&chart, "y0").pop().unwrap().1,
            f64::exp(-f64::from(end)),
            epsilon = 1e-5
        );
        assert!(chart.to_svg().is_ok());
    }
}

#[test]
fn a_solutions_table_reads_back_to_the_bit() {
    let solution =
        Ivp::new(&Sir::default(), (0.0, 40.0), Sir::INITIAL).solve(Tsit5.adaptive()).unwrap();
    let text = solution.to_csv().to_string();
    let (header, body) = text.split_once('\n').unwrap();
    assert_eq!(header, "time,S,I,R");
    let read: Vec<f64> =
        body.split_terminator([',', '\n']).map(|cell| cell.parse().unwrap()).collect();
    let rows = solution.times().iter().zip(solution.states());
    assert_eq!(read, rows.flat_map(|(&t, &[s, i, r])| [t, s, i, r]).collect::<Vec<_>>());
}

#[test]
fn an_ensembles_bands_hold_their_share_of_the_runs_and_failures_are_counted() {
    let mut bands = Bands::new([0.0], ["i"]).unwrap();
    for run in 0..=1000 {
        bands.insert(run, &[[run as f64]]).unwrap();
    }
    bands.insert_failure(1001).unwrap();
    let chart = bands.plot("i").unwrap();
    for (series, name, expected) in [
        ("Median", "y", 500.0),
        ("Middle 50%", "low", 250.0),
        ("Middle 50%", "high", 750.0),
        ("Middle 95%", "low", 25.0),
        ("Middle 95%", "high", 975.0),
    ] {
        assert_abs_diff_eq!(column(&chart, series, name)[0], expected, epsilon = 2.0);
    }
    assert!(Svg(chart.to_svg().unwrap()).has("Runs: 1001 used, 1 failed"));
}
