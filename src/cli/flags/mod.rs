//! The flags that several commands share.

mod choices;
mod execution;
mod plot;
mod protocol;

pub use choices::{ChoiceFlags, RunFlags};
pub use execution::{ActorFlags, ModeName};
pub use plot::PlotFlag;
pub use protocol::{ProtocolFlags, ProtocolSource, default_n, warn};
