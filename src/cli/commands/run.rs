//! `netknit run`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use netknit::export::{Export, FileUsage, Recording};
use netknit::{Monitor, Result, Simulation, Verdict};

use crate::cli::flags::{ActorFlags, ModeName, RunFlags, values};
use crate::cli::process::signals;
use crate::cli::reports::run::summary;
use crate::cli::terminal::{advice, logging, output, progress};
use crate::cli::{Status, flags};

const AFTER_HELP: &str = "\
Set RUST_LOG to see what happens on the way:
  debug                             each step that changes something
  trace                             every step and every message
  '[step{effective=true}]=trace'    the messages of the steps that change something
  '[step{id=12}]=trace'             step 12 with its messages; id=3..7 gives steps 3 to 6
  '[node{id=7}]=trace'              everything about node 7

Example:
  netknit run 2-slot -n 8 --seed 1 --html run.html";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    run: RunFlags,
    /// Which engine runs it [default: actor; with --scheduler batch, sequential]
    #[arg(long)]
    mode: Option<ModeName>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    actors: ActorFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct FileFlags {
    /// Write the final network as .edges, .dot, .graphml, .json or .svg (may be repeated)
    #[arg(long, value_name = "FILE")]
    graph: Vec<PathBuf>,
    /// Write a replay page that works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the actors' messages as a ShiViz log
    #[arg(long, value_name = "FILE")]
    shiviz: Option<PathBuf>,
    /// Write the actors' messages as Chrome trace JSON, for Perfetto
    #[arg(long, value_name = "FILE", alias = "chrome-trace")]
    perfetto: Option<PathBuf>,
    /// Keep these steps in the page and the traces, and not the first ones; A..B leaves B out
    #[arg(long, value_name = "A..B", value_parser = values::range)]
    window: Option<RangeInclusive<u64>>,
}

impl FileFlags {
    /// The exports, once it is known that they clash with none of the command's other `files`.
    pub fn exports(&self, mut files: FileUsage) -> Result<Vec<Export>> {
        let mut exports = self.graph.iter().map(Export::graph).collect::<Result<Vec<_>>>()?;
        exports.extend(self.html.iter().map(Export::html));
        exports.extend(self.shiviz.iter().map(Export::shiviz));
        exports.extend(self.perfetto.iter().map(Export::perfetto));
        for export in &exports {
            export.declare(&mut files);
        }
        files.check()?;
        Ok(exports)
    }

    pub fn record(&self, simulation: &Simulation, exports: Vec<Export>) -> Result<Recording> {
        match &self.window {
            Some(steps) => Recording::of_steps(simulation, exports, steps.clone()),
            None => Recording::of(simulation, exports),
        }
    }

    pub fn has_window(&self) -> bool {
        self.window.is_some()
    }
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let mut builder = args.actors.apply(args.run.builder()?).monitor(&monitor);
    if let Some(mode) = args.mode {
        builder = builder.mode(mode.into());
    }
    let simulation = builder.build()?;
    let exports = args.files.exports(args.run.files())?;
    flags::warn_of(simulation.warnings());
    args.actors.warn_of_idle_flags(&simulation);

    signals::interrupt(&monitor);
    let record = || args.files.record(&simulation, exports);
    let recording = progress::show(&monitor, "steps", || advice::during(&simulation, &monitor, record))?;
    let outcome = recording.outcome();
    logging::warn_if_nothing_matched(outcome);
    if let due @ 1.. = outcome.crashes_still_due() {
        let nodes = output::counted(due as u64, "node");
        output::note(format_args!(
            "warning: the crash of {nodes} never came, as the run ended first. One at `@stable` waits for a proof \
             that the network stands; one at a step, as in 0@100, does not"
        ));
    }

    let mut status = match (outcome.verdict(), outcome.target_holds()) {
        _ if outcome.was_interrupted() => Status::Interrupted,
        (Verdict::Undecided, _) => Status::Undecided,
        (_, Some(false)) => Status::No,
        _ => Status::Done,
    };
    status.record(if args.json { output::json(outcome) } else { output::lines(summary(outcome)) });
    save(&recording, &mut status);
    Ok(status)
}

pub fn save(recording: &Recording, status: &mut Status) {
    for saved in recording.save_each() {
        for note in saved.iter().flatten() {
            output::note(format_args!("note: {note}"));
        }
        status.record(saved.map(drop));
    }
}
