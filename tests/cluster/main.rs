//! Studies in a folder: against one ensemble's bands, a closed form, and stored files.

#[path = "../common/mod.rs"]
mod common;
mod refusals;
mod resuming;
mod stored;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use epiode::Ensemble;
use epiode::cluster::Study;
use epiode::ensemble::Bands;
use epiode::methods::{Fixed, Rk4};

epiode::model! {
    struct Recovery {
        parameters { gamma = 0.1 }
        compartments { I, R }
        flows {
            I -> R: gamma * I;
        }
    }
}

type Runs<'a> = Ensemble<'a, Recovery, [f64; 2]>;

const SPAN: (f64, f64) = (0.0, 1.0);
const TIMES: [f64; 2] = [0.5, 1.0];

fn run(index: usize) -> (Recovery, [f64; 2]) {
    (Recovery { gamma: 0.1 + 1e-3 * index as f64 }, [100.0, 0.0])
}

fn runs(count: usize) -> Runs<'static> {
    Ensemble::new(0..count, SPAN, run)
}

fn method() -> Fixed<Rk4> {
    Rk4.fixed(0.125)
}

fn study<'a>(folder: &Folder, runs: &Runs<'a>) -> Study<'a> {
    Study::bands(&folder.0, runs, method(), TIMES)
}

fn bands(runs: &Runs) -> Bands {
    runs.bands(method(), TIMES).unwrap()
}

/// A folder that does not exist yet, and is removed at the end.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name =
            format!("study-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(&self.0).unwrap();
        fs::write(self.0.join(name), text).unwrap();
    }

    fn remove(&self, name: &str) {
        fs::remove_file(self.0.join(name)).unwrap();
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|own| own.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}
