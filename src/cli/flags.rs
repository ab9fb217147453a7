//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};
use netknit::export::FileUsage;
use netknit::{
    Definition, Error, Mode, Protocol, Result, Scheduler, Script, Simulation, SimulationBuilder, Until,
};

use super::{output, values};

/// Which protocol, and what it is judged against.
#[derive(Args)]
pub struct Which {
    /// A built-in's name (see `netknit list`), or a .net or NETCS .prop file
    #[arg(value_hint = ValueHint::FilePath)]
    protocol: PathBuf,
    /// Judge against this target, such as ring, line, star, 'tree(2)' or none
    #[arg(long)]
    target: Option<String>,
}

impl Which {
    /// The files that every command with a protocol uses.
    pub fn files(&self) -> FileUsage {
        let mut files = output::files();
        // A built-in's name comes before a file's.
        if Definition::builtin_names().all(|name| self.protocol != Path::new(name)) {
            files.reads("the protocol", &self.protocol);
        }
        files
    }

    pub fn definition(&self) -> Result<Definition> {
        let definition = Definition::load(&self.protocol)?;
        match &self.target {
            Some(target) => definition.with_target(target),
            None => Ok(definition),
        }
    }
}

/// A protocol with one value for each parameter.
#[derive(Args)]
pub struct ProtocolFlags {
    #[command(flatten)]
    which: Which,
    /// The parameter k
    #[arg(short, value_parser = values::integer, allow_negative_numbers = true)]
    k: Option<i64>,
    /// The parameter l
    #[arg(short, value_parser = values::integer, allow_negative_numbers = true)]
    l: Option<i64>,
    /// Any parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::param)]
    param: Vec<(String, i64)>,
}

impl ProtocolFlags {
    pub fn files(&self) -> FileUsage {
        self.which.files()
    }

    pub fn definition(&self) -> Result<Definition> {
        self.which.definition()
    }

    /// These flags as they would be typed again.
    pub fn typed(&self) -> String {
        let mut words = vec![self.which.protocol.to_string_lossy().into_owned()];
        let mut add = |flag: &str, value: Option<String>| {
            words.extend(value.into_iter().flat_map(|value| [flag.into(), value]))
        };
        add("--target", self.which.target.clone());
        add("-k", self.k.map(|k| k.to_string()));
        add("-l", self.l.map(|l| l.to_string()));
        self.param.iter().for_each(|(name, value)| add("--param", Some(format!("{name}={value}"))));
        words.iter().map(|word| output::quoted(word)).collect::<Vec<_>>().join(" ")
    }

    pub fn sets_params(&self) -> bool {
        self.k.is_some() || self.l.is_some() || !self.param.is_empty()
    }

    /// Loads the protocol, and prints its warnings.
    pub fn load(&self) -> Result<(Definition, Protocol)> {
        let definition = self.definition()?;
        let short =
            [("k", self.k), ("l", self.l)].into_iter().filter_map(|(name, value)| Some((name, value?)));
        let params: Vec<_> =
            short.chain(self.param.iter().map(|(name, value)| (name.as_str(), *value))).collect();
        let protocol = definition.protocol(&params)?;
        warn(&protocol);
        Ok((definition, protocol))
    }
}

pub fn warn(protocol: &Protocol) {
    protocol.warnings().iter().for_each(|warning| output::note(format_args!("{warning}\n")));
}

/// The population size that a NETCS file states, for when -n is left out.
pub fn default_n(definition: &Definition) -> Result<u64> {
    definition
        .default_n()
        .ok_or_else(|| Error::Invalid("the number of nodes is missing. Add it, as in -n 100".into()))
}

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

#[derive(Args)]
pub struct PlotFlag {
    /// Draw the result
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotFlag {
    /// Checks the name, and adds it to the files that the command uses.
    pub fn declare(&self, files: &mut FileUsage) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(Error::Invalid(format!(
                "cannot draw to {}. Name a file that ends in .svg",
                path.display()
            )));
        }
        files.writes("the plot", path);
        Ok(())
    }

    /// Has `draw` write the plot, if one is wanted.
    pub fn draw(&self, draw: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        match &self.plot {
            Some(path) => draw(path),
            None => Ok(()),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SchedulerName {
    /// A random pair at every step
    Uniform,
    /// Jump to the next effective step: the same distribution, but another run for each seed
    Skip,
}

impl From<SchedulerName> for Scheduler {
    fn from(name: SchedulerName) -> Self {
        match name {
            SchedulerName::Uniform => Self::Uniform,
            SchedulerName::Skip => Self::Skip,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum UntilName {
    /// The output is proved stable, or the run is silent
    #[value(alias = "output-stable")]
    Stable,
    /// No pair has an effective rule
    Silent,
}

/// When a run ends.
#[derive(Args)]
pub struct Ending {
    /// What ends a run [default: stable, or silent if the output can never change]
    #[arg(long)]
    until: Option<UntilName>,
    /// Give up as undecided at this step [default: the protocol's own limit, or one that grows with n]
    #[arg(long, value_name = "T", value_parser = values::count, allow_negative_numbers = true)]
    pub max_steps: Option<u64>,
}

impl Ending {
    pub fn until(&self) -> Option<Until> {
        self.until.map(|until| match until {
            UntilName::Stable => Until::Stable,
            UntilName::Silent => Until::Silent,
        })
    }
}

/// Everything that decides the result of a run.
#[derive(Args)]
pub struct RunFlags {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// The number of nodes, as 1000, 1_000 or 1e3 [default: a NETCS file's own]
    #[arg(short, value_parser = values::count, allow_negative_numbers = true)]
    n: Option<u64>,
    /// The seed [default: a fresh one, which is printed]
    #[arg(long, value_name = "S", value_parser = values::count, allow_negative_numbers = true)]
    seed: Option<u64>,
    /// How pairs are chosen
    #[arg(long, default_value = "uniform")]
    scheduler: SchedulerName,
    /// Play the pairs in this file, one "u v" a line, in place of a random scheduler
    #[arg(long, value_name = "FILE", conflicts_with = "scheduler")]
    schedule: Option<PathBuf>,
    #[command(flatten)]
    ending: Ending,
}

impl RunFlags {
    pub fn files(&self) -> FileUsage {
        let mut files = self.protocol.files();
        if let Some(schedule) = &self.schedule {
            files.reads("the schedule", schedule);
        }
        files
    }

    pub fn builder(&self) -> Result<SimulationBuilder> {
        let (definition, protocol) = self.protocol.load()?;
        let n = self.n.map_or_else(|| default_n(&definition), Ok)?;
        let mut builder = Simulation::builder(&protocol, n).scheduler(match &self.schedule {
            Some(path) => Scheduler::Script(Script::from_file(path, n)?),
            None => self.scheduler.into(),
        });
        builder = self.seed.into_iter().fold(builder, SimulationBuilder::seed);
        builder = self.ending.max_steps.into_iter().fold(builder, SimulationBuilder::max_steps);
        Ok(self.ending.until().into_iter().fold(builder, SimulationBuilder::until))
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
    /// Wait a seeded random time before each message, up to 100us or the delay given
    #[arg(long, value_name = "DELAY", value_parser = values::delay, num_args = 0..=1, default_missing_value = "100us")]
    jitter: Option<Duration>,
}

impl ActorFlags {
    pub fn apply(&self, mut builder: SimulationBuilder) -> SimulationBuilder {
        builder = self.threads.into_iter().fold(builder, SimulationBuilder::threads);
        builder = self.in_flight.into_iter().fold(builder, SimulationBuilder::in_flight);
        self.jitter.into_iter().fold(builder, SimulationBuilder::jitter)
    }
}
