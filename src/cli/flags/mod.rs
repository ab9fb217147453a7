//! The flags that several commands share.

mod choices;
mod execution;
mod graphs;
mod lists;
mod plot;
mod protocol;
pub mod values;

pub use choices::{ChoiceFlags, RunFlags};
pub use execution::{ActorFlags, ModeName};
pub use graphs::GraphFlags;
pub use lists::ParamLists;
pub use plot::{PlotFlag, declare_plot};
pub use protocol::{ParamFlags, ProtocolFlags, ProtocolSource, default_n, typed_params, warn, warn_of};
