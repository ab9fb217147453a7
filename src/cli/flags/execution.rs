//! The flags for how a run is carried out.

use std::time::Duration;

use clap::{Args, ValueEnum};
use netknit::{Mode, SimulationBuilder};

use crate::cli::values;

#[derive(Clone, Copy, ValueEnum)]
pub enum ModeName {
    /// A tokio task for each node
    Actor,
    /// One fast loop, with the same result
    Sequential,
}

impl From<ModeName> for Mode {
    fn from(name: ModeName) -> Self {
        match name {
            ModeName::Actor => Self::Actor,
            ModeName::Sequential => Self::Sequential,
        }
    }
}

/// How the actors are run. None of these changes a result.
#[derive(Args)]
#[command(next_help_heading = "Actors (these never change a result)")]
pub struct ActorFlags {
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::size, allow_negative_numbers = true)]
    threads: Option<usize>,
    /// The most handshakes at once; 1 is lockstep [default: 256]
    #[arg(long, value_name = "N", value_parser = values::size, allow_negative_numbers = true)]
    in_flight: Option<usize>,
    /// Delay each message by a seeded random time, up to 100us or the delay given
    #[arg(long, value_name = "DELAY", value_parser = values::delay, num_args = 0..=1, default_missing_value = "100us")]
    jitter: Option<Duration>,
}

impl ActorFlags {
    pub fn apply(&self, mut builder: SimulationBuilder) -> SimulationBuilder {
        if let Some(threads) = self.threads {
            builder = builder.threads(threads);
        }
        if let Some(in_flight) = self.in_flight {
            builder = builder.in_flight(in_flight);
        }
        if let Some(jitter) = self.jitter {
            builder = builder.jitter(jitter);
        }
        builder
    }
}
