//! The command line, run as a user runs it.

mod audit;
mod breaking;
mod check;
mod convert;
mod locked;
mod network;
mod output;
mod publish;
mod published;
mod sample;
mod sandbox;
mod spaces;
mod validate;
mod vendor;
#[path = "../../../lexicon-events/tests/events/network.rs"]
mod wire;
