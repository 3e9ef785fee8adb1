//! Which kind of file a name asks for.

use std::path::Path;

use crate::error::{PlotError, Result};
use crate::export::write_file;

use super::canvas::Drawing;

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Saves as SVG or PNG. `known` lists, for the error, every extension that the caller takes.
pub(super) fn save_picture(path: &Path, drawing: &Drawing, known: &'static str) -> Result<()> {
    if has_extension(path, "svg") {
        write_file(path, drawing.to_svg()?.as_bytes())
    } else if has_extension(path, "png") {
        write_file(path, &drawing.to_png()?)
    } else {
        Err(PlotError::UnknownFormat { path: path.to_owned(), known }.into())
    }
}
