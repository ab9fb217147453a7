//! The commands, and how their results become an exit status.

mod compare;
mod experiments;
mod flags;
mod logging;
mod output;
mod progress;
mod protocols;
mod run;
mod sweep;
mod values;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use netknit::{Error, Monitor, Result};

const EPILOGUE: &str = "\
Start with:   netknit run cross-edges -n 1000 -k 3 --seed 42
Exit status:  0 done, 1 the answer is no, 2 bad input or I/O, 3 undecided, 130 interrupted
Tracing:      RUST_LOG=info, debug, trace, netknit::node=trace or '[node{id=7}]=trace'";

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
    /// Run both modes on the same seeds, and check that every step agrees
    Compare(compare::Args),
    /// Run many trials over ranges of n and parameters, into a CSV
    Sweep(sweep::Args),
    /// Join the files of a sweep's shards, and report missing and doubled rows
    Merge(sweep::MergeArgs),
    /// Count nodes by state and by degree over time
    Census(experiments::CensusArgs),
    /// Redo every experiment of the paper, and test its claims
    Reproduce(experiments::ReproduceArgs),
    /// Prove a protocol right, or show how it fails, for every fair execution at small n
    Verify(verify::Args),
    /// List the built-in protocols
    List,
    /// Print a protocol's text, or its expanded table
    Show(protocols::ShowArgs),
    /// Report the errors and likely typos in a protocol file
    Check(protocols::CheckArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended. Of several, the later variant is the one to report.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    Undecided,
    No,
    BadInput,
    Interrupted,
}

pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let status = logging::start().and_then(|()| dispatch(command)).unwrap_or_else(|error| {
        if matches!(error, Error::Interrupted) {
            output::note("interrupted");
            return Status::Interrupted;
        }
        output::note(format_args!("error: {error}"));
        Status::BadInput
    });
    ExitCode::from(match status {
        Status::Done => 0,
        Status::No => 1,
        Status::BadInput => 2,
        Status::Undecided => 3,
        Status::Interrupted => 130,
    })
}

fn dispatch(command: Command) -> Result<Status> {
    match command {
        Command::Run(args) => run::main(&args),
        Command::Compare(args) => compare::main(&args),
        Command::Sweep(args) => sweep::main(&args),
        Command::Merge(args) => sweep::merge_main(&args),
        Command::Census(args) => experiments::census(&args),
        Command::Reproduce(args) => experiments::reproduce_main(&args),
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

/// From now on Ctrl-C interrupts this monitor. A second Ctrl-C, after a second's grace, exits at once.
fn interruptible(monitor: &Monitor) {
    let (handle, mut first) = (monitor.clone(), None);
    // Without a handler Ctrl-C still ends the process, only less gracefully.
    let _ = ctrlc::set_handler(move || {
        handle.interrupt();
        if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
            std::process::exit(130);
        }
    });
}
