//! Compiles and runs the Rust examples in the manual's pages on the network.

#[cfg(doctest)]
macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($name), ".md"))]
        mod $name {}
    )*};
}

#[cfg(doctest)]
pages!(callers events identity publishing records renaming serving sessions spaces subscriptions xrpc);
