//! How the work is shared out changes no result.

use std::ops::ControlFlow;
use std::sync::Mutex;

use epiode::Error;
use epiode::ensemble::Vectors;
use epiode::methods::{Dopri5, Method, Rk4};

use crate::epidemics;

fn assert_independent_of_sharing(method: impl Method) {
    for vectors in Vectors::available() {
        let ends = |runs, threads| {
            epidemics(runs).vectors(vectors).threads(threads).final_states(method.clone())
        };
        let whole = ends(0..150, 1);
        assert!(whole.iter().all(Result::is_ok));
        for threads in [0, 2, 7] {
            assert_eq!(ends(0..150, threads), whole);
        }
        for runs in [0..1, 77..78, 5..38, 131..150, 9..9] {
            assert_eq!(ends(runs.clone(), 2), whole[runs]);
        }
    }
}

#[test]
fn results_are_the_same_to_the_bit_for_any_threads_and_range() {
    assert_independent_of_sharing(Rk4.fixed(1.0));
    assert_independent_of_sharing(Dopri5.adaptive());
}

#[test]
fn the_largest_indices_work() {
    assert_eq!(epidemics(usize::MAX - 20..usize::MAX).final_states(Rk4.fixed(1.0)).len(), 20);
}

#[test]
fn progress_rises_to_the_total() {
    let seen = Mutex::new(Vec::new());
    let ensemble =
        epiode::Ensemble::new(10..510, crate::SPAN, crate::epidemic).progress(|progress| {
            seen.lock().unwrap().push((progress.done, progress.total));
            ControlFlow::Continue(())
        });
    assert!(ensemble.final_states(Rk4.fixed(1.0)).iter().all(Result::is_ok));
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 10 && seen.is_sorted());
    assert_eq!(seen.last(), Some(&(500, 500)));
}

#[test]
fn cancelling_keeps_what_is_done() {
    let method = Rk4.fixed(1.0);
    let ends =
        epidemics(0..500).threads(1).progress(|_| ControlFlow::Break(())).final_states(method);
    let done = ends.iter().take_while(|end| end.is_ok()).count();
    assert!((1..100).contains(&done) && ends.len() == 500);
    assert_eq!(ends[..done], epidemics(0..done).final_states(method));
    assert!(ends[done..].iter().all(|end| *end == Err(Error::Cancelled)));
}

/// Each thread's chunk holds over 4,000 runs.
#[cfg(feature = "parallel")]
#[test]
fn a_panic_stops_the_other_threads_within_their_chunks() {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::sync::atomic::{AtomicUsize, Ordering};

    let calls = AtomicUsize::new(0);
    let run = |index| {
        match calls.fetch_add(1, Ordering::Relaxed) {
            100 => resume_unwind(Box::new("the user's own")),
            101..1100 => std::thread::sleep(std::time::Duration::from_millis(2)),
            _ => {}
        }
        crate::epidemic(index)
    };
    let ensemble = epiode::Ensemble::new(0..1_000_000, (0.0, 1.0), run).threads(2);
    let panic =
        catch_unwind(AssertUnwindSafe(|| ensemble.bands(Rk4.fixed(1.0), [1.0]))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the user's own"));
    assert!(calls.load(Ordering::Relaxed) < 1100);
}
