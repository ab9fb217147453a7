//! `netknit verify`.

use std::io::Write;
use std::path::{Path, PathBuf};

use netknit::experiments::parse_list;
use netknit::export::write_atomically;
use netknit::limits::MAX_CONFIGURATIONS;
use netknit::verifier::{Counterexample, Finding, Network, Report, Verifier};
use netknit::{Monitor, Result};

use super::flags::{ProtocolFlags, default_n};
use super::output::{self, counted};
use super::{Status, progress, signals, values};

/// Longer lists are cut to this many, unless --all is given.
const MOST_LISTED: usize = 12;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit verify global-ring -n 3..8")]
pub struct Args {
    #[command(flatten)]
    protocol: ProtocolFlags,
    /// The number of nodes, or a list or range such as 4..9, which includes both ends
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    n: Option<String>,
    /// Where to save the first counterexample [default: PROTOCOL-nN.schedule, if that is free]
    #[arg(long, value_name = "FILE", visible_alias = "out")]
    counterexample: Option<PathBuf>,
    /// End undecided past this many configurations
    #[arg(long, value_name = "N", value_parser = values::count, default_value_t = MAX_CONFIGURATIONS)]
    max_configurations: u64,
    /// Keep renamings of a configuration apart: the same answer from a far larger search
    #[arg(long)]
    no_reduction: bool,
    /// List every final network, not only the likeliest
    #[arg(long)]
    all: bool,
    /// Print one JSON object for each n, one to a line
    #[arg(long)]
    json: bool,
}

pub fn main(args: &Args) -> Result<Status> {
    let (definition, protocol) = args.protocol.load()?;
    let sizes = match &args.n {
        Some(list) => parse_list(list)?,
        None => vec![default_n(&definition)?],
    };
    let verifiers = sizes.iter().map(|&n| Verifier::new(&protocol, n)).collect::<Result<Vec<_>>>()?;
    let mut files = args.protocol.files();
    if let Some(path) = &args.counterexample {
        files.writes("the counterexample", path);
    }
    files.check()?;

    let monitor = Monitor::new();
    signals::interrupt(&monitor);
    let (mut status, mut has_failed) = (Status::Done, false);
    for (i, verifier) in verifiers.into_iter().enumerate() {
        let awaits_counterexample = args.counterexample.is_some() && !has_failed;
        if i > 0 && !awaits_counterexample && output::reader_has_gone() {
            output::note(format_args!("note: stopped before n = {}, as nobody reads the output", sizes[i]));
            break;
        }
        let verifier = verifier
            .max_configurations(args.max_configurations)
            .up_to_renaming(!args.no_reduction)
            .monitor(&monitor);
        let report = progress::show(&monitor, "configurations", None, || verifier.run())?;
        status.record(print(args, &report, i == 0));
        if !has_failed && let Some(counterexample) = report.counterexample() {
            status.record(save(args, &report, counterexample));
            has_failed = true;
        }
        status = status.max(match report.finding {
            Finding::Correct => Status::Done,
            Finding::Incorrect(_) => Status::No,
            _ => Status::Undecided,
        });
    }
    Ok(status)
}

fn print(args: &Args, report: &Report, is_first: bool) -> Result<()> {
    if args.json {
        return output::json(report);
    }
    if !is_first {
        output::lines([""])?;
    }
    output::lines(summary(report, args))
}

fn save(args: &Args, report: &Report, counterexample: &Counterexample) -> Result<()> {
    let (protocol, n) = (&report.protocol, report.n);
    let pairs = counterexample.schedule.to_string();
    let write = |path: &Path| write_atomically(path, |out: &mut dyn Write| out.write_all(pairs.as_bytes()));
    let path = match &args.counterexample {
        Some(path) => write(path).map(|()| path.clone())?,
        None => {
            // A file that nobody asked for must neither replace another nor turn the answer into an error.
            let path = PathBuf::from(format!("{}-n{n}.schedule", protocol.name()));
            let is_there =
                path.is_file() && std::fs::read(&path).is_ok_and(|earlier| earlier == pairs.as_bytes());
            if !is_there && (path.symlink_metadata().is_ok() || write(&path).is_err()) {
                output::note(format_args!(
                    "note: {} is taken or cannot be written; --counterexample FILE saves the schedule",
                    path.display()
                ));
                return Ok(());
            }
            path
        }
    };
    let file = output::quoted(&path.to_string_lossy());
    output::note(format_args!(
        "Saved the schedule. To play it: netknit run {} -n {n} --schedule {file}",
        args.protocol.typed()
    ));
    Ok(())
}

fn network(Network { nodes, edges, probability, in_target, .. }: &Network, n: u32) -> String {
    let edges: Vec<String> = edges.iter().map(|(u, v)| format!("{u}-{v}")).collect();
    let edges = if edges.is_empty() { "no edges".into() } else { edges.join(" ") };
    let part = if *nodes == n { String::new() } else { format!(" on {}", counted(*nodes, "node")) };
    let miss = if *in_target == Some(false) { "  (misses the target)" } else { "" };
    format!("{}  {edges}{part}{miss}", probability.map_or("unknown".into(), chance))
}

fn chance(value: f64) -> String {
    if value < 1e-5 { format!("{value:11.5e}") } else { format!("{value:.9}") }
}

/// A label and its text.
type Row = (&'static str, String);

fn summary(report: &Report, args: &Args) -> Vec<String> {
    let mut rows =
        vec![("protocol", format!("{}, n = {}", report.protocol, report.n)), ("verdict", verdict(report))];
    if let Some(Counterexample { schedule, .. }) = report.counterexample() {
        let pairs: Vec<String> = schedule.pairs().iter().map(|(u, v)| format!("({u}, {v})")).collect();
        rows.push(("schedule", format!("{}: {}", counted(pairs.len() as u64, "step"), pairs.join(" "))));
    }
    let renaming = if args.no_reduction { "" } else { ", up to renaming of the nodes" };
    rows.push(("explored", format!("{}{renaming}", counted(report.configurations, "configuration"))));
    rows.extend(times(report));
    rows.extend(networks(report, args.all));
    output::labelled(rows)
}

fn verdict(report: &Report) -> String {
    match (&report.finding, report.protocol.target()) {
        (Finding::Correct, Some(target)) => {
            format!("correct: every fair execution stabilises in the target, {target}")
        }
        (Finding::Correct, None) => "correct: every fair execution stabilises (no target is declared)".into(),
        (Finding::Incorrect(counterexample), _) => format!("incorrect: {}", counterexample.problem),
        _ => "undecided: the search met its limit. Raise --max-configurations, or use a smaller n".into(),
    }
}

fn times(report: &Report) -> Vec<Row> {
    /// Two times that differ by less than this share are the same, but for rounding.
    const ROUNDING: f64 = 1e-9;
    if matches!(report.finding, Finding::Undecided) {
        return Vec::new();
    }
    let expected =
        |steps: f64| format!("{steps:.9} steps expected, parallel time {:.4}", steps / f64::from(report.n));
    let running_time = match (report.expected_running_time, report.unstable_probability) {
        (Some(steps), _) => expected(steps),
        (None, Some(unstable)) => format!("infinite with probability {}", chance(unstable)),
        (None, None) => "not computed: the equations for it are too large to solve".into(),
    };
    let mut rows = vec![("running time", running_time)];
    if let Some(silence) = report.expected_silence_time
        && report.expected_running_time.is_none_or(|time| (silence - time).abs() > ROUNDING * silence)
    {
        rows.push(("silence", expected(silence)));
    }
    rows
}

fn networks(Report { networks, n, .. }: &Report, lists_all: bool) -> Vec<Row> {
    if networks.is_empty() {
        return Vec::new();
    }
    let shown = if lists_all { networks.len() } else { networks.len().min(MOST_LISTED) };
    let mut rows = vec![("networks", format!("{} distinct; probability and edges:", networks.len()))];
    for each in &networks[..shown] {
        rows.push(("", network(each, *n)));
    }
    if shown < networks.len() {
        rows.push(("", format!("and {} more, which --all lists", networks.len() - shown)));
    }
    rows
}
