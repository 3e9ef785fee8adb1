//! The derived results against those worked by hand for the papers' models, at random parameters.

use epiode::Model;
use epiode::analysis::{self, equilibrium_elasticities};
use epiode::compartmental::Elasticities;
use epiode::models::{Sia, SiaFixedTotal, Siat, Sica, Sir, TwoPatch, TwoPatchMassAction};
use proptest::prelude::*;

use crate::{assert_close, seeded};

/// The default with each parameter multiplied by up to 20 either way.
fn random<M: Model + Default + std::fmt::Debug>() -> impl Strategy<Value = M> {
    prop::collection::vec(-3.0..3.0f64, M::default().parameter_count()).prop_map(|logs| {
        let mut model = M::default();
        for (index, log) in logs.into_iter().enumerate() {
            model.set_parameter(index, model.parameter(index) * log.exp());
        }
        model
    })
}

fn check_r0(model: &impl Model, state: &[f64], r0: f64, free: &[f64]) {
    assert_close(&[analysis::r0(model, state).unwrap()], &[r0], 1e-11);
    let found = analysis::disease_free_equilibrium(model, state).unwrap();
    assert_close(found.state(), free, 1e-12);
    assert_eq!(found.is_stable(), r0 < 1.0);
}

fn check_elasticities(model: &impl Model, state: &[f64], expected: &Elasticities) {
    let found = analysis::r0_elasticities(model, state).unwrap();
    assert_eq!(found.iter().len(), expected.iter().len());
    for (name, value) in found.iter() {
        assert!(
            (value - expected[name]).abs() < 1e-10,
            "{name}: {value} is not {}",
            expected[name]
        );
    }
}

/// The equilibrium itself, and its elasticities against differences of the closed form.
fn check_endemic<M: Model, const N: usize>(
    model: &M,
    state: &[f64; N],
    closed_form: impl Fn(&M) -> epiode::Result<Option<[f64; N]>>,
) {
    let found = analysis::endemic_equilibria(model, state).unwrap();
    let Some(expected) = closed_form(model).unwrap() else { return assert_eq!(found, []) };
    assert_eq!(found.len(), 1, "{found:?}");
    assert_close(found[0].state(), &expected, 1e-9);
    assert!(found[0].is_stable(), "{found:?}");

    let elasticities = equilibrium_elasticities(model, &found[0], &found[0].names()[1]).unwrap();
    for (index, (name, value)) in elasticities.iter().enumerate() {
        let [up, down] = [1e-6f64, -1e-6].map(|log| {
            let moved = model.clone().with_parameter(name, model.parameter(index) * log.exp());
            closed_form(&moved.unwrap()).unwrap().unwrap()[1].ln()
        });
        assert!((value - (up - down) / 2e-6).abs() < 1e-6 * (1.0 + value.abs()), "{name}");
    }
}

macro_rules! check_all {
    ($model:ident, $state:expr, $free:expr) => {
        check_r0(&$model, &$state, $model.r0()?, &$free);
        check_elasticities(&$model, &$state, &$model.r0_elasticities()?);
    };
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn sica(model in random::<Sica>()) {
        check_all!(model, Sica::INITIAL, model.disease_free_equilibrium());
        check_endemic(&model, &Sica::INITIAL, Sica::endemic_equilibrium);
    }

    #[test]
    fn siat(model in random::<Siat>(), u in 0.0..0.99) {
        let model = Siat { u, ..model };
        check_all!(model, Siat::INITIAL, model.disease_free_equilibrium()?);
        check_endemic(&model, &Siat::INITIAL, Siat::endemic_equilibrium);
    }

    #[test]
    fn sia(model in random::<Sia>()) {
        check_all!(model, Sia::INITIAL, model.disease_free_equilibrium()?);
        check_endemic(&model, &Sia::INITIAL, Sia::endemic_equilibrium);
    }

    #[test]
    fn sia_with_a_fixed_total(model in random::<SiaFixedTotal>(), log_total in 0.0..12.0f64) {
        let model = SiaFixedTotal { total: log_total.exp(), ..model };
        check_all!(model, Sia::INITIAL, model.disease_free_equilibrium()?);
        check_endemic(&model, &Sia::INITIAL, SiaFixedTotal::endemic_equilibrium);
    }

    #[test]
    fn sir(model in random::<Sir>()) {
        check_all!(model, Sir::INITIAL, model.disease_free_equilibrium(1000.0)?);
    }

    #[test]
    fn two_patches(model in random::<TwoPatch>(), dense in random::<TwoPatchMassAction>()) {
        let (state, total) = (TwoPatch::INITIAL, TwoPatch::INITIAL.iter().sum());
        let free = model.disease_free_equilibrium(total)?;
        check_all!(model, state, free);
        check_r0(&dense, &state, dense.r0([0.5 * total; 2])?, &free);
        prop_assert_eq!(analysis::endemic_equilibria(&model, &state)?, []);
    }
}
