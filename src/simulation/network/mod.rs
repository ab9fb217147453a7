//! A simulated network that loses, repeats and reorders packets, and a referee who compares what
//! the actors do on it with the model.
//!
//! Time here is a number, and chance is a function of the seed. So nothing ever waits, and one seed
//! gives one history, packet for packet.

mod dice;
#[cfg(test)]
mod every_order;
mod faults;
mod halt;
mod misstep;
mod orders;
mod referee;
mod simulated;

pub(crate) use faults::Faults;
pub(crate) use halt::Halt;
pub use halt::Stall;
pub(crate) use misstep::Misstep;
pub use orders::Legality;
pub(crate) use orders::{PastStep, legality, wrong_degree};
pub(crate) use referee::{Divergence, Referee};
pub(crate) use simulated::{Network, PacketCounts, Tick};
