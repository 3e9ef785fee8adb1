//! Other crates' vectors, matrices and formats give what the plain ones do.
#![cfg(all(feature = "nalgebra", feature = "ndarray", feature = "serde"))]

use std::error::Error;
use std::fmt::Debug;

use epiode::State;
use epiode::interop::AsState;
use epiode::models::{Incidence, Patches, Sia, SiaFixedTotal, Siat, Sica, SicaCounts, Sir};
use epiode::models::{TwoPatch, TwoPatchMassAction};
use epiode::prelude::*;
use nalgebra::{DMatrix, DVector, Matrix2, Vector3};
use ndarray::{array, s};
use serde::Serialize;
use serde::de::DeserializeOwned;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The end of a stiff solve, and then of a run in an ensemble.
fn ends(start: impl State<Real = f64>) -> Result<Vec<f64>> {
    let (model, span) = (Sir::default(), (0.0, 40.0));
    let alone = Ivp::new(&model, span, start.clone()).final_state(Rodas5P.adaptive())?;
    let runs = Ensemble::new(0..9, span, |_| (model, start.clone()));
    Ok([alone.as_ref(), runs.final_states(Rk4.fixed(0.1)).remove(8)?.as_ref()].concat())
}

#[test]
fn vectors_are_states() -> Result {
    let scipy = [287.52426517428, 297.32656103689, 415.14917378883].repeat(2);
    let backwards = array![0.0, 7.0, 1.0, 7.0, 999.0].slice_move(s![..;-2]);
    for found in [
        ends(AsState::from(DVector::from_vec(vec![999.0, 1.0, 0.0])))?,
        ends(AsState::from(Vector3::new(999.0, 1.0, 0.0)))?,
        ends(AsState::from(backwards))?,
    ] {
        approx::assert_relative_eq!(found[..], scipy[..], max_relative = 1e-7);
    }
    Ok(())
}

#[test]
fn a_solution_has_a_row_for_each_time() -> Result {
    let drift = |_t: f64, _y: &[f64], dydt: &mut [f64]| dydt.copy_from_slice(&[1.0, 2.0]);
    let solution =
        Ivp::new(&drift, (0.0, 2.0), [0.0, 10.0]).solve(epiode::methods::Euler.fixed(1.0))?;
    assert_eq!(solution.to_ndarray(), array![[0.0, 10.0], [1.0, 12.0], [2.0, 14.0]]);
    assert_eq!(
        solution.to_nalgebra(),
        DMatrix::from_row_slice(3, 2, &[0.0, 10.0, 1.0, 12.0, 2.0, 14.0])
    );
    Ok(())
}

#[test]
fn matrices_are_read_by_rows_however_they_are_stored() -> Result {
    let towns = || Strata::new("town", ["a", "b"]);
    let join = |towns| Stratified::new(Sir::default()).by(towns);
    let expected = join(towns().migration("m", [[0.0, 1.0], [2.0, 0.0]]))?;
    let (by_columns, dynamic) =
        (array![[0.0, 2.0], [1.0, 0.0]], DMatrix::from_row_slice(2, 2, &[0.0, 1.0, 2.0, 0.0]));
    assert_eq!(join(towns().migration("m", by_columns.t()))?, expected);
    assert_ne!(join(towns().migration("m", &by_columns))?, expected);
    assert_eq!(join(towns().migration("m", &dynamic))?, expected);
    assert_eq!(join(towns().migration("m", Matrix2::new(0.0, 1.0, 2.0, 0.0)))?, expected);
    assert!(join(towns().migration("m", DMatrix::from_element(2, 3, 1.0))).is_err());
    assert!(join(towns().migration("m", array![[0.0, -1.0], [2.0, 0.0]])).is_err());
    Ok(())
}

fn round_trip<M: Model + Serialize + DeserializeOwned + PartialEq + Debug>(mut model: M) -> Result {
    (0..model.parameter_count()).for_each(|index| model.set_parameter(index, 0.1 + index as f64));
    let text = toml::to_string(&model)?;
    assert_eq!(toml::from_str::<M>(&text)?, model);
    let error = toml::from_str::<M>(&format!("betta = 1.0\n{text}")).unwrap_err();
    assert!(error.to_string().contains("unknown field `betta`"), "{error}");
    Ok(())
}

#[test]
fn every_model_is_stored_whole() -> Result {
    round_trip(Sir::default())?;
    round_trip(Sia::default())?;
    round_trip(SiaFixedTotal::default())?;
    round_trip(Siat::default())?;
    round_trip(Sica::default())?;
    round_trip(SicaCounts::default())?;
    round_trip(TwoPatch::default())?;
    round_trip(TwoPatchMassAction::default())?;
    let patches = Patches::new(Incidence::MassAction, [0.0; 3], 0.0, 0.0)?;
    round_trip(patches.with_routes([(2, 0, 0.5), (0, 1, 0.25)])?)?;
    assert_eq!(toml::from_str::<Sir>("beta = 2")?, Sir { beta: 2.0, ..Sir::default() });
    Ok(())
}

#[test]
fn the_manuals_patches_are_read_and_checked() -> Result {
    let page = include_str!("../../docs/other-crates.md");
    let text = page.split("```toml").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let expected = Patches::new(Incidence::Standard, [0.4, 0.1], 0.125, 0.3)?
        .with_migration(&[[0.0, 0.01], [0.1, 0.0]])?
        .with_births([2000.0, 200.0])?
        .with_deaths([0.02; 2])?;
    assert_eq!(toml::from_str::<Patches>(text)?, expected);
    for (right, wrong, cause) in [
        ("[1, 0, 0.1]", "[2, 0, 0.1]", "a route's patch"),
        ("[0.02, 0.02]", "[0.02]", "mu"),
        ("mobility = 1.0", "mobility = nan", "mobility"),
    ] {
        let error = toml::from_str::<Patches>(&text.replace(right, wrong)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    Ok(())
}
