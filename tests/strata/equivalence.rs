//! A stratified model is the model that one would write out in full.

use approx::assert_relative_eq;
use epiode::compartmental::{Schedule, Scheduled, flows_of};
use epiode::models::{Sica, TwoPatch};
use epiode::strata::{Strata, Stratified, Weights};
use epiode::{Model, OdeSystem};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::age_model::by_hand::ByHand;
use crate::age_model::{age_model, age_start};
use crate::common::seeded;
use crate::flow_by_flow::FlowByFlow;
use crate::{CONTACTS, Seir, ages, campaign, slopes, solve};

epiode::model! {
    struct Town {
        parameters { beta = 0.0, gamma = 0.0, delta = 0.0 }
        compartments { S, I, A }
        infected { I, A }
        flows {
            S -> I: beta * S * I / (S + I + A);
            I -> A: gamma * I;
            A -> _: delta * A;
        }
    }
}

epiode::model! {
    /// It has births, a rate that varies in time, and a `mix` that depends on another.
    struct Open {
        parameters { beta = 0.5, fertility = 0.1, gamma = 0.3 }
        compartments { S, I }
        infected { I }
        time { t }
        flows {
            mix people = S + I;
            mix met = I / people;
            _ -> S: fertility * (S + I);
            S -> I: beta * (2.0 + t.cos()) * met * S;
            I -> _: gamma * I;
        }
    }
}

fn jacobian(system: &dyn OdeSystem, y: &[f64]) -> Vec<f64> {
    let mut matrix = vec![0.0; y.len() * y.len()];
    assert!(system.jacobian(0.0, y, &mut matrix));
    matrix
}

pub fn numbered(axis: &str, count: usize) -> Strata {
    Strata::new(axis, (0..count).map(|k| format!("{axis}{k}")))
}

/// A matrix that is mostly zeros, or mostly not.
pub fn matrix(size: usize) -> impl Strategy<Value = Vec<Vec<f64>>> {
    prop_oneof![Just(1), Just(40)].prop_flat_map(move |zeros| {
        vec(vec(prop_oneof![zeros => Just(0.0), 5 => 0.0..1.0], size), size)
    })
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn one_stratum_is_the_base_model(values in vec(0.0..2.0, 9), y in vec(0.01..1.0, 4)) {
        let mut base = Sica::default();
        (0..base.parameter_count()).for_each(|index| base.set_parameter(index, values[index]));
        let alone = Stratified::new(base);
        prop_assert_eq!(alone.compartment_names(), base.compartment_names());
        for model in [alone.clone().by(Strata::new("group", ["all"]))?, alone] {
            prop_assert_eq!(flows_of(&model), flows_of(&base));
            prop_assert_eq!(model.parameter_names(), base.parameter_names());
            let expected = slopes(&base, 0.0, &y);
            assert_relative_eq!(slopes(&model, 0.0, &y)[..], expected[..], epsilon = 1e-13);
            assert_relative_eq!(jacobian(&model, &y)[..], jacobian(&base, &y)[..], epsilon = 1e-13);
        }
    }

    #[test]
    fn two_patches_are_the_two_patch_model(x in vec(0.01..1.0, 5), y in vec(0.1..10.0, 6)) {
        let [beta1, beta2, gamma, delta, m_max] = x[..] else { unreachable!() };
        let paper = TwoPatch { beta1, beta2, gamma, delta, m_max, ..TwoPatch::default() };
        let m = paper.migration_rate()?;
        let towns = numbered("town", 2).values("beta", [beta1, beta2]);
        let model = Stratified::new(Town { beta: 0.0, gamma, delta })
            .by(towns.migration("mobility", [[0.0, m], [m, 0.0]]))?;

        let theirs = [0, 3, 1, 4, 2, 5];
        let own = theirs.map(|index| y[index]);
        let (rates, matrix) = (slopes(&paper, 0.0, &y), jacobian(&paper, &y));
        let expected = theirs.map(|i| rates[i]);
        assert_relative_eq!(slopes(&model, 0.0, &own)[..], expected[..], epsilon = 1e-13);
        let expected = theirs.map(|i| theirs.map(|j| matrix[6 * i + j]));
        assert_relative_eq!(jacobian(&model, &own)[..], expected.as_flattened(), epsilon = 1e-13);
    }

    /// The sizes cover every width of vector, and what is left over after the last full one.
    #[test]
    fn two_axes_follow_their_equations(
        (home, school, travel, visits) in (1..20_usize, 1..6_usize)
            .prop_flat_map(|(a, p)| (matrix(a), matrix(a), matrix(p), matrix(p))),
        numbers in vec(vec(0.1..2.0, 20), 4),
        people in vec(0.1..10.0, 200),
        (t, open) in (0.0..9.0, 0.0..1.0),
    ) {
        let (ages, places) = (home.len(), travel.len());
        let [widths, beta, keenness] = [0, 1, 2].map(|k| &numbers[k][..ages]);
        let crowding = &numbers[3][..places];
        let place = numbered("place", places)
            .migration("mobility", &travel)
            .mixing("met", &visits)
            .pooling(["people"])
            .factors("beta", crowding);
        let age = numbered("age", ages)
            .mixing("met", &home)
            .setting("met", "school", &school)
            .values("beta", beta)
            .factors("mobility", keenness)
            .ageing(widths)
            .births("S");
        let model = Stratified::new(Open::default()).by(place)?.by(age)?;

        let y = &people[..2 * ages * places];
        let at = |c: usize, p: usize, a: usize| (c * places + p) * ages + a;
        let size = |p, a| y[at(0, p, a)] + y[at(1, p, a)];
        let mut expected = vec![0.0; y.len()];
        for (p, a) in (0..places).flat_map(|p| (0..ages).map(move |a| (p, a))) {
            let mut met = 0.0;
            for (q, b) in (0..places).flat_map(|q| (0..ages).map(move |b| (q, b))) {
                let prevalence = y[at(1, q, b)] / (0..places).map(|r| size(r, b)).sum::<f64>();
                met += visits[p][q] * (home[a][b] + open * school[a][b]) * prevalence;
            }
            let infections = beta[a] * crowding[p] * (2.0 + f64::cos(t)) * met * y[at(0, p, a)];
            expected[at(0, p, 0)] += 0.1 * size(p, a);
            expected[at(0, p, a)] -= infections;
            expected[at(1, p, a)] += infections - 0.3 * y[at(1, p, a)];
            for c in 0..2 {

                expected[at(c, p, a)] -= y[at(c, p, a)] / widths[a];
                if a + 1 < ages { expected[at(c, p, a + 1)] += y[at(c, p, a)] / widths[a]; }
                for q in 0..places {
                    expected[at(c, p, a)] -= keenness[a] * travel[p][q] * y[at(c, p, a)];
                    expected[at(c, q, a)] += keenness[a] * travel[p][q] * y[at(c, p, a)];
                }
            }
        }

        // The first call leaves tables for other parameters behind.
        slopes(&model, t, y);
        let closure = Schedule::steps([(-1.0, open)])?;
        let scheduled = Scheduled::new(model.clone()).with("school", closure)?;
        let model = model.with_parameter("school", open)?;
        for system in [&scheduled as &dyn OdeSystem, &model, &FlowByFlow(model.clone())] {
            assert_relative_eq!(slopes(system, t, y)[..], expected[..], epsilon = 1e-10);
        }
    }
}

#[test]
fn the_age_model_is_the_one_written_by_hand() {
    let (model, by_hand) = (age_model(), ByHand::new());
    let start = age_start(&model);
    assert_eq!(model.compartment_names(), by_hand.compartment_names());
    assert_relative_eq!(start[..], ByHand::start()[..], max_relative = 1e-14);
    let [ours, theirs] = [&model as &dyn OdeSystem, &by_hand].map(|m| solve(m, 100.0, &start));
    assert_relative_eq!(ours.final_state()[..], theirs.final_state()[..], max_relative = 1e-8);
}

#[test]
fn every_parameter_reaches_the_right_hand_side_when_it_changes() {
    let (model, y) = (campaign().0, (1..=24).map(f64::from).collect::<Vec<_>>());
    for name in model.parameter_names().iter() {
        let before = slopes(&model, 0.0, &y);
        let changed = model.clone().with_parameter(name, 0.77).unwrap();
        let after = slopes(&changed, 0.0, &y);
        assert_ne!(before, after, "{name}");
        // A model that owns its values is changed in place.
        assert_eq!(slopes(&changed, 0.0, &y), after);
        let changed = changed.with_parameter(name, 0.5).unwrap();
        let (before, after) = (after, slopes(&changed, 0.0, &y));
        assert_ne!(before, after, "{name}");
        assert_relative_eq!(after[..], slopes(&FlowByFlow(changed), 0.0, &y)[..], epsilon = 1e-12);
    }
}

#[test]
fn a_schedule_acts_the_same_inside_and_outside() -> epiode::Result<()> {
    let lockdown = Schedule::steps([(20.0, 0.25), (60.0, 1.0)])?.relative();
    let age = ages().mixing("met", CONTACTS).factors("beta", [1.0, 2.0, 3.0]);
    let plain = Stratified::new(Seir::default()).by(age.clone())?;
    let start = plain.populate("S", [1e3, 2e3, 1e3], [("I", 4.0)])?;
    let outside = Scheduled::new(plain.clone()).with("beta", lockdown.clone())?;
    let inside =
        Stratified::new(Scheduled::new(Seir::default()).with("beta", lockdown)?).by(age)?;
    assert_eq!(inside.breakpoints(), [20.0, 60.0]);
    let systems = [&outside as &dyn OdeSystem, &inside, &plain];
    let [outside, inside, plain] = systems.map(|model| solve(model, 70.0, &start));
    assert_relative_eq!(outside.final_state()[..], inside.final_state()[..], max_relative = 1e-9);
    assert!(inside.final_state()[0] > 2.0 * plain.final_state()[0]);
    Ok(())
}

#[test]
fn a_stratified_model_can_be_split_again() -> epiode::Result<()> {
    let by_age = Stratified::new(Seir::default()).by(ages().mixing("met", CONTACTS))?;
    let vaccine = Strata::new("vaccine", ["no", "yes"]).pooling(["ill", "people"]).transfer(
        "uptake",
        "S[elder,no]",
        "[yes]",
        0.1,
    );
    let (flat, nested) =
        (by_age.clone().by(vaccine.clone())?, Stratified::new(by_age).by(vaccine)?);
    assert_eq!(flat.compartment_names(), nested.compartment_names());
    let y: Vec<_> = (1..=24).map(f64::from).collect();
    assert_relative_eq!(slopes(&flat, 0.0, &y)[..], slopes(&nested, 0.0, &y)[..], epsilon = 1e-13);
    Ok(())
}

#[test]
fn a_changed_parameter_survives_another_axis() -> epiode::Result<()> {
    let model = campaign().0.with_parameter("gamma[elder]", 0.5)?.by(numbered("town", 2).apart())?;
    let names = model.parameter_names();
    let expected = "beta beta[no] beta[yes] sigma gamma[child] gamma[adult] gamma[elder] uptake";
    assert!(names.iter().eq(expected.split(' ')));
    assert_eq!(model.parameter(6), 0.5);
    Ok(())
}

#[test]
fn runs_share_lanes_only_if_their_flows_are_the_same() -> epiode::Result<()> {
    let build = |gamma: f64, contact: f64| {
        let contacts = Weights::sparse(3, [(0, 1, contact)])?;
        Stratified::new(Seir::default())
            .by(ages().mixing("met", contacts).values("gamma", [gamma; 3]))
    };
    assert!(build(0.1, 1.0)?.shares_flows_with(&build(0.2, 1.0)?));
    assert!(!build(0.1, 1.0)?.shares_flows_with(&build(0.1, 2.0)?));
    Ok(())
}
