//! What the figures were measured on.

use std::fs;
use std::process::Command;

/// The processor and the compilers.
pub fn described() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map_or("unknown", |(_, value)| value.trim())
    };
    let version = |program| {
        let output = Command::new(program).arg("--version").output().map(|output| output.stdout);
        let text = String::from_utf8(output.unwrap_or_default()).unwrap_or_default();
        text.lines().next().unwrap_or("unknown").to_owned()
    };
    format!(
        "- Processor: {} (family {}, model {}), {} cores.\n- Compilers: {}; {}; Boost {}.\n",
        field("model name"),
        field("cpu family"),
        field("model"),
        std::thread::available_parallelism().map_or(1, usize::from),
        version("rustc"),
        version("c++"),
        rivals::odeint::version(),
    )
}
