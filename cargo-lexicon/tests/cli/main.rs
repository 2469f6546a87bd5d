//! The command line, run as a user runs it.

mod breaking;
mod check;
mod convert;
mod network;
mod output;
mod sandbox;
mod validate;
mod vendor;
