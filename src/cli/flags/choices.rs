//! The flags that decide the result of a run.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use netknit::export::FileUsage;
use netknit::{Choices, Crash, Result, Scheduler, Script, Simulation, SimulationBuilder, Until};

use super::{GraphFlags, ProtocolFlags, default_n, values};
use crate::cli::terminal::output;

#[derive(Clone, Copy, ValueEnum)]
enum SchedulerName {
    /// A random pair at every step
    Uniform,
    /// Jump to the next step that changes something: the same distribution, but another run for each seed
    Skip,
    /// Keep only counts, and take many steps at once: for protocols with no edges, and the paper's trees
    Batch,
}

impl From<SchedulerName> for Scheduler {
    fn from(name: SchedulerName) -> Self {
        match name {
            SchedulerName::Uniform => Self::Uniform,
            SchedulerName::Skip => Self::Skip,
            SchedulerName::Batch => Self::Batch,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum UntilName {
    /// The output is proved stable, or the run is silent
    #[value(alias = "output-stable")]
    Stable,
    /// No rule can change anything any more
    Silent,
    /// Nodes only swap states any more, or the run is silent
    #[value(alias = "counts-stable")]
    Counts,
}

impl From<UntilName> for Until {
    fn from(name: UntilName) -> Self {
        match name {
            UntilName::Stable => Self::Stable,
            UntilName::Silent => Self::Silent,
            UntilName::Counts => Self::CountsStable,
        }
    }
}

/// A flag for each of the library's [`Choices`]. `run`, `compare`, `census` and `sweep` all take these.
#[derive(Args)]
pub struct ChoiceFlags {
    /// The seed [default: a fresh one, which is printed; for a sweep, 0]
    #[arg(long, value_name = "S", value_parser = values::count, allow_negative_numbers = true)]
    seed: Option<u64>,
    /// How pairs are chosen [default: uniform; for a sweep, skip]
    #[arg(long)]
    scheduler: Option<SchedulerName>,
    /// What ends a run [default: stable, or counts if the output can never change]
    #[arg(long)]
    until: Option<UntilName>,
    /// Give up as undecided at this step [default: the protocol's own limit, or one that grows with n]
    #[arg(long, value_name = "T", value_parser = values::count, allow_negative_numbers = true)]
    max_steps: Option<u64>,

    #[command(flatten)]
    pub graphs: GraphFlags,

    /// Crash a node or a share of them just before a step, or once the network stands: 3@100, 0@stable,
    /// 10%@stable (may be repeated)
    #[arg(long, value_name = "NODE@STEP", value_parser = values::crash, value_delimiter = ',', allow_hyphen_values = true)]
    crash: Vec<Crash>,
}

impl ChoiceFlags {
    pub fn seed(&self) -> Option<u64> {
        self.seed
    }

    pub fn choices(&self) -> Result<Choices> {
        let mut choices = self.graphs.choices()?;
        choices.crashes = self.crash.clone();
        choices.seed = self.seed;
        choices.scheduler = self.scheduler.map(Scheduler::from);
        choices.until = self.until.map(Until::from);
        choices.max_steps = self.max_steps;
        Ok(choices)
    }

    /// These flags as they would be typed again, with this seed.
    fn typed(&self, seed: u64) -> Vec<String> {
        fn name(value: impl ValueEnum) -> String {
            value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
        }
        let mut words = vec![format!("--seed {seed}")];
        words.extend(self.scheduler.map(|scheduler| format!("--scheduler {}", name(scheduler))));
        words.extend(self.until.map(|until| format!("--until {}", name(until))));
        words.extend(self.max_steps.map(|steps| format!("--max-steps {steps}")));
        words.extend(self.graphs.typed());
        words.extend(self.crash.iter().map(|crash| format!("--crash {crash}")));
        words
    }
}

/// Everything that decides the result of one run.
#[derive(Args)]
pub struct RunFlags {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// The number of nodes, as 1000, 1_000 or 1e3 [default: a graph file's or a NETCS file's own]
    #[arg(short, value_parser = values::count, allow_negative_numbers = true)]
    n: Option<u64>,
    #[command(flatten)]
    choices: ChoiceFlags,
    /// Play the pairs in this file, one "u v" a line, in place of a random scheduler
    #[arg(long, value_name = "FILE", conflicts_with = "scheduler")]
    schedule: Option<PathBuf>,
}

impl RunFlags {
    pub fn files(&self) -> FileUsage {
        let mut files = self.protocol.files();
        self.choices.graphs.declare(&mut files);
        if let Some(schedule) = &self.schedule {
            files.reads("the schedule", schedule);
        }
        files
    }

    /// These flags as they would be typed again, with this seed.
    pub fn typed(&self, seed: u64) -> Vec<String> {
        let mut words = vec![self.protocol.typed()];
        words.extend(self.n.map(|n| format!("-n {n}")));
        words.extend(self.choices.typed(seed));
        if let Some(path) = &self.schedule {
            words.push(format!("--schedule {}", output::quoted(&path.to_string_lossy())));
        }
        words
    }

    pub fn builder(&self) -> Result<SimulationBuilder> {
        let definition = self.choices.graphs.adapt(self.protocol.definition()?);
        let protocol = self.protocol.expand(&definition)?;
        let mut choices = self.choices.choices()?;
        let n = match self.n {
            Some(n) => n,
            None => default_n(&definition, &choices)?,
        };
        if let Some(path) = &self.schedule {
            choices.scheduler = Some(Scheduler::Script(Script::from_file(path, n)?));
        }
        Ok(Simulation::builder(&protocol, n).choices(choices))
    }
}
