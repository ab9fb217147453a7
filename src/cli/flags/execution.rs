//! The flags for how a run is carried out.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use netknit::{Mode, Safeguard, Scheduler, Simulation, SimulationBuilder};

use super::values;
use crate::cli::terminal::output;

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

/// How the actors are run.
#[derive(Args)]
#[command(next_help_heading = "Actors (only --without can change a result)")]
pub struct ActorFlags {
    /// Worker threads [default: 1; with --jitter and no faults, one for each core]
    #[arg(long, value_name = "N", value_parser = values::size, allow_negative_numbers = true)]
    threads: Option<usize>,
    /// The most handshakes at once; 1 is lockstep [default: 256]
    #[arg(long, value_name = "N", value_parser = values::size, allow_negative_numbers = true)]
    in_flight: Option<usize>,
    /// Delay each message by a seeded random time, up to 100us or the delay given
    #[arg(long, value_name = "DELAY", value_parser = values::delay, num_args = 0..=1, default_missing_value = "100us")]
    jitter: Option<Duration>,
    /// Lose each message with this chance, as 0.2 or 20%; at most 0.9
    #[arg(long, value_name = "P", value_parser = values::chance, allow_negative_numbers = true)]
    loss: Option<f64>,
    /// Deliver each message twice with this chance, as 0.2 or 20%
    #[arg(long, value_name = "P", value_parser = values::chance, allow_negative_numbers = true)]
    duplicate: Option<f64>,
    /// Take a safeguard away, to see what it is for (may be repeated)
    #[arg(long, value_name = "SAFEGUARD", value_parser = safeguard(), value_delimiter = ',')]
    without: Vec<Safeguard>,
}

fn safeguard() -> impl TypedValueParser<Value = Safeguard> {
    let listed =
        Safeguard::ALL.map(|it| PossibleValue::new(it.name()).help(format!("Then {}", it.consequence())));
    PossibleValuesParser::new(listed)
        .try_map(|name| Safeguard::ALL.into_iter().find(|it| it.name() == name).ok_or("no such safeguard"))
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
        if let Some(chance) = self.loss {
            builder = builder.loss(chance);
        }
        if let Some(chance) = self.duplicate {
            builder = builder.duplicate(chance);
        }
        for &safeguard in &self.without {
            builder = builder.without(safeguard);
        }
        builder
    }

    pub fn warn_of_idle_flags(&self, simulation: &Simulation) {
        let warn = |is_given: bool, flag: &str, why: &str| {
            if is_given {
                output::note(format_args!("warning: {flag} does nothing here, as {why}"));
            }
        };
        if simulation.mode() == Mode::Sequential {
            warn(self.threads.is_some_and(|threads| threads > 1), "--threads", "sequential mode is one loop");
            warn(self.jitter.is_some(), "--jitter", "sequential mode sends no messages");
            warn(self.in_flight.is_some(), "--in-flight", "sequential mode has no handshakes");
        } else if *simulation.scheduler() == Scheduler::Skip {
            warn(self.in_flight.is_some(), "--in-flight", "`skip` has one handshake at a time");
        }
    }

    /// The flags that decide what becomes of each message on a faulty network, as they would be typed again.
    pub fn typed(&self) -> Vec<String> {
        let mut words = Vec::new();
        words.extend(self.in_flight.map(|most| format!("--in-flight {most}")));
        words.extend(self.loss.map(|chance| format!("--loss {chance}")));
        words.extend(self.duplicate.map(|chance| format!("--duplicate {chance}")));
        words.extend(self.without.iter().map(|safeguard| format!("--without {safeguard}")));
        words
    }
}
