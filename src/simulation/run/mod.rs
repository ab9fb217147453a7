//! Running a scenario: checking it once, sizing it against the machine, picking an engine, and
//! comparing the two.

mod builder;
mod compare;
mod difference;
mod evidence;
mod execution;
mod forest;
mod history;
mod outcome;
mod refereed;
mod simulation;
mod step_stream;

pub use builder::SimulationBuilder;
pub use compare::Comparison;
pub use difference::Difference;
pub use execution::Mode;
pub(crate) use history::{History, Wanted, Window};
pub use outcome::Outcome;
pub use simulation::Simulation;
