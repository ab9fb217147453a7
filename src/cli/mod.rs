//! The commands, and how their results become an exit status.

mod commands;
mod flags;
mod process;
mod reports;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use netknit::{Error, Result};

use self::commands::{census, compare, lab, play, protocols, reproduce, run, sweep, verify};
use self::process::{allocator, signals};
use self::terminal::{logging, output};

const EPILOGUE: &str = "\
Exit status:  0 done, 1 the answer is no, 2 bad input or I/O, 3 undecided, 130 or 143 interrupted
Tracing:      set RUST_LOG, as `netknit run --help` shows

Example:
  netknit run cross-edges -n 1000 -k 3 --seed 42";

/// Run, trace, measure and verify network constructors.
#[derive(Parser)]
#[command(name = "netknit", version, after_help = EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a protocol until its network is stable
    Run(run::Args),
    /// Open a live page on which you are the scheduler and the network
    Play(play::Args),
    /// Write the node yourself, in any language, and have netknit find its first mistake
    Lab(lab::Args),
    /// Run both modes on the same seeds, and check that every step agrees
    Compare(compare::Args),
    /// Run many trials over ranges of n and parameters, into a CSV
    Sweep(sweep::Args),
    /// Join the files of a sweep's shards, and report missing and doubled rows
    Merge(sweep::MergeArgs),
    /// Count nodes by state and by degree over time
    Census(census::Args),
    /// Redo every experiment of the paper, and test its claims
    Reproduce(reproduce::Args),
    /// Prove a protocol right, or show how it fails, for every fair execution at small n
    Verify(verify::Args),
    /// List the built-in protocols
    #[command(after_help = "Example:\n  netknit list")]
    List,
    /// Print a protocol's text, or its expanded table
    Show(protocols::ShowArgs),
    /// Report the errors and likely typos in a protocol file
    Check(protocols::CheckArgs),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  netknit completions bash > netknit.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended. Of several, the later variant is the one to report.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done,
    Undecided,
    No,
    BadInput,
    Interrupted,
}

impl Status {
    fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::No => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
            Self::Interrupted => signals::exit_code(),
        }
    }

    /// Prints an error, and gives the status for it.
    fn of_error(error: &Error) -> Self {
        if matches!(error, Error::Interrupted) {
            output::note("interrupted");
            return Self::Interrupted;
        }
        output::note(format_args!("error: {error}"));
        Self::BadInput
    }

    /// Takes in how one output went. A failure is printed and remembered, and the command goes on
    /// to its other outputs.
    fn record(&mut self, written: Result<()>) {
        if let Err(error) = written {
            *self = Self::of_error(&error).max(*self);
        }
    }
}

pub fn main() -> ExitCode {
    allocator::adapt_to_cap();
    let command = Cli::parse().command;
    let ended = logging::start().and_then(|()| dispatch(command));
    ExitCode::from(ended.unwrap_or_else(|error| Status::of_error(&error)).code())
}

fn dispatch(command: Command) -> Result<Status> {
    match command {
        Command::Run(args) => run::main(&args),
        Command::Play(args) => play::main(&args),
        Command::Lab(args) => lab::main(&args),
        Command::Compare(args) => compare::main(&args),
        Command::Sweep(args) => sweep::main(&args),
        Command::Merge(args) => sweep::merge_main(&args),
        Command::Census(args) => census::main(&args),
        Command::Reproduce(args) => reproduce::main(&args),
        Command::Verify(args) => verify::main(&args),
        Command::List => protocols::list(),
        Command::Show(args) => protocols::show(&args),
        Command::Check(args) => protocols::check(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "netknit", &mut script);
            output::lines([String::from_utf8_lossy(&script).trim_end()]).map(|()| Status::Done)
        }
    }
}
