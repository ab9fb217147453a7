//! `netknit compare`.

use std::ops::RangeInclusive;

use netknit::{Difference, Error, Monitor, Outcome, Result, Verdict};
use serde_json::json;

use super::run;
use super::run::FileFlags;
use crate::cli::flags::{ActorFlags, ModeName, RunFlags, values};
use crate::cli::process::signals;
use crate::cli::reports::comparison::Fates;
use crate::cli::reports::safeguards;
use crate::cli::terminal::output::counted;
use crate::cli::terminal::{logging, output, progress};
use crate::cli::{Status, flags};

/// Seeds beyond this many are counted, not listed.
const MOST_LISTED: u64 = 20;

const AFTER_HELP: &str = "\
The modes agree on any network. To see them differ, take a safeguard away, as in --without waiting.

Example:
  netknit compare cross-edges -n 50 --seeds 0..100 --loss 0.3 --duplicate 0.2";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    run: RunFlags,
    /// A range of seeds; A..B leaves B out
    #[arg(long, value_name = "A..B", value_parser = values::range, conflicts_with = "seed")]
    seeds: Option<RangeInclusive<u64>>,
    /// Go on past a seed that differs, and count how the seeds came out
    #[arg(long)]
    keep_going: bool,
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
    /// The first seed that differed, and how.
    differing: Option<Differing>,
    /// The safeguards that the seeds which agreed did without, in words.
    survived_without: Option<String>,
    /// With --keep-going, how all the seeds came out.
    fates: Option<Fates>,
}

struct Differing {
    actor: Outcome,
    difference: Difference,
    /// Runs those actors again.
    command: String,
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
    flags::warn_of(first.warnings());
    args.actors.warn_of_idle_flags(&first);
    if args.mode.is_some() {
        output::note("warning: --mode does nothing here, as both modes always run");
    }

    signals::interrupt(&monitor);
    let mut status = Status::Done;
    if !exports.is_empty() || args.files.has_window() {
        run::save(&args.files.record(&with_seed(*seeds.start())?, exports)?, &mut status);
    }
    let mut tally = Tally { fates: args.keep_going.then(Fates::default), ..Tally::default() };
    for seed in seeds.clone() {
        let unit = format!("steps of seed {seed}");
        let comparison = match progress::show(&monitor, &unit, || with_seed(seed)?.compare()) {
            // The counts so far are worth having.
            Err(error @ Error::Interrupted) if args.keep_going => {
                status.record(Err(error));
                break;
            }
            comparison => comparison?,
        };
        tally.fates.iter_mut().for_each(|fates| fates.add(&comparison));
        if let Some(difference) = comparison.difference {
            let command =
                format!("netknit run {}", [args.run.typed(seed), args.actors.typed()].concat().join(" "));
            tally.differing.get_or_insert(Differing { actor: comparison.actor, difference, command });
            status = status.max(Status::No);
            if args.keep_going {
                continue;
            }
            break;
        }
        tally.add(&comparison.actor);
        if tally.agreed <= MOST_LISTED && !args.json && !args.keep_going {
            output::lines([line(&comparison.actor)])?;
        }
        if seed == *seeds.end() {
            logging::warn_if_nothing_matched(&comparison.actor);
        } else if output::reader_has_gone() {
            output::note(format_args!("note: stopped after seed {seed}, as nobody reads the output"));
            return Ok(status);
        }
    }
    status.record(if args.json { output::json(&tally.json()) } else { output::lines(tally.conclusion()) });
    Ok(status)
}

fn line(actor: &Outcome) -> String {
    let (seed, verdict, time, digest) = (actor.seed(), actor.verdict(), actor.running_time(), actor.digest());
    let luck = if actor.missing_safeguards().is_empty() { "" } else { "happened to survive, " };
    format!("seed {seed}: {luck}same in both modes: {verdict}, running time {time}, digest {digest:016x}")
}

impl Tally {
    fn add(&mut self, outcome: &Outcome) {
        self.agreed += 1;
        if !outcome.missing_safeguards().is_empty() {
            self.survived_without = Some(safeguards::missing(outcome));
        }
        if outcome.verdict() == Verdict::Undecided {
            self.undecided += 1;
        }
        if self.agreed <= MOST_LISTED {
            self.listed.push(json!(outcome));
        }
    }

    fn json(&self) -> serde_json::Value {
        let difference = self.differing.as_ref().map(|Differing { actor, difference, command }| {
            json!({
                "seed": actor.seed(),
                "seed_text": actor.seed().to_string(),
                "at": difference,
                "impossible": safeguards::impossible(actor),
                "trace_command": safeguards::trace_command(difference, command),
                "run": actor,
            })
        });
        json!({
            "agree": self.differing.is_none(),
            "agreed": self.agreed,
            "undecided": self.undecided,
            "difference": difference,
            "runs": self.listed,
            "seeds": self.fates.as_ref().map(Fates::json),
        })
    }

    fn conclusion(&self) -> Vec<String> {
        let Some(fates) = &self.fates else { return self.first_difference_or_agreement() };
        let mut lines = fates.table();
        if self.differing.is_some() {
            lines.push("\nTo see how a seed differs, give it in place of --seeds and --keep-going.".into());
        } else {
            lines.push(String::new());
            lines.extend(self.first_difference_or_agreement());
        }
        lines
    }

    fn first_difference_or_agreement(&self) -> Vec<String> {
        if let Some(Differing { actor, difference, command }) = &self.differing {
            let mut lines = vec![format!("seed {}: {difference}", actor.seed())];
            if actor.divergence().is_some() {
                lines.extend(safeguards::explanation(actor, difference, command));
            }
            return lines;
        }
        let limited = match self.undecided {
            0 => String::new(),
            undecided => format!(" ({undecided} undecided, compared up to the limit)"),
        };
        let seeds = counted(self.agreed, "seed");
        let mut lines =
            vec![format!("The modes agree on every step and the final configuration for {seeds}{limited}.")];
        if let Some(missing) = &self.survived_without {
            lines.push(format!(
                "That they survived without {missing} is luck, and proves nothing. Try more seeds, or a larger n."
            ));
        }
        lines
    }
}
