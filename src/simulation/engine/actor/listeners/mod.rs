//! Those who follow a run without taking part: the log, a recording, the referee and the counts.

mod preview;
pub(super) mod recorder;
pub(super) mod tap;
pub(super) mod traffic;
