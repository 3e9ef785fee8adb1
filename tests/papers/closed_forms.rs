//! The formulas derived by hand, against the declared flows and against each other.

use epiode::compartmental::Elasticities;
use epiode::compartmental::Model;
use epiode::models::*;
use epiode::{Error, Result};
use proptest::prelude::*;

use crate::{any_number, seeded};

/// The default model, with `change(parameter, number)` in place of each parameter.
fn varied<M: Model + Default>(numbers: &[f64], change: fn(f64, f64) -> f64) -> M {
    let mut model = M::default();
    for (index, &number) in numbers.iter().enumerate().take(model.parameter_count()) {
        model.set_parameter(index, change(model.parameter(index), number));
    }
    model
}

fn scaled<M: Model + Default>(exponents: &[f64]) -> M {
    varied(exponents, |value, exponent| value * exponent.exp())
}

fn arbitrary<M: Model + Default>(values: &[f64]) -> M {
    varied(values, |_, value| value)
}

#[track_caller]
fn assert_steady(model: &impl Model, state: &[f64]) {
    let mut slopes = vec![0.0; state.len()];
    model.rhs(0.0, state, &mut slopes);
    let total: f64 = state.iter().sum();
    assert!(state.iter().all(|&value| value >= 0.0), "{state:?}");
    assert!(slopes.iter().all(|slope| slope.abs() <= 1e-12 * total), "{slopes:?} at {state:?}");
}

#[track_caller]
fn assert_endemic<const N: usize>(model: &impl Model, r0: f64, endemic: Option<[f64; N]>) {
    assert_eq!(endemic.is_some(), r0 > 1.0);
    if let Some(state) = endemic {
        assert!(state[1] > 0.0);
        assert_steady(model, &state);
    }
}

#[track_caller]
fn assert_elasticities_match_differences<M: Model>(
    model: M,
    r0: fn(&M) -> Result<f64>,
    elasticities: fn(&M) -> Result<Elasticities>,
) {
    let by_name = elasticities(&model).unwrap();
    assert_eq!(by_name.iter().len(), model.parameter_count());
    for index in 0..model.parameter_count() {
        let log_r0 = |shift: f64| {
            let mut shifted = model.clone();
            shifted.set_parameter(index, model.parameter(index) * shift.exp());
            r0(&shifted).unwrap().ln()
        };
        let (name, difference) = (&model.parameter_names()[index], log_r0(1e-5) - log_r0(-1e-5));
        assert!((by_name[name] - difference / 2e-5).abs() < 1e-7, "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn equilibria_are_steady(exponents in prop::array::uniform10(-2.5..2.5), u in 0.0..0.9) {
        let sica: Sica = scaled(&exponents);
        assert_steady(&sica, &sica.disease_free_equilibrium());
        assert_endemic(&sica, sica.r0()?, sica.endemic_equilibrium()?);

        let siat = Siat { u, ..scaled(&exponents) };
        assert_steady(&siat, &siat.disease_free_equilibrium()?);
        assert_endemic(&siat, siat.r0()?, siat.endemic_equilibrium()?);

        let sia: Sia = scaled(&exponents);
        assert_steady(&sia, &sia.disease_free_equilibrium()?);
        assert_endemic(&sia, sia.r0()?, sia.endemic_equilibrium()?);

        let fixed: SiaFixedTotal = scaled(&exponents);
        assert_steady(&fixed, &fixed.disease_free_equilibrium()?);
        assert_endemic(&fixed, fixed.r0()?, fixed.endemic_equilibrium()?);

        let (sir, patches): (Sir, TwoPatch) = (scaled(&exponents), scaled(&exponents));
        assert_steady(&sir, &sir.disease_free_equilibrium(763.0)?);
        assert_steady(&patches, &patches.disease_free_equilibrium(6e6)?);
    }

    #[test]
    fn elasticities_match_differences(e in prop::array::uniform10(-2.5..2.5), u in 0.0..0.9) {
        let siat = Siat { u, ..scaled(&e) };
        assert_elasticities_match_differences(siat, Siat::r0, Siat::r0_elasticities);
        assert_elasticities_match_differences(scaled(&e), Sica::r0, Sica::r0_elasticities);
        assert_elasticities_match_differences(scaled(&e), Sir::r0, Sir::r0_elasticities);
        assert_elasticities_match_differences(scaled(&e), Sia::r0, Sia::r0_elasticities);
        assert_elasticities_match_differences(scaled(&e), TwoPatch::r0, TwoPatch::r0_elasticities);
        let fixed = scaled(&e);
        assert_elasticities_match_differences(fixed, SiaFixedTotal::r0, SiaFixedTotal::r0_elasticities);
    }

    #[test]
    fn any_numbers_give_an_error_or_a_finite_result(p in prop::array::uniform10(any_number())) {
        let (sica, siat, sir): (Sica, Siat, Sir) = (arbitrary(&p), arbitrary(&p), arbitrary(&p));
        let (sia, fixed): (Sia, SiaFixedTotal) = (arbitrary(&p), arbitrary(&p));
        let patches: TwoPatch = arbitrary(&p);
        let numbers = [
            sica.r0(), siat.r0(), sir.r0(), sia.r0(), fixed.r0(), patches.r0(),
            arbitrary::<SicaCounts>(&p).r0(), arbitrary::<TwoPatchMassAction>(&p).r0([p[8], p[9]]),
            patches.migration_rate(), monod(p[0], p[1], p[2]),
        ];
        let elasticities = [
            sica.r0_elasticities(), siat.r0_elasticities(), sir.r0_elasticities(),
            sia.r0_elasticities(), fixed.r0_elasticities(), patches.r0_elasticities(),
        ];
        let four = [
            sica.endemic_equilibrium(), siat.endemic_equilibrium(),
            siat.disease_free_equilibrium().map(Some),
        ];
        let three = [
            sia.endemic_equilibrium(), fixed.endemic_equilibrium(),
            fixed.disease_free_equilibrium().map(Some), sir.disease_free_equilibrium(p[9]).map(Some),
        ];
        let mut all = numbers.into_iter().flatten()
            .chain(elasticities.iter().flatten().flat_map(Elasticities::iter).map(|entry| entry.1))
            .chain(four.into_iter().flatten().flatten().flatten())
            .chain(three.into_iter().flatten().flatten().flatten())
            .chain(patches.infections_per_case().into_iter().flatten())
            .chain(patches.disease_free_equilibrium(p[9]).into_iter().flatten());
        prop_assert!(all.all(f64::is_finite));
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let negative = Siat { k2: -0.1, ..Siat::default() }.r0();
    assert!(matches!(negative, Err(Error::InvalidParameter { name, .. }) if name == "k2"));
    let tie = TwoPatch { beta1: 0.1, beta2: 0.1, m_max: 0.0, ..TwoPatch::default() };
    for (error, cause) in [
        (Sir { gamma: 0.0, ..Sir::default() }.r0().unwrap_err(), "gamma is 0,"),
        (Siat { u: 1.5, ..Siat::default() }.r0().unwrap_err(), "u is 1.5"),
        (Sir { beta: 0.0, ..Sir::default() }.r0_elasticities().unwrap_err(), "R0 is 0,"),
        (tie.r0_elasticities().unwrap_err(), "without migration"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
