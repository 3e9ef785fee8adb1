//! However the work is shared, stopped and taken up again, each run is solved once.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::sync::Mutex;

use epiode::Error;
use epiode::error::ClusterError;
use epiode::stochastic::Gillespie;

use crate::*;

#[test]
fn parts_merge_to_the_bands_of_one_ensemble() {
    for (range, parts) in [(0..1, 5), (0..50, 1), (7..50, 6), (usize::MAX - 9..usize::MAX, 4)] {
        let (folder, runs) =
            (Folder::new(), Ensemble::new(range.clone(), SPAN, |index| run(index % 99)));
        let study = study(&folder, &runs).parts(parts);
        assert_eq!(study.missing().unwrap(), std::slice::from_ref(&range));
        assert_eq!(study.solve(), Ok(range.len()));
        assert_eq!(study.merge(), Ok(bands(&runs)));
    }
}

#[test]
fn chosen_compartments_quantities_and_failed_runs_are_kept() {
    let start = |index| [if index % 7 == 3 { f64::NAN } else { 100.0 }, 0.0];
    let runs = Ensemble::new(0..40, SPAN, |index| (run(index).0, start(index)));
    let ([first, second], share) = ([Folder::new(), Folder::new()], |y: &[f64]| y[0] / y[1]);
    let cases = [
        (
            Study::bands_for(&first.0, &runs, method(), TIMES, ["R"]),
            runs.bands_for(method(), TIMES, ["R"]),
        ),
        (
            Study::bands_of(&second.0, &runs, method(), TIMES, "odds", share),
            runs.bands_of(method(), TIMES, "odds", share),
        ),
    ];
    for (study, expected) in cases {
        assert_eq!(study.solve(), Ok(40));
        assert_eq!(study.merge().unwrap().runs_failed(), 6);
        assert_eq!(study.merge(), expected);
    }
}

#[test]
fn only_what_is_missing_is_solved_again() {
    let folder = Folder::new();
    study(&folder, &runs(40)).parts(4).solve().unwrap();
    assert_eq!(folder.names(), ["0-10.part", "10-20.part", "20-30.part", "30-40.part", "plan"]);
    ["10-20.part", "30-40.part"].iter().for_each(|name| folder.remove(name));

    // The stored plan holds, whatever is asked for now.
    let again = study(&folder, &runs(40)).parts(7);
    assert_eq!(again.missing().unwrap(), [10..20, 30..40]);
    assert!(matches!(
        again.merge(),
        Err(Error::Cluster(ClusterError::Incomplete { count: 20, .. }))
    ));
    assert_eq!([again.solve(), again.solve()], [Ok(20), Ok(0)]);
    assert_eq!(folder.names().len(), 5);
    assert_eq!(again.merge(), Ok(bands(&runs(40))));
}

#[test]
fn parts_serve_without_their_plan_and_under_a_new_one() {
    let folder = Folder::new();
    study(&folder, &runs(40)).parts(4).solve().unwrap();
    ["plan", "10-20.part"].iter().for_each(|name| folder.remove(name));
    let again = study(&folder, &runs(40)).parts(3);
    assert_eq!(again.solve(), Ok(10));
    assert_eq!(again.merge(), Ok(bands(&runs(40))));
}

#[test]
fn tasks_that_start_together_share_the_runs() {
    let folder = Folder::new();
    let solved: usize = std::thread::scope(|scope| {
        let folder = &folder;
        let task =
            |parts| scope.spawn(move || study(folder, &runs(300)).parts(parts).solve().unwrap());
        [20, 23, 29, 31, 37, 41].map(task).into_iter().map(|task| task.join().unwrap()).sum()
    });
    assert_eq!(solved, 300);
    assert_eq!(study(&folder, &runs(300)).merge(), Ok(bands(&runs(300))));
}

#[test]
fn a_part_is_left_to_its_owner_while_that_lives() {
    let folder = Folder::new();
    folder.write("10-20.claim", "");
    let owner = File::open(folder.0.join("10-20.claim")).unwrap();
    owner.lock().unwrap();
    let study = study(&folder, &runs(40)).parts(4);
    assert_eq!(study.solve(), Ok(30));
    owner.unlock().unwrap();
    assert_eq!(study.solve(), Ok(10));
}

#[test]
fn progress_counts_the_whole_study_and_cancelling_keeps_finished_parts() {
    let (folder, seen) = (Folder::new(), Mutex::new(Vec::new()));
    let watched = |most| {
        let seen = &seen;
        runs(400).threads(1).progress(move |progress| {
            seen.lock().unwrap().push((progress.done, progress.total));
            if progress.done > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    };
    assert_eq!(study(&folder, &watched(200)).parts(4).solve(), Err(Error::Cancelled));
    assert_eq!(study(&folder, &watched(400)).solve(), Ok(200));
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted() && seen.last() == Some(&(400, 400)), "{seen:?}");
}

#[test]
fn cancelling_is_heeded_between_parts() {
    let (folder, stop) = (Folder::new(), runs(40).progress(|_| ControlFlow::Break(())));
    assert_eq!(study(&folder, &stop).parts(4).solve(), Err(Error::Cancelled));
    assert_eq!(study(&folder, &runs(40)).solve(), Ok(30));
}

/// This test runs itself as the task, which hangs in its third part.
#[test]
fn a_killed_task_loses_only_the_part_in_hand() {
    const FOLDER: &str = "EPIODE_TEST_FOLDER";
    if let Some(path) = std::env::var_os(FOLDER) {
        let hangs = runs(400).progress(|progress| {
            if progress.done > 200 {
                println!("hanging");
                std::thread::sleep(std::time::Duration::from_secs(60));
            }
            ControlFlow::Continue(())
        });
        return drop(Study::bands(path, &hangs, method(), TIMES).parts(4).solve());
    }
    let folder = Folder::new();
    let mut task = Command::new(std::env::current_exe().unwrap())
        .args(["a_killed_task", "--nocapture"])
        .env(FOLDER, &folder.0)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(task.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().ends_with("hanging")));
    let study = study(&folder, &runs(400));
    let beside = study.solve();
    task.kill().unwrap();
    task.wait().unwrap();
    assert_eq!([beside, study.solve()], [Ok(100), Ok(100)]);
    assert_eq!(study.merge(), Ok(bands(&runs(400))));
}

#[test]
fn runs_by_chance_are_shared_and_known_by_their_seed() {
    let (folder, runs) = (Folder::new(), runs(60));
    let study = |seed| Study::bands(&folder.0, &runs, Gillespie.seed(seed), TIMES).parts(3);
    assert_eq!(study(1).solve(), Ok(60));
    // Stored plans hold these words.
    assert!(folder.read("plan").contains("\nmethod Gillespie seed 1 limit 100000000\n"));
    folder.remove("20-40.part");
    assert!(matches!(study(2).solve(), Err(Error::Cluster(ClusterError::OtherStudy { .. }))));
    assert_eq!(study(1).solve(), Ok(20));
    assert_eq!(study(1).merge(), runs.bands(Gillespie.seed(1), TIMES));
}
