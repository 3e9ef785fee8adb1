//! Ensembles of SICA on one core.

use std::hint::black_box;

use epiode::ensemble::Vectors;
use epiode::methods::{Dop853, Dopri5, Rk4};
use epiode::models::Sica;
use epiode::{Ensemble, Ivp, Model};
use fearless_simd::Level;
use rivals::odeint::{self, Batches};
use rivals::{Entrant, Flags, Tolerance, problems};

use crate::precision::{Contest, Curve, Reference};
use crate::report::{self, Report, microseconds};
use crate::{RK4_STEPS, arithmetic, timing};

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

/// An instruction set.
#[derive(Clone, Copy)]
struct Width {
    name: &'static str,
    vectors: Vectors,
    level: Level,
    /// The flags that give odeint the same instructions.
    flags: Flags,
}

/// The widest that this processor has, then AVX2 if that is narrower.
fn widths() -> Vec<Width> {
    let best = Level::new();
    let widest = |name| Width { name, vectors: Vectors::Avx512, level: best, flags: Flags::Native };
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = best.as_avx2() {
        let flags = if best.as_avx512().is_some() { Flags::Avx2 } else { Flags::Native };
        let avx2 = Width { name: "AVX2", vectors: Vectors::Avx2, level: Level::Avx2(avx2), flags };
        return best.as_avx512().map(|_| widest("AVX-512")).into_iter().chain([avx2]).collect();
    }
    vec![widest("widest vectors")]
}

fn described(Batches { runs, flags }: Batches) -> String {
    let batches =
        if runs == 1 { "one run at a time".into() } else { format!("{runs} runs in a state") };
    format!("odeint, {batches}, {}", report::described(flags))
}

/// Every way in which odeint can take RK4 steps: the batches, and whether by its classic stepper.
pub fn rk4_rivals(flags: Flags) -> impl Iterator<Item = (Batches, bool)> {
    let batches = Batches::FIXED
        .into_iter()
        .flat_map(move |runs| [Flags::None, flags].map(|flags| Batches { runs, flags }));
    batches.flat_map(|batches| [(batches, false), (batches, true)])
}

pub fn rk4(report: &mut Report) {
    let (reference, betas) = (sweep_reference(), &(0..RUNS).map(beta).collect::<Vec<_>>());
    let mut same_method = Reference { values: vec![0.0; 4 * RUNS], floor: 1.0 };
    Batches { runs: 1, flags: Flags::None }.rk4(false, RK4_STEPS, betas, &mut same_method.values);
    reference.check("odeint's RK4", &same_method.values, 1e-8);
    let count = |batches: Batches| if batches.runs == 1 { RUNS / SHARE } else { RUNS };

    for Width { name, vectors, level, flags } in widths() {
        let ours = || {
            Ensemble::new(0..RUNS, black_box(SPAN), sweep)
                .threads(1)
                .vectors(vectors)
                .final_states(black_box(Rk4.fixed(SPAN.1 / RK4_STEPS as f64)))
        };
        same_method.check("the RK4 ensemble", &flat(&ours()).unwrap(), 1e-13);
        let mut jobs: Vec<Box<dyn FnMut()>> = vec![
            Box::new(|| drop(black_box(ours()))),
            Box::new(|| arithmetic::operations_of(level, RUNS)),
        ];
        for (batches, classic) in rk4_rivals(flags) {
            let (mut ends, runs) = (vec![0.0; 4 * RUNS], count(batches));
            batches.rk4(classic, RK4_STEPS, betas, &mut ends);
            same_method.check(&described(batches), &ends, 1e-13);
            jobs.push(Box::new(move || {
                batches.rk4(classic, RK4_STEPS, &betas[..runs], black_box(&mut ends[..4 * runs]));
            }));
        }
        let times = timing::interleaved(&mut jobs, 4.0);
        let [lanes, limit] = [times[0], times[1]].map(|seconds| seconds / RUNS as f64);
        let theirs: Vec<_> = rk4_rivals(flags)
            .zip(&times[2..])
            .map(|((batches, _), seconds)| (batches, seconds / count(batches) as f64))
            .collect();
        for &(batches, seconds) in &theirs {
            eprintln!("{:<48}{}", described(batches), microseconds(seconds));
        }
        let fastest = |chosen: fn(Batches) -> bool| {
            let times = theirs.iter().filter(|(batches, _)| chosen(*batches));
            let (batches, seconds) =
                times.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is one");
            (described(*batches), *seconds)
        };
        let rows = [
            fastest(|_| true),
            fastest(|batches| batches.flags == Flags::None),
            fastest(|batches| batches.runs == 1),
            ("the arithmetic limit".to_owned(), limit),
        ];
        for (against, seconds) in &rows {
            let detail =
                format!("{} µs a run against {}", microseconds(lanes), microseconds(*seconds));
            report.ratio(&format!("Ensemble, `Rk4`, {name}"), against, seconds / lanes, &detail);
        }
        report.headline(
            &format!("many runs of SICA by RK4, {name}"),
            &rows[0].0,
            rows[0].1 / lanes,
        );
    }
}

/// What odeint's entrants are called in place of a library, when runs share a state.
const BATCHED: &str = "odeint's batches";

/// The runs in an adaptive contest, which tries each method at many tolerances.
const ADAPTIVE_RUNS: usize = RUNS / 2;

fn adaptive_rivals() -> Vec<Entrant> {
    let (betas, mut entrants) = ((0..ADAPTIVE_RUNS).map(beta).collect::<Vec<_>>(), Vec::new());
    for (runs, method) in Batches::ADAPTIVE
        .into_iter()
        .flat_map(|runs| odeint::Method::PAIRS.map(|method| (runs, method)))
    {
        let library = if runs == 1 { odeint::LIBRARY } else { BATCHED };
        let builds = widths().into_iter().map(|width| width.flags).chain([Flags::None]);
        entrants.extend(builds.map(|flags| {
            let entrant = Entrant::new(library, method.name(), &betas, move |betas, tolerance| {
                let mut ends = vec![0.0; 4 * betas.len()];
                Batches { runs, flags }.solve(method, tolerance, betas, &mut ends).then_some(ends)
            });
            entrant.built_with(flags)
        }));
    }
    entrants
}

pub fn adaptive(report: &mut Report) {
    let mut entrants = adaptive_rivals();
    macro_rules! enter {
        ($($Method:ident),*) => {$(
            entrants.extend(widths().into_iter().map(|Width { name, vectors, .. }| {
                Entrant::new(name, stringify!($Method), &SPAN, move |&span, Tolerance { rtol, atol }| {
                    let ensemble = Ensemble::new(0..ADAPTIVE_RUNS, span, sweep).threads(1).vectors(vectors);
                    flat(&ensemble.final_states($Method.adaptive().rtol(rtol).atol(atol)))
                })
            }));
        )*};
    }
    enter!(Dopri5, Dop853);
    let mut reference = sweep_reference();
    reference.values.truncate(4 * ADAPTIVE_RUNS);
    let contest = Contest::run("Ensemble of SICA", &entrants, &reference, 20.0);
    eprintln!("{}", report::details(&contest));

    for Width { name, flags, .. } in widths() {
        let is_theirs = |curve: &Curve| {
            [odeint::LIBRARY, BATCHED].contains(&curve.library)
                && [Flags::None, flags].contains(&curve.flags)
        };
        let (work, is_ours) =
            (format!("Ensemble, best method, {name}"), |curve: &Curve| curve.library == name);
        let best = contest.lead(is_ours, is_theirs);
        let rival = format!("{}, {}", best.rivals.join(", "), report::described(flags));
        report.lead(&work, &rival, &best);
        report.headline(&format!("many adaptive runs of SICA, {name}"), &rival, best.mean());
        let plain = contest.lead(is_ours, |curve| is_theirs(curve) && curve.flags == Flags::None);
        report.lead(&work, &format!("{}, no flags", plain.rivals.join(", ")), &plain);
        let singly = contest.lead(is_ours, |curve| is_theirs(curve) && curve.library != BATCHED);
        report.lead(
            &work,
            &format!("odeint, one run at a time, {}", report::described(flags)),
            &singly,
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
    let uniform = vec![*typical; RUNS];

    let solve = |models: &[Sica]| {
        let run = |index: usize| (models[index], Sica::INITIAL);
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
    report.ratio("Ensemble, uneven runs, per step", "uniform runs", ratio, &detail);
}
