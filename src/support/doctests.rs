//! Compiles and runs the Rust in the README and the manual.

macro_rules! pages {
    ($($(#[$only:meta])? $name:ident: $path:literal,)*) => {$(
        $(#[$only])?
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    coming_from: "docs/coming-from.md",
    analysis: "docs/analysis.md",
    bands: "docs/bands.md",
    clusters: "docs/clusters.md",
    fitting: "docs/fitting.md",
    #[cfg(feature = "bayes")]
    posterior: "docs/posterior.md",
    control: "docs/control.md",
    papers: "docs/papers.md",
    data: "docs/data.md",
    ensembles: "docs/ensembles.md",
    models: "docs/models.md",
    other_crates: "docs/other-crates.md",
    plotting: "docs/plotting.md",
    sampling: "docs/sampling.md",
    events: "docs/events.md",
    stochastic: "docs/stochastic.md",
    strata: "docs/strata.md",
    switches: "docs/switches.md",
    solving: "docs/solving.md",
}
