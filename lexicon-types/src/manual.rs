//! The manual, with a module for each page.
//!
//! If Lexicon is new to you, start with the [`primer`]. The [`guide`] builds a whole app.
//!
//! These modules exist only in the documentation.

lexicon_macros::__manual!();
