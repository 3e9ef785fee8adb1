//! One run at a time, on each of the seven problems.

use std::hint::black_box;

use epiode::methods::{Auto, Dop853, Dopri5, Rk4, Rodas5P, RungeKutta, Tableau, Tsit5, Vern9};
use epiode::models::{Incidence, Patches, SiaFixedTotal, Sica, Sir};
use epiode::{Ivp, OdeSystem, State};
use rivals::problems::{self, PATCHES, Problem, Stiff};
use rivals::{Entrant, Flags, Tolerance, odeint};

use crate::precision::{Contest, Curve, Reference, is};
use crate::report::{self, Report, microseconds};
use crate::{EPIODE, RK4_STEPS, ensembles, ring, timing};

/// A problem for which both builds of the Rust libraries are compiled.
trait Rivals: crates::Rivals + native_crates::Rivals {}

impl<P: crates::Rivals + native_crates::Rivals> Rivals for P {}

/// The peers' own formulas, for the problems that are not compartmental models.
#[derive(Clone)]
struct Formulas<P, const N: usize>(P);

impl<P: Problem<N>, const N: usize> OdeSystem for Formulas<P, N> {
    #[inline]
    fn rhs(&self, _t: f64, y: &[f64], dydt: &mut [f64]) {
        self.0.rhs_of_slices(y, dydt);
    }
}

#[derive(Clone)]
struct WithJacobian<P, const N: usize>(P);

impl<P: Stiff<N>, const N: usize> OdeSystem for WithJacobian<P, N> {
    #[inline]
    fn rhs(&self, _t: f64, y: &[f64], dydt: &mut [f64]) {
        self.0.rhs_of_slices(y, dydt);
    }

    #[inline]
    fn jacobian(&self, _t: f64, y: &[f64], jacobian: &mut [f64]) -> bool {
        jacobian.copy_from_slice(self.0.jacobian(y).as_flattened());
        true
    }

    // The peers assume this or are told it too.
    #[inline]
    fn time_derivative(&self, _t: f64, _y: &[f64], dfdt: &mut [f64]) -> bool {
        dfdt.fill(0.0);
        true
    }
}

macro_rules! entrants {
    ($run:expr, $($Method:ident),*) => {
        vec![$(Entrant::new(EPIODE, stringify!($Method), &$run, |(system, end, start), Tolerance { rtol, atol }| {
            let method = $Method.adaptive().rtol(rtol).atol(atol);
            Ivp::new(system, (0.0, *end), start.clone()).final_state(method).ok()
        })),*]
    };
}

/// Checks the reference against the `published` values, where it is not they.
fn computed<P: Problem<N>, const N: usize>(
    problem: &P,
    published: Option<([f64; N], f64)>,
) -> Reference {
    let reference = Reference { values: odeint::reference(problem).into(), floor: P::FLOOR };
    if let Some((values, allowed)) = published {
        reference.check("the reference", &values, allowed);
    }
    reference
}

/// Races the `entrants` given against the Rust libraries.
fn contest(
    name: &'static str,
    entrants: [Vec<Entrant>; 2],
    problem: &impl Rivals,
    reference: &Reference,
) -> Contest {
    let crates = [crates::Rivals::rivals(problem), native_crates::Rivals::rivals(problem)];
    let entrants: Vec<_> = entrants.into_iter().chain(crates).flatten().collect();
    let contest = Contest::run(name, &entrants, reference, 4.0);
    eprintln!("{}", report::details(&contest));
    contest
}

fn non_stiff<P: Problem<N> + Rivals, const N: usize>(
    name: &'static str,
    problem: &P,
    (system, start): (impl OdeSystem + Clone + 'static, impl State<Real = f64> + 'static),
    published: Option<([f64; N], f64)>,
) -> Contest {
    let run = (system, P::END, start);
    let own = entrants!(run, Dopri5, Tsit5, Dop853, Vern9, Auto);
    contest(name, [own, odeint::non_stiff(problem)], problem, &computed(problem, published))
}

/// The best method of the library `ours` against the best of all others.
fn best_rows(report: &mut Report, contest: &Contest, ours: &str, headline: Option<&str>) {
    let (work, is_ours) =
        (format!("{}, best method", contest.name), |curve: &Curve| curve.library == ours);
    let lead = contest.lead(is_ours, |curve| !is_ours(curve));
    report.lead(&work, "the fastest peer", &lead);
    let plain = contest.lead(is_ours, |curve| !is_ours(curve) && curve.flags == Flags::None);
    report.lead(&work, "the fastest peer without flags", &plain);
    if let Some(work) = headline {
        report.headline(work, &lead.rivals.join(", "), lead.mean());
    }
}

fn adaptive_rows(report: &mut Report, contest: Contest) {
    let name = contest.name;
    best_rows(report, &contest, EPIODE, Some(&format!("one adaptive run: {name}")));
    let same_method = contest.lead(is(EPIODE, "Dopri5"), is(odeint::LIBRARY, "dopri5"));
    report.lead(&format!("{name}, `Dopri5`"), "odeint's `dopri5`", &same_method);
    let auto = contest.lead(is(EPIODE, "Auto"), is(EPIODE, "Tsit5"));
    report.lead(&format!("{name}, `Auto`"), "`Tsit5`", &auto);
    report.contests.push(contest);
}

pub fn sica(report: &mut Report) {
    let scipy = [0.15741855873, 0.08550005548, 0.75076621179, 0.00631517400];
    let run = (Sica::default(), Sica::INITIAL);
    adaptive_rows(report, non_stiff("SICA", &problems::Sica::default(), run, Some((scipy, 1e-11))));
}

pub fn sir(report: &mut Report) {
    let scipy = [287.52426517428, 297.32656103689, 415.14917378883];
    let run = (Sir::default(), Sir::INITIAL);
    adaptive_rows(report, non_stiff("SIR", &problems::Sir::default(), run, Some((scipy, 1e-11))));
}

pub fn arenstorf(report: &mut Report) {
    let orbit = problems::Arenstorf::default();
    let (run, closes) = ((Formulas(orbit.clone()), orbit.start()), (orbit.start(), 1e-9));
    adaptive_rows(report, non_stiff("Arenstorf", &orbit, run, Some(closes)));
}

pub fn patches(report: &mut Report) {
    let problem = problems::Patches::default();
    let [gamma, delta, mu, births, migration, ref beta @ ..] = problem.0;
    let both_ways = |from| [1, PATCHES - 1].map(|step| (from, (from + step) % PATCHES, migration));
    let model = Patches::new(Incidence::Standard, beta, gamma, delta)
        .and_then(|model| model.with_routes((0..PATCHES).flat_map(both_ways)))
        .and_then(|model| model.with_births([births; PATCHES])?.with_deaths([mu; PATCHES]))
        .expect("the rates are valid");
    let contest = non_stiff("100 patches", &problem, (model, problem.start().to_vec()), None);
    best_rows(report, &contest, EPIODE, None);
    report.contests.push(contest);
}

pub fn ring(report: &mut Report) {
    let problem = problems::Patches::default();
    let entrants = [ring::entrants(&problem), odeint::non_stiff(&problem)];
    let name = "100 patches with `Stratified`";
    let contest = contest(name, entrants, &problem, &computed(&problem, None));
    best_rows(
        report,
        &contest,
        ring::STRATIFIED,
        Some("one run of 100 patches, with `Stratified`"),
    );
}

fn stiff<P: Stiff<N> + Rivals, const N: usize>(
    report: &mut Report,
    name: &'static str,
    problem: &P,
    system: impl OdeSystem + Clone + 'static,
    reference: &Reference,
) {
    let run = (system, P::END, problem.start());
    let entrants = [entrants!(run, Rodas5P, Auto), odeint::stiff(problem)];
    let contest = contest(name, entrants, problem, reference);
    best_rows(report, &contest, EPIODE, Some(&format!("one stiff run: {name}")));
    report.contests.push(contest);
}

/// For a problem of the Bari test set, whose `solution` is known to every digit.
fn standard<P: Stiff<N> + Rivals + Default, const N: usize>(
    report: &mut Report,
    name: &'static str,
    solution: [f64; N],
) {
    let reference = Reference { values: solution.into(), floor: P::FLOOR };
    stiff(report, name, &P::default(), WithJacobian(P::default()), &reference);
}

pub fn sia(report: &mut Report) {
    let problem = problems::Sia::default();
    let reference = computed(&problem, Some(([0.796379788, 7841.75208559, 4847.38005375], 1e-9)));
    stiff(report, "Mass-action SIA", &problem, SiaFixedTotal::mass_action(), &reference);
}

pub fn robertson(report: &mut Report) {
    let solution = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505];
    standard::<problems::Robertson, 3>(report, "Robertson", solution);
}

pub fn van_der_pol(report: &mut Report) {
    let solution = [1.706167732170469, -8.928097010248125e-4];
    standard::<problems::VanDerPol, 2>(report, "Van der Pol", solution);
}

/// The classical method, as a user would declare it.
#[derive(Clone, Copy, Debug)]
struct Classic;

impl RungeKutta for Classic {
    const TABLEAU: Tableau = Tableau::new(
        4,
        &[0.0, 0.5, 0.5, 1.0],
        &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
        &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
    );
}

pub fn rk4(report: &mut Report) {
    let (problem, model) = (problems::Sica::default(), Sica::default());
    let (step, beta) = (problem.end() / RK4_STEPS as f64, model.beta);
    let ivp = || Ivp::new(black_box(&model), (0.0, problem.end()), problem.start());
    let rivals: Vec<_> =
        ensembles::rk4_rivals(Flags::Native).filter(|(batches, _)| batches.runs == 1).collect();
    let mut jobs: Vec<Box<dyn Fn() -> [f64; 4]>> = vec![
        Box::new(|| ivp().final_state(Rk4.fixed(black_box(step))).unwrap()),
        Box::new(|| ivp().final_state(Classic.fixed(black_box(step))).unwrap()),
    ];
    for &(batches, classic) in &rivals {
        jobs.push(Box::new(move || {
            let mut end = [f64::NAN; 4];
            batches.rk4(classic, RK4_STEPS, &[black_box(beta)], &mut end);
            end
        }));
    }
    let same_method = Reference { values: jobs[2]().into(), floor: 1.0 };
    computed(&problem, None).check("odeint's RK4", &same_method.values, 1e-8);
    jobs.iter().for_each(|job| same_method.check("RK4", &job(), 1e-13));

    let mut jobs: Vec<_> = jobs.iter().map(|job| || _ = black_box(job())).collect();
    let times = timing::interleaved(&mut jobs, 1.0);
    let mut row = |work, against: &str, ours, theirs| {
        let detail = format!("{} µs against {}", microseconds(ours), microseconds(theirs));
        report.ratio(work, against, theirs / ours, &detail);
    };
    let fastest = Flags::BOTH.map(|flags| {
        let times =
            rivals.iter().zip(&times[2..]).filter(|((batches, _), _)| batches.flags == flags);
        let seconds = times.fold(f64::INFINITY, |least, (_, &seconds)| least.min(seconds));
        (format!("odeint, {}", report::described(flags)), seconds)
    });
    fastest.iter().for_each(|(against, seconds)| row("SICA, `Rk4`", against, times[0], *seconds));
    row("SICA, a user's tableau", "`Rk4`", times[1], times[0]);
    let (against, seconds) = &fastest[usize::from(fastest[1].1 < fastest[0].1)];
    report.headline("one run of SICA by RK4", against, seconds / times[0]);
}
