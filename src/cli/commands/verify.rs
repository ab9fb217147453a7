//! `netknit verify`.

use std::io::Write;
use std::path::{Path, PathBuf};

use netknit::experiments::parse_list;
use netknit::export::write_atomically;
use netknit::limits::{MAX_CONFIGURATIONS, MAX_VERIFIED_NODES};
use netknit::verifier::{Counterexample, Finding, Report, Verifier};
use netknit::{Choices, Definition, Error, Monitor, Result};

use crate::cli::flags::{GraphFlags, ParamLists, ProtocolSource, default_n, values};
use crate::cli::process::signals;
use crate::cli::reports::verification;
use crate::cli::terminal::{output, progress};
use crate::cli::{Status, flags};

/// How often a saved counterexample goes round its cycle.
const LAPS: usize = 3;
/// The most combinations of n and parameters in one command.
const MOST_CASES: usize = 100_000;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit verify global-ring -n 3..8")]
pub struct Args {
    #[command(flatten)]
    source: ProtocolSource,
    #[command(flatten)]
    params: ParamLists,
    /// The number of nodes, or a list or range such as 4..9, which includes both ends
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    n: Option<String>,
    #[command(flatten)]
    graphs: GraphFlags,

    /// The seed that draws a random graph [default: 0]
    #[arg(long, value_name = "S", value_parser = values::count)]
    seed: Option<u64>,

    /// Let an adversary crash up to this many nodes, at any moments
    #[arg(long, value_name = "F", default_value_t = 0)]
    crashes: u32,

    /// Threads that search; the answer is the same [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::size)]
    threads: Option<usize>,

    /// Where to save the first counterexample [default: PROTOCOL-nN.schedule, if that is free]
    #[arg(long, value_name = "FILE", visible_alias = "out")]
    counterexample: Option<PathBuf>,
    /// End undecided past this many configurations
    #[arg(long, value_name = "N", value_parser = values::count, default_value_t = MAX_CONFIGURATIONS)]
    max_configurations: u64,
    /// Keep renamings of a configuration apart: the same answer from a far larger search
    #[arg(long)]
    no_reduction: bool,
    /// Also exit 1 if some graph of the target is built by no execution
    #[arg(long)]
    exact: bool,
    /// Exit 1 if the protocol has more than N states
    #[arg(long, value_name = "N", value_parser = values::size)]
    max_states: Option<usize>,
    /// Exit 1 if the start singles out a node
    #[arg(long)]
    no_leader: bool,
    /// Exit 1 unless all nodes start in one state whatever n is, with no edge, and any two can meet
    #[arg(long)]
    plain_start: bool,
    /// List every final network and all final counts, not only the likeliest
    #[arg(long)]
    all: bool,
    /// Print one JSON object for each case, one to a line
    #[arg(long)]
    json: bool,
}

/// One n, with one value for each parameter that was given.
struct Case {
    params: Vec<(String, i64)>,
    n: u64,
}

impl Case {
    fn params(&self) -> Vec<(&str, i64)> {
        self.params.iter().map(|(name, value)| (name.as_str(), *value)).collect()
    }

    fn verifier(&self, definition: &Definition, choices: &Choices) -> Result<Verifier> {
        Verifier::with_choices(&definition.protocol(&self.params())?, self.n, choices)
    }
}

/// Every case that the protocol allows. With lists of parameters, some combinations make no sense,
/// such as more voters than nodes, and those are left out.
fn cases(args: &Args, definition: &Definition, choices: &Choices) -> Result<Vec<Case>> {
    let sizes = match &args.n {
        Some(list) => parse_list(list)?,
        None => vec![default_n(definition, choices)?],
    };
    let settings = args.params.combinations(MOST_CASES / sizes.len())?;
    let may_leave_out = settings.len() > 1 && sizes.iter().all(|&n| n <= MAX_VERIFIED_NODES.into());
    let (mut allowed, mut refusals) = (Vec::new(), Vec::new());
    for case in
        sizes.iter().flat_map(|&n| settings.iter().map(move |params| Case { params: params.clone(), n }))
    {
        match case.verifier(definition, choices) {
            Ok(_) => allowed.push(case),
            Err(error) if may_leave_out => refusals.push(error),
            Err(error) => return Err(error),
        }
    }
    let left_out = refusals.len();
    match (allowed.first(), refusals.into_iter().next()) {
        (None, Some(error)) => return Err(error),
        (_, Some(first)) => {
            output::note(format_args!("note: {left_out} of the cases are left out. The first: {first}"))
        }
        _ => {}
    }
    flags::warn(&definition.protocol(&allowed[0].params())?);
    Ok(allowed)
}

pub fn main(args: &Args) -> Result<Status> {
    let definition = args.graphs.adapt(args.source.definition()?);
    let mut choices = args.graphs.choices()?;
    choices.seed = args.seed;
    let is_random = choices
        .start_graph
        .iter()
        .chain(&choices.interaction_graph)
        .any(|it| it.name().starts_with("random("));
    if args.seed.is_some() && !is_random {
        let why =
            "the verifier follows every execution, so a seed only draws a random graph, and none is given";
        return Err(Error::Invalid(format!("{why}. Leave --seed out")));
    }
    let cases = cases(args, &definition, &choices)?;
    let mut files = args.source.files();
    args.graphs.declare(&mut files);
    if let Some(path) = &args.counterexample {
        files.writes("the counterexample", path);
    }
    files.check()?;

    let has_target = definition.protocol(&cases[0].params())?.target_text().is_some();

    let monitor = Monitor::new();
    signals::interrupt(&monitor);
    let (mut status, mut has_failed, mut tally) = (Status::Done, false, Vec::new());
    for (i, case) in cases.iter().enumerate() {
        let awaits_counterexample = args.counterexample.is_some() && !has_failed;
        if i > 0 && !awaits_counterexample && output::reader_has_gone() {
            output::note(format_args!("note: stopped before n = {}, as nobody reads the output", case.n));
            break;
        }
        let mut verifier = case
            .verifier(&definition, &choices)?
            .crashes(args.crashes)
            .max_configurations(args.max_configurations)
            .up_to_renaming(!args.no_reduction)
            .monitor(&monitor);
        if let Some(threads) = args.threads {
            verifier = verifier.threads(threads);
        }
        if i > 0 && !args.json {
            status.record(output::lines([""]));
        }
        let other_start = verifier.why_start_is_not_plain().filter(|_| args.plain_start);
        if let Some(reason) = verifier.broken_restriction(args.max_states, args.no_leader).or(other_start) {
            status.record(print_disallowed(args, definition.name(), case.n, &reason));
            tally.push(Status::No);
            continue;
        }
        flags::warn_of(verifier.warnings());
        let report = progress::show(&monitor, "configurations", || verifier.run())?;
        status.record(print(args, &report));
        if !has_failed && let Some(counterexample) = report.counterexample() {
            status.record(save(args, case, &report, counterexample));
            has_failed = true;
        }
        tally.push(status_of(&report, args.exact));
    }
    if tally.len() > 1 && !args.json {
        let count = |wanted| tally.iter().filter(|&&it| it == wanted).count();
        let (passed, failed, open) = (count(Status::Done), count(Status::No), count(Status::Undecided));
        let caveat = if has_target {
            ""
        } else {
            ". With no target, only stabilising was checked, and not what is built"
        };
        status.record(output::lines([format!(
            "\n{} cases: {passed} passed, {failed} failed, {open} undecided{caveat}",
            tally.len()
        )]));
    }
    Ok(tally.into_iter().fold(status, Status::max))
}

fn status_of(report: &Report, is_exact: bool) -> Status {
    match (&report.finding, &report.coverage) {
        (Finding::Incorrect(_), _) => Status::No,
        (Finding::Correct, _) if !is_exact => Status::Done,
        (Finding::Correct, Ok(coverage)) if coverage.missing.is_empty() => Status::Done,
        (Finding::Correct, Ok(_)) => Status::No,
        _ => Status::Undecided,
    }
}

fn print(args: &Args, report: &Report) -> Result<()> {
    if args.json {
        return output::json(report);
    }
    output::lines(verification::summary(report, args.all, args.no_reduction, args.exact))
}

fn print_disallowed(args: &Args, protocol: &str, n: u64, reason: &str) -> Result<()> {
    if args.json {
        let answer = serde_json::json!({
            "protocol": protocol, "n": n, "correct": false, "verdict": "disallowed", "reason": reason,
        });
        return output::json(&answer);
    }
    output::lines(output::labelled(vec![
        ("protocol", format!("{protocol}, n = {n}")),
        ("verdict", format!("disallowed: {reason}")),
    ]))
}

fn save(args: &Args, case: &Case, report: &Report, counterexample: &Counterexample) -> Result<()> {
    let (protocol, n) = (&report.protocol, report.n);
    let mut pairs = counterexample.schedule.to_string();
    if let Some(cycle) = &counterexample.cycle {
        pairs += &format!("# A cycle, which can repeat for ever.\n{cycle}").repeat(LAPS);
    }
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
    let mut words = vec![args.source.typed(&case.params()), format!("-n {n}")];
    words.extend(args.graphs.typed());
    words.extend(args.seed.map(|seed| format!("--seed {seed}")));
    output::note(format_args!(
        "Saved the schedule. To play it: netknit run {} --schedule {file}",
        words.join(" ")
    ));
    Ok(())
}
