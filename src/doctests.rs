//! Compiles and runs the Rust in the README and the manual.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    control: "docs/control.md",
    data: "docs/data.md",
    plotting: "docs/plotting.md",
}
