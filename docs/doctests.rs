//! Compiles and runs the Rust examples in the README and the manual.

#[cfg(doctest)]
macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {$(
        #[doc = include_str!($file)]
        mod $name {}
    )*};
}

// examples/xrpc compiles the pages about the network. The pages that walk through a program are
// compared with that program, in examples/app, examples/bot and examples/feed.
#[cfg(doctest)]
pages! {
    readme = "../README.md",
    derive = "derive.md",
    dialects = "dialects.md",
    drift = "drift.md",
    evolution = "evolution.md",
    flexicon = "flexicon.md",
    import = "macro.md",
    primer = "primer.md",
    scopes = "scopes.md",
    testing = "testing.md",
    tolerant = "tolerant.md",
    types = "types.md",
    validation = "validation.md",
}
