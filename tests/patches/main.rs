//! `Patches` against the two-patch models, its own equations, and bad input.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/flow_by_flow.rs"]
mod flow_by_flow;

use approx::assert_relative_eq;
use epiode::compartmental::flows_of;
use epiode::compartmental::{Schedule, Scheduled};
use epiode::methods::Auto;
use epiode::models::{Incidence, Patches, TwoPatch, TwoPatchMassAction};
use epiode::{Error, Ivp, Model, OdeSystem};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{number, seeded};
use crate::flow_by_flow::FlowByFlow;

fn rates(system: &impl OdeSystem, y: &[f64]) -> Vec<f64> {
    let mut dydt = vec![f64::NAN; y.len()];
    system.rhs(0.0, y, &mut dydt);
    dydt
}

fn jacobian(system: &impl OdeSystem, y: &[f64]) -> Vec<f64> {
    let mut matrix = vec![0.0; y.len() * y.len()];
    assert!(system.jacobian(0.0, y, &mut matrix));
    matrix
}

fn apart(count: usize) -> Patches {
    Patches::new(Incidence::Standard, vec![0.3; count], 0.1, 0.2).unwrap()
}

fn two_towns(incidence: Incidence) -> Patches {
    let paper = TwoPatch::default();
    let m = paper.migration_rate().unwrap();
    let towns = Patches::new(incidence, [paper.beta1, paper.beta2], paper.gamma, paper.delta);
    towns.unwrap().with_migration(&[[0.0, m], [m, 0.0]]).unwrap()
}

fn assert_same_model(ours: &Patches, paper: &impl Model) {
    let y = TwoPatch::INITIAL;
    assert_eq!(ours.compartment_names(), paper.compartment_names());
    assert!((0..6).all(|index| ours.is_infected(index) == paper.is_infected(index)));
    assert_relative_eq!(rates(ours, &y)[..], rates(paper, &y)[..], max_relative = 1e-12);
    assert_relative_eq!(jacobian(ours, &y)[..], jacobian(paper, &y)[..], max_relative = 1e-12);
}

#[test]
fn two_patches_without_births_are_the_papers_model() {
    assert_same_model(&two_towns(Incidence::Standard), &TwoPatch::default());
    assert_same_model(&two_towns(Incidence::MassAction), &TwoPatchMassAction::default());
}

/// The states after ten years are from SciPy.
#[test]
fn two_patches_follow_the_papers_course() {
    let standard = [2870670.570, 33651.644, 74786.182, 3067513.463, 40678.166, 85354.288];
    let mass_action = [0.0, 852542.13, 1917296.04, 0.0, 913877.15, 2055773.56];
    for (incidence, expected) in
        [(Incidence::Standard, standard), (Incidence::MassAction, mass_action)]
    {
        let model = two_towns(incidence);
        let end = Ivp::new(&model, (0.0, 10.0), TwoPatch::INITIAL).final_state(Auto.adaptive());
        assert_relative_eq!(end.unwrap()[..], expected[..], epsilon = 0.02);
    }
}

#[test]
fn an_empty_patch_has_no_infections() {
    let model = apart(2).with_routes([(0, 1, 0.5)]).unwrap();
    let y = [8.0, 2.0, 0.0, 0.0, 0.0, 0.0];
    assert_eq!(rates(&model, &y)[3..], [4.0, 1.0, 0.0]);
    assert!(jacobian(&model, &y).iter().all(|slope| slope.is_finite()));
}

#[test]
fn only_non_zero_rates_between_patches_become_flows() {
    let matrix = [[-0.1, 0.1, 0.0], [0.0, 0.0, 0.0], [0.2, 0.0, 7.0]];
    let model = apart(3).with_migration(&matrix).unwrap();
    assert_eq!(flows_of(&model).len(), flows_of(&apart(3)).len() + 2 * 3);
    assert_eq!(model, apart(3).with_routes([(2, 0, 0.2), (0, 1, 0.1)]).unwrap());
    assert!(model.shares_flows_with(&model.clone().with_parameter("beta3", 1.0).unwrap()));
    assert!(!model.shares_flows_with(&apart(3)) && !apart(2).shares_flows_with(&apart(3)));
}

#[test]
fn bad_input_names_its_argument() {
    let argument = |outcome: epiode::Result<Patches>| match outcome.unwrap_err() {
        Error::InvalidArgument { argument, .. } | Error::WrongLength { argument, .. } => argument,
        other => panic!("{other}"),
    };
    assert_eq!(
        argument(Patches::new(Incidence::Standard, [0.0; 0], 1.0, 1.0)),
        "the number of patches"
    );
    assert_eq!(argument(Patches::new(Incidence::Standard, [-1.0], 1.0, 1.0)), "beta");
    assert_eq!(argument(apart(2).with_births([1.0])), "recruitment");
    assert_eq!(argument(apart(1).with_deaths([f64::NAN])), "mu");
    assert_eq!(argument(apart(2).with_migration(&[[0.0; 2]])), "the migration matrix");
    assert_eq!(argument(apart(1).with_migration(&[[0.0; 2]])), "a row of the migration matrix");
    assert_eq!(argument(apart(2).with_routes([(0, 2, 1.0)])), "a route's patch");
    assert_eq!(argument(apart(2).with_routes([(0, 1, -1.0)])), "a migration rate");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn rates_and_flows_both_follow_the_equations(
        // Few patches are summed one by one, and many in vectors.
        count in prop_oneof![1..7_usize, 14..21_usize],
        own in vec(vec(0.0..1.0, 20), 3),
        matrix in vec(vec(prop_oneof![Just(0.0), 0.0..1.0], 20), 20),
        people in vec(0.1..10.0, 60),
        (gamma, delta, mobility) in (0.0..1.0, 0.0..1.0, 0.0..2.0),
        standard: bool,
    ) {
        let [beta, births, mu] = [0, 1, 2].map(|which| &own[which][..count]);
        let m: Vec<&[f64]> = matrix[..count].iter().map(|row| &row[..count]).collect();
        let incidence = if standard { Incidence::Standard } else { Incidence::MassAction };
        let model = Patches::new(incidence, beta, gamma, delta)?.with_migration(&m)?;
        let model = model.with_births(births)?.with_deaths(mu)?;
        let model = model.with_parameter("mobility", mobility)?;

        let y = &people[..3 * count];
        let mut expected = Vec::new();
        for j in 0..count {
            let (s, i, a) = (y[3 * j], y[3 * j + 1], y[3 * j + 2]);
            let force = beta[j] * i / if standard { s + i + a } else { 1.0 };
            let local = [births[j] - force * s, force * s - gamma * i, gamma * i - delta * a];
            for (class, local) in local.into_iter().enumerate() {
                let x = |patch: usize| y[3 * patch + class];
                let moved: f64 = (0..count).map(|k| m[k][j] * x(k) - m[j][k] * x(j)).sum();
                expected.push(local - mu[j] * x(j) + mobility * moved);
            }
        }
        assert_relative_eq!(rates(&model, y)[..], expected[..], epsilon = 1e-12);
        let mut scheduled = Scheduled::new(model.clone());
        for (name, value) in [("mobility", mobility), ("mu1", mu[0])] {
            let other = scheduled.with_parameter(name, 7.0)?;
            scheduled = other.with(name, Schedule::steps([(-1.0, value)])?)?;
        }
        assert_relative_eq!(rates(&scheduled, y)[..], expected[..], epsilon = 1e-12);
        assert_relative_eq!(rates(&FlowByFlow(model), y)[..], expected[..], epsilon = 1e-12);
    }

    #[test]
    fn any_numbers_give_a_valid_model_or_an_error(
        x in vec(number(0.0..1.0), 6),
        (from, to) in (0..3_usize, 0..3_usize),
    ) {
        let model = Patches::new(Incidence::Standard, [x[0], 1.0], x[1], x[2])
            .and_then(|model| model.with_routes([(from, to, x[3])]))
            .and_then(|model| model.with_births([0.0, x[4]])?.with_deaths([x[5], 0.0]));
        if let Ok(model) = model {
            prop_assert!(model.check().is_ok());
            prop_assert!(rates(&model, &[0.25; 6]).iter().all(|rate| !rate.is_nan()));
        }
    }
}
