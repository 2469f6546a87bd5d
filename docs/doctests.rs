//! Compiles and runs the Rust examples in the README and the manual.
