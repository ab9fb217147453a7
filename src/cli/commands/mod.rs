//! One file for each command, or for a few that share their flags.

pub mod census;
pub mod compare;
pub mod lab;
pub mod play;
pub mod protocols;
pub mod reproduce;
pub mod run;
pub mod sweep;
pub mod verify;
