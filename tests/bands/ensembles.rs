use std::ops::{ControlFlow, Range};

use approx::assert_relative_eq;
use epiode::ensemble::Bands;
use epiode::methods::Dopri5;
use epiode::{Ensemble, Error};

epiode::model! {
    struct Recovery {
        parameters { gamma = 1.0 }
        compartments { i, r }
        flows { i -> r: gamma * i; }
    }
}

const TIMES: [f64; 4] = [0.0, 0.5, 1.0, 2.0];

/// γ is at the middles of 10,000 equal parts of [1, 2]. From run 10,000 on, every tenth run fails.
fn ensemble(runs: Range<usize>) -> Ensemble<'static, Recovery, [f64; 2]> {
    Ensemble::new(runs, (0.0, 2.0), |index| {
        let fails = index >= 10_000 && index % 10 == 3;
        let gamma = if fails { f64::NAN } else { 1.0 + (index as f64 + 0.5) / 1e4 };
        (Recovery { gamma }, [1.0, 0.0])
    })
}

#[test]
fn bands_of_exponential_decay_match_the_closed_form() {
    let bands = ensemble(0..10_000).bands(Dopri5.adaptive(), TIMES).unwrap();
    assert_eq!((bands.runs_used(), bands.runs_failed()), (10_000, 0));
    assert_eq!(bands.mean("r").unwrap()[0], 0.0);
    for (k, t) in TIMES.into_iter().enumerate().skip(1) {
        let mean = ((-t).exp() - (-2.0 * t).exp()) / t;
        assert_relative_eq!(bands.mean("i").unwrap()[k], mean, max_relative = 1e-7);
        for probability in [0.025, 0.5, 0.9] {
            // The greatest value is eᵗ times the least.
            let (found, exact) =
                (bands.quantile("i", probability).unwrap()[k], (-(2.0 - probability) * t).exp());
            assert_relative_eq!(found, exact, max_relative = t / 1000.0);
        }
    }
}

#[test]
fn threads_and_parts_give_the_same_bits() {
    let bands = |ensemble: Ensemble<'_, _, _>| ensemble.bands(Dopri5.adaptive(), TIMES).unwrap();
    let whole = bands(ensemble(9000..11_000).threads(1));
    assert_eq!((whole.runs_failed(), whole.first_failure()), (100, Some(10_003)));
    assert_eq!(bands(ensemble(9000..11_000)), whole);

    // One part holds nothing but a failure.
    let parts = [10_004..11_000, 9000..9007, 10_003..10_004, 9007..10_003];
    let parts = parts.map(|runs| bands(ensemble(runs)).to_string().parse().unwrap());
    assert_eq!(Bands::from_parts(9000..11_000, parts), Ok(whole));
}

#[test]
fn mistakes_common_to_all_runs_are_errors() {
    let method = Dopri5.adaptive();
    for outcome in [
        ensemble(5..5).bands(method, TIMES),
        ensemble(0..9).bands(method, [1.0, 0.5]),
        ensemble(0..9).bands(method, [3.0]),
        ensemble(0..9).bands(method, [f64::NAN]),
        ensemble(0..9).bands(method.rtol(-1.0), TIMES),
    ] {
        assert!(matches!(outcome, Err(Error::InvalidArgument { .. })), "{outcome:?}");
    }
    #[cfg(target_pointer_width = "64")]
    assert!(matches!(ensemble(0..1 << 32).bands(method, TIMES), Err(Error::TooLarge { .. })));
}

#[test]
fn cancelling_gives_no_partial_bands() {
    let cancelled = ensemble(0..1_000_000).progress(|_| ControlFlow::Break(()));
    assert_eq!(cancelled.bands(Dopri5.adaptive(), TIMES), Err(Error::Cancelled));
}

#[test]
fn an_ensemble_gives_the_bands_of_its_runs_inserted_one_by_one() {
    // Starts of both signs and far-apart sizes, and enough of them to fill several batches.
    let start = |index: usize| [(index % 7) as f64 * 1e12 - 1e12, index as f64];
    let ensemble = Ensemble::new(0..1500, (0.0, 2.0), |index| (Recovery::default(), start(index)));
    let mut inserted = Bands::new(TIMES, ["i", "r"]).unwrap();
    for (run, states) in ensemble.trajectories(Dopri5.adaptive(), TIMES).iter().enumerate() {
        inserted.insert(run, states.as_ref().unwrap()).unwrap();
    }
    assert_eq!(ensemble.bands(Dopri5.adaptive(), TIMES), Ok(inserted));
}

#[test]
fn bands_of_a_function_of_the_state() {
    // −ln i is γt. It is left undefined for the half of the runs in which γ is above 1.5.
    let exponent = |y: &[f64]| Some(-y[0].ln()).filter(|&x| x < 3.0).unwrap_or(f64::NAN);
    let bands = ensemble(0..10_000).bands_of(Dopri5.adaptive(), TIMES, "γt", exponent).unwrap();
    assert_eq!((bands.runs_used(), bands.first_failure()), (5000, Some(5000)));
    for (mean, t) in bands.mean("γt").unwrap().into_iter().zip(TIMES) {
        assert_relative_eq!(mean, 1.25 * t, max_relative = 1e-7);
    }
}

#[cfg(any(feature = "data", feature = "plot"))]
#[test]
fn bands_as_a_table() -> epiode::Result<()> {
    let mut bands = Bands::new([0.0, 7.0], ["=a", "b,c"])?;
    bands.insert(0, &[[1.0, 0.0], [2.0, -4.0]])?;
    bands.insert(1, &[[3.0, 0.0], [8.0, 4.0]])?;
    let expected = "compartment,time,mean,q0,q0.75\n\
                    '=a,0.0,2.0,1.0,2.5\n'=a,7.0,5.0,2.0,6.5\n\
                    \"b,c\",0.0,0.0,0.0,0.0\n\"b,c\",7.0,0.0,-4.0,2.0\n";
    assert_eq!(bands.to_csv([0.0, 0.75])?.to_string(), expected);
    assert!(bands.to_csv([f64::NAN]).is_err());
    Ok(())
}
