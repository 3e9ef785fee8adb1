//! Ensembles of SICA on one core.

use std::hint::black_box;

use epiode::ensemble::Vectors;
use epiode::methods::{Dopri5, Rk4};
use epiode::models::Sica;
use epiode::{Ensemble, Ivp, Model};
use fearless_simd::Level;
use rivals::{Entrant, Tolerance, odeint, problems};

use crate::precision::{Contest, Reference};
use crate::report::{self, Report, microseconds};
use crate::single::{RK4_STEPS, is};
use crate::{EPIODE, arithmetic, timing};

/// A multiple of every number of lanes.
pub const RUNS: usize = 960;
/// Code that solves runs one by one is timed on this fraction of them, so that its samples are no
/// longer than an ensemble's, and no likelier to be interrupted.
pub const SHARE: usize = 8;
pub const SPAN: (f64, f64) = (0.0, 50.0);

/// Fills [0, 1) evenly, with neighbouring runs far apart, as a random sample has them.
pub fn scattered(index: usize) -> f64 {
    f64::from((index as u32).wrapping_mul(0x9e37_79b9)) / 4_294_967_296.0
}

fn beta(index: usize) -> f64 {
    1.2 + 0.8 * scattered(index)
}

pub fn sweep(index: usize) -> (Sica, [f64; 4]) {
    (Sica { beta: beta(index), ..black_box(Sica::default()) }, black_box(Sica::INITIAL))
}

fn rival(index: usize) -> problems::Sica {
    problems::Sica::with_beta(beta(index))
}

pub fn sweep_reference() -> Reference {
    Reference {
        values: (0..RUNS).flat_map(|index| odeint::reference(&rival(index))).collect(),
        floor: 1.0,
    }
}

/// All the final states in one list, unless a run failed.
pub fn flat<const N: usize>(ends: &[epiode::Result<[f64; N]>]) -> Option<Vec<f64>> {
    let mut values = Vec::with_capacity(N * ends.len());
    for end in ends {
        values.extend_from_slice(end.as_ref().ok()?);
    }
    Some(values)
}

/// An instruction set, and how many times odeint's speed it should reach.
#[derive(Clone, Copy)]
struct Width {
    name: &'static str,
    vectors: Vectors,
    level: Level,
    rk4_target: Option<f64>,
    adaptive_target: Option<f64>,
}

/// Those with a target that this processor has, or else its best.
fn widths() -> Vec<Width> {
    let (best, mut widths) = (Level::new(), Vec::new());
    let mut add = |name, vectors, level, [rk4_target, adaptive_target]: [_; 2]| {
        widths.push(Width { name, vectors, level, rk4_target, adaptive_target });
    };
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = best.as_avx2() {
        if best.as_avx512().is_some() {
            add("AVX-512", Vectors::Avx512, best, [Some(10.0), Some(9.0)]);
        }
        add("AVX2", Vectors::Avx2, Level::Avx2(avx2), [Some(6.0); 2]);
        return widths;
    }
    add("widest vectors", Vectors::Avx512, best, [None; 2]);
    widths
}

pub fn rk4(report: &mut Report) {
    let reference = sweep_reference();
    for Width { name, vectors, level, rk4_target, .. } in widths() {
        let with_odeint = |runs| (0..runs).map(|index| odeint::rk4(&rival(index), RK4_STEPS));
        let mut ours = Vec::new();
        let method = Rk4.fixed(SPAN.1 / RK4_STEPS as f64);
        let [odeint, lanes, limit] = timing::race([
            &mut || with_odeint(RUNS / SHARE).for_each(|end| _ = black_box(end)),
            &mut || {
                ours = Ensemble::new(0..RUNS, black_box(SPAN), sweep)
                    .threads(1)
                    .vectors(vectors)
                    .final_states(black_box(method))
            },
            &mut || arithmetic::operations_of(level, RUNS),
        ]);
        let theirs: Vec<_> = with_odeint(RUNS).collect();
        reference.check("odeint's RK4", theirs.as_flattened(), 1e-8);
        let same_method = Reference { values: theirs.concat(), floor: 1.0 };
        same_method.check("the RK4 ensemble", &flat(&ours).unwrap(), 1e-13);

        let [odeint, lanes, limit] =
            [odeint * SHARE as f64, lanes, limit].map(|seconds| seconds / RUNS as f64);
        let work = format!("Ensemble, `Rk4`, {name}");
        let detail =
            |other| format!("{} µs a run against {}", microseconds(lanes), microseconds(other));
        report.ratio(&work, "odeint", rk4_target, odeint / lanes, &detail(odeint));
        report.ratio(&work, "the arithmetic limit", None, limit / lanes, &detail(limit));
    }
}

pub fn adaptive(report: &mut Report) {
    let in_lanes = |Width { name, vectors, .. }| {
        Entrant::new(EPIODE, name, &SPAN, move |&span, Tolerance { rtol, atol }| {
            let ensemble = Ensemble::new(0..RUNS, span, sweep).threads(1).vectors(vectors);
            flat(&ensemble.final_states(Dopri5.adaptive().rtol(rtol).atol(atol)))
        })
    };
    let mut entrants: Vec<_> = widths().into_iter().map(in_lanes).collect();
    entrants.push(Entrant::new(odeint::LIBRARY, "dopri5", &RUNS, |&runs, tolerance| {
        let ends =
            (0..runs).map(|index| odeint::solve(&rival(index), odeint::Method::Dopri5, tolerance));
        Some(ends.collect::<Option<Vec<_>>>()?.into_flattened())
    }));
    let contest = Contest::run("Ensemble of SICA", &entrants, &sweep_reference());
    eprintln!("{}", report::details(&contest));
    for Width { name, adaptive_target, .. } in widths() {
        let lead = contest.lead(is(EPIODE, name), is(odeint::LIBRARY, "dopri5"));
        report.lead(
            &format!("Ensemble, `Dopri5`, {name}"),
            "odeint's `dopri5`",
            adaptive_target,
            &lead,
        );
    }
}

/// SICA with every rate multiplied by `pace`, which takes more steps the larger it is.
fn hurried(pace: f64) -> Sica {
    let mut sica = Sica::default();
    let Sica { b, beta, phi, rho, alpha, omega, d, .. } = &mut sica;
    [b, beta, phi, rho, alpha, omega, d].into_iter().for_each(|rate| *rate *= pace);
    sica
}

pub fn uneven(report: &mut Report) {
    let method = Dopri5.adaptive().rtol(1e-8).atol(1e-8);
    let steps = |sica: &Sica| {
        let stats = Ivp::new(sica, SPAN, Sica::INITIAL).solve(method).unwrap().stats();
        (stats.steps + stats.rejections) as f64
    };
    let paces = (0..RUNS).map(|index| 45_f64.powf(scattered(index)));
    let uneven: Vec<Sica> = paces.map(hurried).collect();
    let counts: Vec<f64> = uneven.iter().map(steps).collect();
    let (least, most) = (
        counts.iter().copied().fold(f64::MAX, f64::min),
        counts.iter().copied().fold(0.0, f64::max),
    );
    assert!(most >= 10.0 * least, "the runs take only {least} to {most} steps");
    // The same work in all, so that the cost of starting a run weighs the same.
    let mean = counts.iter().sum::<f64>() / RUNS as f64;
    let typical = uneven.iter().min_by_key(|sica| (steps(sica) - mean).abs() as u64).unwrap();
    let uniform = vec![typical.clone(); RUNS];

    let solve = |models: &[Sica]| {
        let run = |index: usize| (models[index].clone(), Sica::INITIAL);
        Ensemble::new(0..RUNS, black_box(SPAN), run).threads(1).final_states(method)
    };
    for models in [&uneven, &uniform] {
        let exact = |sica: &Sica| {
            odeint::reference(&problems::Sica(std::array::from_fn(|k| sica.parameter(k))))
        };
        let reference = Reference { values: models.iter().flat_map(exact).collect(), floor: 1.0 };
        reference.check("the ensemble", &flat(&solve(models)).unwrap(), 1e-7);
    }
    let [uneven_time, uniform_time] =
        timing::race([&mut || drop(black_box(solve(&uneven))), &mut || {
            drop(black_box(solve(&uniform)))
        }]);
    let ratio = (mean / uneven_time) / (steps(typical) / uniform_time);
    let detail = format!("{least} to {most} steps a run");
    report.ratio("Ensemble, uneven runs, per step", "uniform runs", Some(0.8), ratio, &detail);
}
