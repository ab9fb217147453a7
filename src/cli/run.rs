//! `netknit run`.

use std::path::PathBuf;

use netknit::export::{Export, FileUsage, Recording};
use netknit::{Mode, Monitor, Outcome, Result, Scheduler, Simulation, Verdict};

use super::flags::{ActorFlags, ModeName, RunFlags};
use super::output::{self, counted, some_of};
use super::{Status, logging, progress, signals};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunFlags,
    /// Which engine runs it
    #[arg(long, default_value = "actor")]
    mode: ModeName,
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
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let simulation =
        args.actors.apply(args.run.builder()?).mode(args.mode.into()).monitor(&monitor).build()?;
    let exports = args.files.exports(args.run.files())?;
    logging::check_before(&simulation);

    signals::interrupt(&monitor);
    let recording =
        progress::show(&monitor, "steps", hint(&simulation), || Recording::of(&simulation, exports))?;
    let outcome = recording.outcome();
    logging::check_after(outcome);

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

fn hint(simulation: &Simulation) -> Option<&'static str> {
    (*simulation.scheduler() == Scheduler::Uniform).then_some(match simulation.mode() {
        Mode::Actor => {
            "hint: over 99% of steps are idle. `--mode sequential` gives this same run much faster; \
             `--scheduler skip` jumps over idle steps (same distribution, different run)."
        }
        _ => "hint: over 99% of steps are idle. `--scheduler skip` jumps over them (same distribution, different run).",
    })
}

fn verdict(outcome: &Outcome) -> String {
    let why = match outcome.verdict() {
        Verdict::Silent => "no pair has an effective rule",
        Verdict::OutputStable => "states may go on changing, the output graph never will",
        _ if outcome.was_interrupted() => "interrupted; below is the state reached",
        _ if outcome.scheduler_name() == "schedule" => "the schedule ended before a proof",
        _ => "the limit came first; --max-steps sets another",
    };
    format!("{} at step {}: {why}", outcome.verdict(), outcome.steps())
}

fn summary(outcome: &Outcome) -> Vec<String> {
    let (graph, n) = (outcome.graph(), outcome.n());
    let so_far = if outcome.verdict() == Verdict::Undecided { " so far" } else { "" };
    let rounds = outcome.steps() as f64 / f64::from(n);
    let time = match outcome.protocol().output_can_change() {
        true => format!(
            "{}{so_far}, parallel time {:.2}",
            counted(outcome.running_time(), "step"),
            outcome.parallel_time()
        ),
        false => format!("0, as no rule changes the output graph; the run took parallel time {rounds:.2}"),
    };
    let members = if graph.node_count() == n {
        counted(n, "node")
    } else {
        format!("{} of {n} nodes", graph.node_count())
    };
    let pieces = match graph.components() {
        1 => "connected".into(),
        parts => format!("not connected ({parts} components)"),
    };
    let target = match (outcome.protocol().target(), outcome.witness()) {
        (None, _) => "none declared".into(),
        (Some(target), None) => format!("{target}: holds{so_far}"),
        (Some(target), Some(witness)) => format!("{target}: missed{so_far}, {witness}"),
    };
    let execution = format!("{} mode, {:.3} s", outcome.mode(), outcome.elapsed().as_secs_f64());
    let mut rows = vec![
        ("protocol", format!("{}, n = {n}", outcome.protocol())),
        ("seed", format!("{} ({})", outcome.seed(), outcome.scheduler_name())),
        ("verdict", verdict(outcome)),
        ("running time", time),
        ("effective", counted(outcome.effective_steps(), "step")),
        ("network", format!("{members}, {}, {pieces}", counted(graph.edge_count(), "edge"))),
        ("degrees", some_of(graph.degrees().map(|(degree, nodes)| format!("{nodes} of degree {degree}")))),
        ("states", some_of(outcome.census().map(|(state, nodes)| format!("{nodes} × {state}")))),
        ("target", target),
        ("execution", execution),
    ];
    if let Some(traffic) = outcome.traffic() {
        let peak = counted(traffic.peak_in_flight, "handshake");
        rows.push(("messages", format!("{} sent, peak of {peak} in flight", traffic.messages)));
        let of = if outcome.scheduler_name() == "skip" { " among effective steps" } else { "" };
        rows.push(("causal depth", format!("{}{of}, beside steps / n = {rounds:.2}", traffic.causal_depth)));
    }
    output::columns(rows.into_iter().map(|(label, value)| [label.into(), value]))
}
