//! `netknit compare`.

use std::ops::RangeInclusive;

use netknit::export::Recording;
use netknit::{Difference, Error, Monitor, Outcome, Result, Verdict};
use serde_json::json;

use super::flags::{ActorFlags, ModeName, RunFlags};
use super::output::{self, counted};
use super::run::FileFlags;
use super::{Status, logging, progress, run, signals, values};

/// Seeds beyond this many are counted, not listed.
const MOST_LISTED: u64 = 20;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit compare global-star -n 50 --seeds 0..100")]
pub struct Args {
    #[command(flatten)]
    run: RunFlags,
    /// A range of seeds; A..B leaves B out
    #[arg(long, value_name = "A..B", value_parser = values::seeds, conflicts_with = "seed")]
    seeds: Option<RangeInclusive<u64>>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Accepted so that a `run` line can be pasted: both modes always run
    #[arg(long, hide = true)]
    mode: Option<ModeName>,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    actors: ActorFlags,
}

/// What the seeds so far came to.
#[derive(Default)]
struct Tally {
    agreed: u64,
    undecided: u64,
    /// The first runs that agreed, as JSON.
    listed: Vec<serde_json::Value>,
    /// The seed at which the comparison stopped, and why.
    differing: Option<(u64, Difference)>,
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let first = args.actors.apply(args.run.builder()?).monitor(&monitor).build()?;
    let seeds = args.seeds.clone().unwrap_or(first.seed()..=first.seed());
    let with_seed = |seed| first.to_builder().seed(seed).build();
    let exports = args.files.exports(args.run.files())?;
    if !exports.is_empty() && seeds.start() != seeds.end() {
        return Err(Error::Invalid("a file holds one run, and --seeds names several. Use --seed".into()));
    }
    logging::check_before(&first);

    signals::interrupt(&monitor);
    let mut status = Status::Done;
    if !exports.is_empty() {
        run::save(&Recording::of(&with_seed(*seeds.start())?, exports)?, &mut status);
    }
    let mut tally = Tally::default();
    for seed in seeds.clone() {
        let unit = format!("steps of seed {seed}");
        let comparison = progress::show(&monitor, &unit, None, || with_seed(seed)?.compare())?;
        if let Some(difference) = comparison.difference {
            tally.differing = Some((seed, difference));
            status = status.max(Status::No);
            break;
        }
        tally.add(&comparison.actor);
        if tally.agreed <= MOST_LISTED && !args.json {
            output::lines([line(&comparison.actor)])?;
        }
        if seed == *seeds.end() {
            logging::check_after(&comparison.actor);
        } else if output::reader_has_gone() {
            output::note(format_args!("note: stopped after seed {seed}, as nobody reads the output"));
            return Ok(status);
        }
    }
    status.record(if args.json { output::json(&tally.json()) } else { output::lines([tally.conclusion()]) });
    Ok(status)
}

fn line(actor: &Outcome) -> String {
    let (seed, verdict, time, digest) = (actor.seed(), actor.verdict(), actor.running_time(), actor.digest());
    format!("seed {seed}: same in both modes: {verdict}, running time {time}, digest {digest:016x}")
}

impl Tally {
    fn add(&mut self, outcome: &Outcome) {
        self.agreed += 1;
        if outcome.verdict() == Verdict::Undecided {
            self.undecided += 1;
        }
        if self.agreed <= MOST_LISTED {
            self.listed.push(json!(outcome));
        }
    }

    fn json(&self) -> serde_json::Value {
        let difference = self
            .differing
            .as_ref()
            .map(|(seed, difference)| json!({"seed": seed, "seed_text": seed.to_string(), "at": difference}));
        json!({
            "agree": self.differing.is_none(),
            "agreed": self.agreed,
            "undecided": self.undecided,
            "difference": difference,
            "runs": self.listed,
        })
    }

    fn conclusion(&self) -> String {
        if let Some((seed, difference)) = &self.differing {
            return format!("seed {seed}: {difference}");
        }
        let limited = match self.undecided {
            0 => String::new(),
            undecided => format!(" ({undecided} undecided, compared up to the limit)"),
        };
        let seeds = counted(self.agreed, "seed");
        format!("The modes agree on every step and the final configuration for {seeds}{limited}.")
    }
}
