//! `cargo bench --bench speed`: both modes and the three schedulers, beside the reference simulator and bare channels.
//!
//! Each case runs as a process of its own, so that its time and peak memory are its alone. Rounds
//! take the cases in turn, which spreads a machine's slow spells over all of them; medians are shown.
//! `cargo bench --bench speed -- WORD` runs the groups whose title has that word.

mod channels;
#[expect(dead_code, reason = "the benchmark has no use for output states")]
#[path = "../../tests/suite/support/reference.rs"]
mod reference;

use std::process::Command;
use std::time::Instant;

use netknit::{Mode, Protocol, Scheduler, Simulation};

const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
enum Case {
    /// The reference simulator, for this many steps.
    Reference(u64),
    /// Bare channels, for this many handshakes.
    Channels(u64),
    /// Sequential and uniform, with these lanes.
    Lanes(&'static str),
    Uniform(Mode),
    Skip(Mode),
    Batch,
    /// Actors and uniform, on a network that loses 20% of the messages and repeats 10%.
    Lossy,
}

/// A protocol, n and its cases. Speeds are given as multiples of the first case's.
type Group = (&'static str, u64, &'static [Case]);

const GROUPS: [Group; 9] = {
    use Case::*;
    use Mode::*;
    const STRICT: &str = "cross-edges-strict";
    [
        (
            STRICT,
            20_000,
            &[
                Reference(20_000_000),
                Lanes("portable"),
                Lanes("avx2"),
                Lanes("avx512"),
                Skip(Sequential),
                Skip(Actor),
            ],
        ),
        (
            "2-slot",
            1_000_000,
            &[Reference(10_000_000), Uniform(Sequential), Skip(Sequential), Uniform(Actor)],
        ),
        (STRICT, 1_000, &[Uniform(Actor), Channels(1_000_000), Lossy]),
        ("2-slot", 100_000, &[Uniform(Actor), Lossy]),
        (STRICT, 1_000_000, &[Skip(Sequential)]),
        (STRICT, 10_000_000, &[Skip(Sequential)]),
        ("k-slot", 10_000_000, &[Skip(Sequential), Batch]),
        ("k-slot", 1_000_000_000, &[Batch]),
        ("approximate-majority", 1_000_000_000, &[Batch]),
    ]
};

impl Case {
    fn title(self) -> String {
        match self {
            Self::Reference(_) => "reference simulator".into(),
            Self::Channels(_) => "bare tokio channels".into(),
            Self::Lanes(lanes) => format!("sequential, uniform, {lanes}"),
            Self::Uniform(mode) => format!("{mode}, uniform"),
            Self::Skip(mode) => format!("{mode}, skip"),
            Self::Batch => "sequential, batch".into(),
            Self::Lossy => "actor, uniform, 20% lost and 10% repeated".into(),
        }
    }

    /// Runs the case, and returns its steps.
    fn run(self, name: &str, n: u64) -> netknit::Result<u64> {
        let protocol = Protocol::builtin(name, &[])?;
        let builder = Simulation::builder(&protocol, n).seed(1);
        let builder = match self {
            Self::Reference(steps) => return Ok(run_reference(&protocol, n, steps)),
            Self::Channels(steps) => {
                channels::run(n as usize, steps);
                return Ok(steps);
            }
            Self::Lanes(_) => builder.mode(Mode::Sequential),
            Self::Uniform(mode) => builder.mode(mode),
            Self::Skip(mode) => builder.mode(mode).scheduler(Scheduler::Skip),
            Self::Batch => builder.scheduler(Scheduler::Batch),
            Self::Lossy => builder.loss(0.2).duplicate(0.1),
        };
        Ok(builder.build()?.run()?.steps())
    }
}

/// For the paper's protocols, which start in `L_0` and `F`.
fn run_reference(protocol: &Protocol, n: u64, steps: u64) -> u64 {
    let names: Vec<&str> = protocol.states().map(|state| protocol.state_name(state)).collect();
    let state = |name: &str| names.iter().position(|known| *known == name).unwrap();
    let rule = |text: String| {
        let words: Vec<&str> =
            text.split(['(', ')', ',', ' ', '→']).filter(|word| !word.is_empty()).collect();
        [0, 3].map(|at| (state(words[at]), state(words[at + 1]), words[at + 2] == "1")).into()
    };
    let rules = reference::Rules {
        rules: protocol.rules().map(rule).collect(),
        output: Vec::new(),
        leader: state("L_0"),
        rest: state("F"),
    };
    let mut world = rules.start(n as usize);
    for (u, v) in (1..=steps).map(|step| reference::pair(1, n, step)) {
        std::hint::black_box(rules.meet(&mut world, u, v));
    }
    steps
}

/// This process's peak resident memory in bytes, where Linux tells it.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}

/// Seconds, steps and peak bytes of one case, or `None` if it cannot run here.
fn measure(group: usize, case: usize) -> Option<[f64; 3]> {
    let mut child = Command::new(std::env::current_exe().ok()?);
    if let Case::Lanes(lanes) = GROUPS[group].2[case] {
        child.env("NETKNIT_LANES", lanes);
    }
    let started = Instant::now();
    let output = child.args(["--case".into(), group.to_string(), case.to_string()]).output().ok()?;
    let seconds = started.elapsed().as_secs_f64();
    let text = String::from_utf8(output.stdout).ok()?;
    let (steps, bytes) = text.trim().split_once(' ')?;
    Some([seconds, steps.parse().ok()?, bytes.parse().ok()?])
}

fn main() -> netknit::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, group, case] = arguments.as_slice()
        && flag == "--case"
    {
        let (name, n, cases) = GROUPS[netknit::parse_count(group)? as usize];
        let steps = cases[netknit::parse_count(case)? as usize].run(name, n)?;
        println!("{steps} {}", peak_memory().unwrap_or(f64::NAN));
        return Ok(());
    }
    // `cargo test --all-targets` starts this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let words: Vec<&String> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    println!(
        "| case | steps | seconds | ns a step | speed against the first | peak MB | bytes a node |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (group, &(name, n, cases)) in GROUPS.iter().enumerate() {
        let title = format!("{name}, n = {n}");
        if !words.iter().all(|word| title.contains(word.as_str())) {
            continue;
        }
        println!("| **{title}** | | | | | | |");
        let rounds: Vec<Vec<_>> =
            (0..ROUNDS).map(|_| (0..cases.len()).map(|case| measure(group, case)).collect()).collect();
        let mut first = None;
        for (index, case) in cases.iter().enumerate() {
            let mut results: Vec<[f64; 3]> = rounds.iter().filter_map(|round| round[index]).collect();
            results.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let Some(&[seconds, steps, bytes]) = results.get(results.len() / 2) else {
                println!("| {} | cannot run on this machine | | | | | |", case.title());
                continue;
            };
            let nanos = 1e9 * seconds / steps;
            let (speed, each) = (*first.get_or_insert(nanos) / nanos, bytes / n as f64);
            let each = if n >= 100_000 { format!("{each:.0}") } else { String::new() };
            let nanos = if nanos < 0.01 { format!("{nanos:.1e}") } else { format!("{nanos:.2}") };
            println!(
                "| {} | {steps:.1e} | {seconds:.3} | {nanos} | {speed:.2} | {:.0} | {each} |",
                case.title(),
                bytes / 1e6
            );
        }
    }
    Ok(())
}
