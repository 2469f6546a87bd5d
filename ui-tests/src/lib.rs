//! Compile-time tests only; see `tests/`.
