//! One ensemble over many processes and machines, which share nothing but a folder.
//!
//! Start any number of copies of a program that calls [`Study::solve`], with any launcher. Each takes
//! parts of the work until none is left. [`Study::merge`] then gives the bands that one process would
//! have found, to the bit.
//!
//! ```
//! use epiode::Ensemble;
//! use epiode::cluster::Study;
//! use epiode::methods::Auto;
//! use epiode::models::Sir;
//!
//! # let folder = std::env::temp_dir().join(format!("epiode-study-{}", std::process::id()));
//! let run = |index: usize| (Sir { beta: 0.2 + 1e-3 * index as f64, gamma: 0.1 }, Sir::INITIAL);
//! let (ensemble, days) = (Ensemble::new(0..200, (0.0, 60.0), run), [0.0, 30.0, 60.0]);
//! let study = Study::bands(&folder, &ensemble, Auto.adaptive(), days);
//!
//! assert_eq!(study.solve()?, 200);
//! assert_eq!(study.solve()?, 0);
//! assert_eq!(study.merge()?, ensemble.bands(Auto.adaptive(), days)?);
//! # std::fs::remove_dir_all(folder).unwrap();
//! # Ok::<(), epiode::Error>(())
//! ```

mod files;
mod identity;
mod part;
mod plan;
mod source;
mod study;

pub use study::Study;
