//! The flags that several commands share.

mod choices;
mod execution;
mod lists;
mod plot;
mod protocol;

pub use choices::{ChoiceFlags, RunFlags};
pub use execution::{ActorFlags, ModeName};
pub use lists::ParamLists;
pub use plot::{PlotFlag, declare_plot};
pub use protocol::{ProtocolFlags, ProtocolSource, default_n, warn};
