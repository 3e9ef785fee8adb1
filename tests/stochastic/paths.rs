//! The questions that one path answers.

use epiode::compartmental::Along;
use epiode::models::Sir;
use epiode::stochastic::{EulerMultinomial, Gillespie};

use crate::*;

#[test]
fn an_exact_path_moves_one_person_at_a_time() -> Result<()> {
    let sir = Sir::default();
    let path = Gillespie.seed(1).path(&sir, (5.0, 500.0), [90.0, 10.0, 0.0])?;
    let (times, states) = (path.times(), path.states());
    assert!(times.is_sorted_by(|a, b| a < b) && times[0] == 5.0 && path.final_time() == 500.0);
    for pair in states[..states.len() - 1].windows(2) {
        let change = [0, 1, 2].map(|k| pair[1][k] - pair[0][k]);
        assert!(change == [-1.0, 1.0, 0.0] || change == [0.0, -1.0, 1.0]);
    }
    assert_eq!((path.at(times[3])?, path.at(times[3].next_down())?), (states[3], states[2]));
    assert_eq!(path.extinction_time("I")?, Some(times[times.len() - 2]));
    assert_eq!(path.extinction_time(["I", "R"])?, None);
    let half = path.crossing("R", 50.0)?.unwrap();
    assert_eq!((path.at(half.next_down())?[2], path.at(half)?[2]), (49.0, 50.0));

    let cases = path.amounts(&sir, &Along::new_infections(), [5.0, times[9], 500.0])?;
    assert_eq!(cases, [90.0 - states[9][0], states[9][0] - path.final_state()[0]]);
    assert!(
        path.at(4.0).is_err() && path.peak("Z").is_err() && path.crossing(0, f64::NAN).is_err()
    );
    assert!(path.amount(&BirthAndDeath::default(), &Along::inflow("X")).is_err());
    Ok(())
}

#[test]
fn a_time_between_steps_has_the_state_of_the_last_one() -> Result<()> {
    let (model, steps) =
        (BirthAndDeath { arrival: 1e3, ..Default::default() }, EulerMultinomial.fixed(0.1).seed(1));
    let path = steps.path(&model, (0.0, 0.45), [0.0])?;
    assert_eq!(path.times(), [0.0, 0.1, 0.2, 3.0 * 0.1, 0.4, 0.45]);
    // 3 × 0.1 is just past 0.3.
    let states = all(repeat(1, model, 0.45, [0.0]).trajectories(steps, [0.29, 0.3, 0.45]));
    assert_eq!(states[0], [2, 3, 5].map(|row| path.states()[row]));
    assert_eq!(steps.path(&model, (2.0, 2.0), [7.0])?.states(), [[7.0]]);
    Ok(())
}

#[cfg(feature = "plot")]
#[test]
fn paths_are_written_and_drawn() -> Result<()> {
    let paths = all(repeat(3, Sir::default(), 50.0, [17.0, 3.0, 0.0]).paths(Gillespie.seed(1)));
    let csv = paths[0].to_csv().to_string();
    assert!(csv.starts_with("time,S,I,R\n0.0,17.0,3.0,0.0\n"));
    assert_eq!(csv.lines().count(), paths[0].times().len() + 1);
    assert_eq!(paths[0].to_tidy_csv().to_string().lines().count(), 3 * paths[0].times().len() + 1);

    let svg = paths[0].plot().paths("<Others>", &paths[1..], "I")?.to_svg()?;
    assert_eq!(svg.matches("&lt;Others&gt;").count(), 1);
    assert!(paths[0].plot().paths("", &paths, "Z").is_err());
    Ok(())
}
