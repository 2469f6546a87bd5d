//! Compiles and runs the Rust examples in the manual's pages about the network.

// The build script puts a copy of each page in `OUT_DIR`.
#[cfg(doctest)]
macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {$(
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", $file))]
        mod $name {}
    )*};
}

#[cfg(doctest)]
pages! {
    callers = "callers.md",
    events = "events.md",
    identity = "identity.md",
    publishing = "publishing.md",
    records = "records.md",
    renaming = "renaming.md",
    serving = "serving.md",
    sessions = "sessions.md",
    spaces = "spaces.md",
    subscriptions = "subscriptions.md",
    xrpc = "xrpc.md",
}
