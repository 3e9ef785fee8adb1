//! Results as CSV. Needs the feature `data` or `plot`.
//!
//! ```
//! use epiode::export::Csv;
//!
//! let mut csv = Csv::new(["scenario", "peak"]);
//! csv.push_row(["masks, early".into(), (0.1 + 0.2).into()])?;
//! assert_eq!(csv.to_string(), "scenario,peak\n\"masks, early\",0.30000000000000004\n");
//! # Ok::<(), epiode::Error>(())
//! ```

mod bands;
mod file;
#[cfg(feature = "analysis")]
mod fit;
mod path;
#[cfg(feature = "bayes")]
mod posterior;
mod solution;
mod table;

#[cfg(feature = "plot")]
pub(crate) use file::write_file;
pub use table::{Cell, Csv};
