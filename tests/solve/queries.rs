//! Peaks and crossings.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6, LN_2, PI};

use epiode::methods::{Euler, Tsit5};
use epiode::models::Sir;
use epiode::{Error, Event, Ivp};

use crate::solvers::*;

#[test]
fn the_peak_of_an_epidemic_by_name_or_index() {
    let sir = Sir::default();
    for solver in adaptive(1e-11, 1e-11) {
        let solution = solver.solve(&problem(&sir, (0.0, 160.0), &Sir::INITIAL));
        let peak = solution.peak("I").unwrap();
        assert_near(peak.time, 38.35530767, 1e-5, &solver);
        assert_near(peak.value, 300.79607056, 1e-6, &solver);
        assert_eq!(solution.peak(1), Ok(peak));
        assert_near(
            solution.crossing("S", 1000.0 / 3.0).unwrap().unwrap(),
            38.35530767,
            1e-7,
            &solver,
        );
        assert_eq!(["S", "R"].map(|name| solution.peak(name).unwrap().time), [0.0, 160.0]);
        assert_eq!(solution.crossing("I", 301.0), Ok(None));
    }
}

#[test]
fn both_lie_between_steps_in_either_direction() {
    let wave = scalar(|t: f64, _| t.cos());
    for solver in all(0.01).iter().filter(|solver| solver.order > 1) {
        for (span, crossing) in [((0.0, PI), FRAC_PI_6), ((PI, 0.0), PI - FRAC_PI_6)] {
            let solution = solver.solve(&problem(&wave, span, &[0.0]));
            let peak = solution.peak(0).unwrap();
            assert_near(peak.time, FRAC_PI_2, solver.allowed(1e-6), solver);
            assert_near(peak.value, 1.0, solver.allowed(1e-9), solver);
            let found = solution.crossing(0, 0.5).unwrap().unwrap();
            assert_near(found, crossing, solver.allowed(1e-9), solver);
        }
    }
}

#[test]
fn a_level_that_is_passed_only_inside_one_step() {
    let arch = scalar(|t: f32, _| 1.0 - 2.0 * t);
    for solver in fixed::<f32>(1.0).iter().filter(|solver| solver.order > 1) {
        let solution = solver.solve(&problem(&arch, (0.0, 1.0), &[0.0]));
        assert_near(solution.peak(0).unwrap().time, 0.5, 1e-4, solver);
        assert_near(solution.crossing(0, 0.24).unwrap().unwrap(), 0.4, 1e-3, solver);
    }
}

#[test]
fn the_part_of_a_step_that_an_event_cut_off_does_not_count() {
    let arch = scalar(|t: f64, _| 1.0 - 2.0 * t);
    let problem = problem(&arch, (0.0, 1.0), &[0.0]).event(Event::when(|t, _| t - 0.25).stop());
    for solver in all(1.0).iter().filter(|solver| solver.order > 1) {
        let solution = solver.solve(&problem);
        assert_eq!(solution.peak(0).unwrap().time, 0.25, "{solver:?}");
        assert_eq!(solution.crossing(0, 0.2), Ok(None));
    }
}

#[test]
fn either_side_of_a_jump_counts() {
    let growth = scalar(|_, y: f64| y);
    for solver in all(0.01) {
        let cull = Event::at([1.0]).then(|_, y| y[0] = 0.25);
        let solution = solver.solve(&problem(&growth, (0.0, 2.0), &[1.0]).event(cull));
        let peak = solution.peak(0).unwrap();
        assert_eq!((peak.time, peak.value), (1.0, solution.events()[0].state[0]));
        assert_eq!(
            [0.5, 1.0].map(|level| solution.crossing(0, level)),
            [const { Ok(Some(1.0)) }; 2]
        );
        assert_near(
            solution.crossing(0, 2.0).unwrap().unwrap(),
            LN_2,
            solver.allowed(1e-9),
            &solver,
        );

        let dose = Event::at([1.0]).then(|_, y| y[0] = 3.0);
        let peak = solver.solve(&problem(&decay, (0.0, 2.0), &[1.0]).event(dose)).peak(0).unwrap();
        assert_eq!((peak.time, peak.value), (1.0, 3.0));
    }
}

#[test]
fn a_level_curve_peaks_at_its_start() {
    for solver in all(0.3) {
        for end in [0.0, 1.0] {
            let solution = solver.solve(&problem(&scalar(|_, _| 0.0), (0.0, end), &[2.0]));
            assert_eq!(
                (solution.peak(0).unwrap().time, solution.crossing(0, 2.0)),
                (0.0, Ok(None))
            );
        }
    }
}

#[test]
fn questions_that_cannot_be_answered() {
    let (solver, sir) = (&all(0.5)[0], Sir::default());
    let epidemic = problem(&sir, (0.0, 1.0), &Sir::INITIAL);
    let solution = solver.solve(&epidemic);
    assert!(solution.peak("i").unwrap_err().to_string().contains("S, I, R"));
    assert!(solution.peak(3).unwrap_err().to_string().contains("at index 3: there are 3"));
    assert!(solution.crossing(0, f64::NAN).unwrap_err().to_string().contains("level"));
    assert_eq!(solver.solve(&epidemic.save_at([0.0; 0])).peak(0), Err(Error::NoDenseOutput));
    let nameless = solver.solve(&problem(&decay, (0.0, 1.0), &[1.0]));
    assert!(nameless.peak("I").unwrap_err().to_string().contains("no names"));
}

#[test]
fn one_component_at_the_times_of_a_series() -> epiode::Result<()> {
    let data = epiode::Series::new([0.0, 1.0, 2.0], [0.0; 3])?;
    let ramps = |_: f64, _: &[f64], dydt: &mut [f64]| dydt.copy_from_slice(&[1.0, 2.0]);
    let table =
        Ivp::new(&ramps, (0.0, 2.0), [0.0; 2]).save_at(data.times()).solve(Euler.fixed(0.5))?;
    assert_eq!(table.values(1)?, [0.0, 2.0, 4.0]);
    assert!(table.values(2).unwrap_err().to_string().contains("at index 2: there are 2"));
    Ok(())
}

#[test]
fn tolerances_may_be_in_the_number_type_of_the_state() -> epiode::Result<()> {
    let decay = |_: f32, y: &[f32], dydt: &mut [f32]| dydt[0] = -y[0];
    let method = Tsit5.adaptive().rtol(1e-6_f32).atol(1e-6_f32);
    let end = Ivp::new(&decay, (0.0, 1.0), [1.0]).final_state(method)?;
    assert!((end[0] - (-1.0_f32).exp()).abs() < 1e-5);
    Ok(())
}
