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
    let sizes = args.n.as_deref().map_or_else(|| Ok(vec![default_n(&definition)?]), parse_list)?;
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

fn summary(report: &Report, args: &Args) -> Vec<String> {
    let Report { protocol, n, networks, .. } = report;
    let goal = protocol
        .target()
        .map_or("(no target is declared)".into(), |target| format!("in the target, {target}"));
    let renaming = if args.no_reduction { "" } else { ", up to renaming" };
    let mut rows = vec![("protocol", format!("{protocol}, n = {n}"))];
    match &report.finding {
        Finding::Correct => {
            rows.push(("verdict", format!("correct: every fair execution stabilises {goal}")))
        }
        Finding::Incorrect(Counterexample { problem, schedule, .. }) => {
            let pairs: Vec<String> = schedule.pairs().iter().map(|(u, v)| format!("({u}, {v})")).collect();
            rows.push(("verdict", format!("incorrect: {problem}")));
            rows.push(("schedule", format!("{}: {}", counted(pairs.len() as u64, "step"), pairs.join(" "))));
        }
        _ => rows.push((
            "verdict",
            "undecided: the search met its limit. Raise --max-configurations, or use a smaller n".into(),
        )),
    }
    rows.push(("explored", format!("{}{renaming}", counted(report.configurations, "configuration"))));
    let expected =
        |steps: f64| format!("{steps:.9} steps expected, parallel time {:.4}", steps / f64::from(*n));
    match (report.expected_running_time, report.unstable_probability, &report.finding) {
        (Some(steps), ..) => rows.push(("running time", expected(steps))),
        (_, Some(unstable), _) => {
            rows.push(("running time", format!("infinite with probability {}", chance(unstable))))
        }
        (.., Finding::Undecided) => {}
        _ => rows.push(("running time", "not computed: the chain mixes too slowly for its size".into())),
    }
    let differs =
        |steps: &f64| report.expected_running_time.is_none_or(|time| (steps - time).abs() > 1e-9 * steps);
    rows.extend(report.expected_silence_time.filter(differs).map(|steps| ("silence", expected(steps))));
    if !networks.is_empty() {
        let shown = if args.all { networks.len() } else { networks.len().min(MOST_LISTED) };
        rows.push(("networks", format!("{} distinct; probability and edges:", networks.len())));
        rows.extend(networks[..shown].iter().map(|it| ("", network(it, *n))));
        rows.extend(
            (shown < networks.len())
                .then(|| ("", format!("and {} more, which --all lists", networks.len() - shown))),
        );
    }
    output::columns(rows.into_iter().map(|(label, value)| [label.into(), value]))
}
