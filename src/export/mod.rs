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
mod solution;
mod table;

use std::path::Path;

pub use table::{Cell, Csv};

use crate::error::{Error, Result};

/// Writes a whole file, and first makes its folder if that is missing.
pub(crate) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    path.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, contents))
        .map_err(|error| Error::io(path, &error))
}
