//! The examples' arguments.

/// The arguments in order, with `None` for those left out.
///
/// Anything else, `--help` included, prints `usage` and ends the program, so that a mistyped option
/// is never taken for the name of a file to write.
pub fn arguments<const N: usize>(usage: &str) -> [Option<String>; N] {
    let is_plain = |text: &String| !text.is_empty() && !text.starts_with('-');
    let given = std::env::args_os().skip(1).map(|text| text.into_string().ok().filter(is_plain));
    match given.collect::<Option<Vec<_>>>() {
        Some(given) if given.len() <= N => std::array::from_fn(|index| given.get(index).cloned()),
        _ => {
            eprintln!("usage: {usage}");
            std::process::exit(2)
        }
    }
}
