// What an example that runs one paper needs besides that paper's module, `paper`.

#[allow(dead_code, unused_imports, reason = "it serves all five papers")]
mod report;
#[allow(dead_code, reason = "it serves all five papers")]
mod runs;

fn main() -> std::process::ExitCode {
    report::run(&[paper::reproduce])
}
