//! `netknit compare`.

use std::ops::RangeInclusive;

use netknit::export::Recording;
use netknit::{Comparison, Error, Monitor, Result, Verdict};
use serde_json::json;

use super::flags::{ActorFlags, ModeName, RunFlags};
use super::output::{self, counted};
use super::run::FileFlags;
use super::{Status, interruptible, progress, run, values};

/// Seeds beyond this many are counted, not listed.
const MOST_LISTED: u64 = 20;

#[derive(clap::Args)]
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

pub fn main(args: &Args) -> Result<Status> {
    let builder = args.actors.apply(args.run.builder()?);
    let monitor = Monitor::new();
    interruptible(&monitor);
    let first = builder.monitor(&monitor).build()?;
    let seeds = args.seeds.clone().unwrap_or(first.seed()..=first.seed());
    let with_seed = |seed| first.to_builder().seed(seed).build();
    let exports = args.files.exports()?;
    if !exports.is_empty() {
        if seeds.start() != seeds.end() {
            return Err(Error::Invalid("a file holds one run, and --seeds names several. Use --seed".into()));
        }
        run::save(&Recording::of(&with_seed(*seeds.start())?, exports)?)?;
    }

    let (mut listed, mut agreed, mut undecided, mut differing) = (Vec::new(), 0, 0, None);
    for seed in seeds {
        let unit = format!("steps of seed {seed}");
        let comparison = progress::show(&monitor, &unit, None, || with_seed(seed)?.compare())?;
        if let Some(difference) = comparison.difference {
            differing = Some((seed, difference));
            break;
        }
        agreed += 1;
        undecided += u64::from(comparison.actor.verdict() == Verdict::Undecided);
        if agreed <= MOST_LISTED && !args.json {
            output::lines([line(&comparison)])?;
        }
        listed.extend((agreed <= MOST_LISTED).then(|| json!(comparison.actor)));
    }

    if args.json {
        let difference = differing.as_ref().map(|(seed, difference)| json!({"seed": seed, "at": difference}));
        let agree = differing.is_none();
        output::json(
            &json!({"agree": agree, "agreed": agreed, "undecided": undecided, "difference": difference, "runs": listed}),
        )?;
    } else if let Some((seed, difference)) = &differing {
        output::lines([format!("seed {seed}: {difference}")])?;
    } else {
        let limited = if undecided > 0 {
            format!(" ({undecided} undecided, compared up to the limit)")
        } else {
            String::new()
        };
        let seeds = counted(agreed, "seed");
        output::lines([format!(
            "The modes agree on every step and the final configuration for {seeds}{limited}."
        )])?;
    }
    Ok(if differing.is_some() { Status::No } else { Status::Done })
}

fn line(Comparison { actor, .. }: &Comparison) -> String {
    let (seed, verdict, time, digest) = (actor.seed(), actor.verdict(), actor.running_time(), actor.digest());
    format!("seed {seed}: same in both modes: {verdict}, running time {time}, digest {digest:016x}")
}
