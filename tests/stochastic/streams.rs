//! A run depends on the seed and its index alone.

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::ensemble::{Bands, Vectors};
use epiode::models::Sir;
use epiode::stochastic::{EulerMultinomial, Gillespie, Seeded, Stochastic};

use crate::*;

epiode::model! {
    /// It has every kind of operation, and its groups may empty.
    struct Everything {
        parameters { beta = 0.6, gamma = 0.2, day = 9.0, season = 0.0 }
        compartments { S, I, R }
        infected { I }
        time { t }
        flows {
            let prevalence = I / (S + I);
            let contact = t.switch_at(day, beta, 0.7 * beta) * (-0.01 * R).exp();
            S -> I: contact * S * prevalence.powf(0.9);
            I -> R: gamma * I * (1.0 + 0.1 * S.sin() * I.cos());
            I -> _: 0.02 * (1.0 + I).ln() + 0.01 * I.sqrt().tanh();
            R -> S: 0.05 * R.min(20.0) * (t.rem_euclid(7.0) / 4.0).floor();
            _ -> S: 0.1 + season;
        }
        pulses { S -> R: 0.3 * S, at [day + 2.5]; }
    }
}

/// Every call gives what the whole path of the run does, however the runs are shared out.
fn assert_consistent<M: Model>(model: impl Fn(usize) -> M + Sync, method: Seeded<impl Stochastic>) {
    let run = |index: usize| (model(index), [30.0 + (index % 7) as f64, 2.0, 0.0]);
    let (span, along) = ((0.0, 30.0), Along::inflow("R"));
    let paths = all(Ensemble::new(0..150, span, run).paths(method.clone()));
    assert_eq!(method.path(&model(0), span, run(0).1).unwrap(), paths[0]);
    let times = [0.0, 0.3, 11.5, 11.5, 17.0, 30.0];

    let levels = Vectors::available().into_iter().map(|vectors| (0..150, vectors, 1));
    for (runs, vectors, threads) in
        levels.chain([(37..140, Vectors::Avx512, 2), (99..100, Vectors::None, 1)])
    {
        let ensemble = Ensemble::new(runs.clone(), span, run).vectors(vectors).threads(threads);
        let ends = all(ensemble.final_states(method.clone()));
        let states = all(ensemble.trajectories(method.clone(), times));
        let peaks = all(ensemble.peaks(method.clone(), "I"));
        let amounts = all(ensemble.amounts(method.clone(), &along));
        let extinctions = all(ensemble.extinction_times(method.clone(), "I"));
        for (k, (index, path)) in runs.clone().zip(&paths[runs]).enumerate() {
            assert_eq!(&ends[k], path.final_state(), "run {index} with {vectors:?}");
            assert_eq!(states[k], times.map(|time| path.at(time).unwrap()));
            assert_eq!(peaks[k], path.peak("I").unwrap());
            assert_eq!(amounts[k], path.amount(&model(index), &along).unwrap());
            assert_eq!(extinctions[k], path.extinction_time("I").unwrap());
        }
    }
}

#[test]
fn a_run_is_the_same_in_every_call_range_thread_and_vector() -> Result<()> {
    let varied = |index: usize| Everything { day: 8.0 + (index % 3) as f64, ..Default::default() };
    let points = [(3.0, 0.0), (20.0, 1.0)];
    let schedules = [Schedule::steps(points)?, Schedule::linear(points)?];
    // Every 50 runs the flows change, and with them the algorithm.
    let model = |index| {
        Scheduled::new(varied(index)).with("season", schedules[index / 50 % 2].clone()).unwrap()
    };
    assert_consistent(model, Gillespie.seed(1));
    assert_consistent(model, EulerMultinomial.fixed(0.1).noise(Along::flow("S", "I"), 0.5).seed(1));
    Ok(())
}

/// These came from this code. They are here so that no change alters users' runs unnoticed.
#[test]
fn a_seed_gives_the_same_run_on_every_machine() -> Result<()> {
    let (model, span, start) = (Everything::default(), (0.0, 30.0), [3000.0, 20.0, 0.0]);
    let direct = Gillespie.seed(1).path(&model, span, start)?;
    let ramp =
        Scheduled::new(model).with("season", Schedule::linear([(0.0, 0.0), (30.0, 1.0)])?)?;
    let thinned = Gillespie.seed(1).path(&ramp, span, start)?;
    let steps = EulerMultinomial.fixed(0.5).seed(1).path(&model, span, start)?;
    let found =
        [direct, thinned, steps].map(|path| (path.peak("I").unwrap().time, *path.final_state()));
    assert_eq!(
        found,
        [
            (7.04921764528823, [1832.0, 1.0, 1186.0]),
            (6.1440636362506655, [1855.0, 1.0, 1171.0]),
            (5.5, [1800.0, 1.0, 1221.0])
        ]
    );
    Ok(())
}

#[test]
fn neighbouring_indices_and_seeds_are_independent() {
    fn assert_independent<K: Stochastic>(method: impl Fn(u64) -> Seeded<K>) {
        let arrivals =
            repeat(8001, BirthAndDeath { arrival: 12.0, ..Default::default() }, 1.0, [0.0]);
        let [first, second] = [0, 1].map(|seed| last_counts(&arrivals, method(seed), 0));
        for (a, b) in [(&first[..], &first[1..]), (&first, &second), (&first[1..], &second)] {
            assert_law(&a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>(), &poisson(24.0));
        }
    }
    assert_independent(|seed| Gillespie.seed(seed));
    assert_independent(|seed| EulerMultinomial.fixed(1.0).seed(seed));
}

#[test]
fn bands_hold_counts_and_merge_exactly() -> Result<()> {
    let (method, times) = (Gillespie.seed(1), [10.0, 40.0]);
    let ensemble = |runs| Ensemble::new(runs, (0.0, 40.0), |_| (Sir::default(), [99.0, 1.0, 0.0]));
    let bands = ensemble(0..100).bands(method, times)?;
    let mut ill = last_counts(&ensemble(0..100), method, Sir::R);
    ill.sort_by(f64::total_cmp);
    for percent in 0..=100_usize {
        assert_eq!(bands.quantile("R", percent as f64 / 100.0)?[1], ill[percent.saturating_sub(1)]);
    }

    let parts = [61..100, 0..60, 60..61].map(|runs| ensemble(runs).bands(method, times).unwrap());
    assert_eq!(
        Bands::from_parts(0..100, parts.iter().map(|part| part.to_string().parse().unwrap()))?,
        bands
    );
    let mut gathered = Bands::new(times, ["S", "I", "R"])?;
    parts.iter().try_for_each(|part| gathered.merge(part))?;
    assert_eq!(gathered, bands);

    let shares = ensemble(0..100).bands_of(method, times, "share", |y| y[2] / 100.0)?;
    assert!((shares.quantile("share", 0.9)?[1] - ill[89] / 100.0).abs() < 0.02);
    Ok(())
}

#[test]
fn stored_bands_of_counts_open() -> Result<()> {
    // Four runs gave 0, 1, 1 and 3.
    let text = include_str!("counts_1.txt");
    let bands: Bands = text.parse()?;
    assert_eq!(
        [0.25, 0.3, 0.75, 0.8].map(|p| bands.quantile(0, p).unwrap()[0]),
        [0.0, 1.0, 1.0, 3.0]
    );
    assert_eq!((bands.mean(0)?[0], bands.to_string()), (1.25, text.replace('\r', "")));
    Ok(())
}
