//! Compiles odeint for any processor and for this one, and its batches for AVX2 too.

const NATIVE: [&str; 3] = ["-march=native", "-mprefer-vector-width=512", "-ffp-contract=fast"];
const AVX2: [&str; 3] = ["-march=x86-64-v3", "-mtune=native", "-ffp-contract=fast"];
const FILES: [&str; 2] = ["cpp/batches.cpp", "cpp/single.cpp"];

fn main() {
    println!("cargo::rerun-if-changed=cpp");
    let builds =
        [("plain", &[][..], &FILES[..]), ("native", &NATIVE, &FILES), ("avx2", &AVX2, &FILES[..1])];
    for (name, flags, files) in builds {
        let mut build = cc::Build::new();
        build.cpp(true).std("c++17").opt_level(3).define("NDEBUG", None).warnings(false);
        // Without the first flag the linker would keep one build's copy of each template for all.
        build.flag("-fwhole-program").flag("-fno-math-errno").define("BUILD", name);
        flags.iter().for_each(|flag| _ = build.flag_if_supported(flag));
        build.out_dir(std::path::Path::new(&std::env::var_os("OUT_DIR").unwrap()).join(name));
        build.files(files).compile(name);
    }
}
