//! Trajectories, peaks and amounts.

use epiode::compartmental::Along;
use epiode::ensemble::Vectors;
use epiode::methods::{Abm4, Dop853, Dopri5, Method, Vern9};
use epiode::{Ensemble, Error, Ivp};

use crate::{SPAN, assert_close, epidemic, epidemics};

fn assert_trajectories_match(span: (f64, f64), times: &[f64], method: impl Method) {
    for vectors in Vectors::available() {
        let curves = Ensemble::new(0..37, span, epidemic)
            .vectors(vectors)
            .trajectories(method.clone(), times);
        for (index, curve) in curves.into_iter().enumerate() {
            let ((model, start), curve) = (epidemic(index), curve.unwrap());
            let alone = Ivp::new(&model, span, start).save_at(times.to_vec()).solve(method.clone());
            assert_close(curve.as_flattened(), alone.unwrap().states().as_flattened(), 1e-10);
        }
    }
}

#[test]
fn trajectories_match_single_runs() {
    let times = [0.0, 0.0, 0.01, 0.02, 7.3, 7.3, 40.0, 159.9, 160.0];
    assert_trajectories_match(SPAN, &times, Dopri5.adaptive());
    assert_trajectories_match(SPAN, &times, Dop853.adaptive());
    assert_trajectories_match(SPAN, &times, Vern9.adaptive());
    assert_trajectories_match(SPAN, &times[4..7], Abm4.fixed(0.3));
    assert_trajectories_match(SPAN, &[], Dopri5.adaptive());
    assert_trajectories_match((2.0, 0.0), &[2.0, 1.5, 0.0], Dopri5.adaptive());
    assert_trajectories_match((2.0, 2.0), &[2.0], Dopri5.adaptive());
}

#[test]
fn a_summary_gets_each_run_with_its_index() {
    let starts = epidemics(5..45)
        .map_trajectories(Dopri5.adaptive(), [0.0], |index, states| (index, states[0]));
    let expected: Vec<_> = (5..45).map(|index| Ok((index, epidemic(index).1))).collect();
    assert_eq!(starts, expected);
}

#[test]
fn bad_times_and_names_are_refused() {
    let method = Dopri5.adaptive();
    for times in [[2.0, 1.0], [1.0, 161.0], [f64::NAN, 1.0]] {
        let curves = epidemics(0..2).trajectories(method, times);
        assert!(matches!(curves[..], [Err(Error::InvalidArgument { .. }), Err(_)]));
    }
    assert!(matches!(epidemics(0..1).peaks(method, "E")[0], Err(Error::UnknownName { .. })));
    let nowhere = Along::flow("R", "S");
    assert!(matches!(epidemics(0..1).amounts(method, &nowhere)[0], Err(Error::UnknownName { .. })));
}

/// In SIR, I + S − ρ·ln S is constant, with ρ = Nγ/β, and I peaks where S = ρ.
#[test]
fn peaks_have_their_closed_form_height() {
    for vectors in Vectors::available() {
        let peaks = epidemics(0..37).vectors(vectors).peaks(Dopri5.adaptive().rtol(1e-10), "I");
        for (index, peak) in peaks.into_iter().enumerate() {
            let ((model, start @ [s, i, _]), peak) = (epidemic(index), peak.unwrap());
            let rho = 1000.0 * model.gamma / model.beta;
            assert_close(&[peak.value], &[i + s - rho + rho * (rho / s).ln()], 1e-8);
            let then = Ivp::new(&model, (0.0, peak.time), start).final_state(Dopri5.adaptive());
            assert_close(&then.unwrap()[..1], &[rho], 1e-6);
        }
    }
}

#[test]
fn a_peak_may_lie_at_either_end() {
    let (ensemble, method) = (Ensemble::new(0..20, (0.0, 5.0), epidemic), Dopri5.adaptive());
    assert!(ensemble.peaks(method, "S").into_iter().all(|peak| peak.unwrap().time == 0.0));
    assert!(ensemble.peaks(method, 2).into_iter().all(|peak| peak.unwrap().time == 5.0));
}

#[test]
fn new_infections_are_what_the_susceptible_lose() {
    for vectors in Vectors::available() {
        let (ensemble, method) = (epidemics(0..37).vectors(vectors), Dopri5.adaptive());
        let totals = ensemble.amounts(method, &Along::new_infections());
        for (index, (total, end)) in
            totals.into_iter().zip(ensemble.final_states(method)).enumerate()
        {
            assert_close(&[total.unwrap()], &[epidemic(index).1[0] - end.unwrap()[0]], 1e-7);
        }
    }
}
