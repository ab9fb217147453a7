//! `netknit census`.

use std::path::PathBuf;

use netknit::experiments::Census;
use netknit::{Mode, Monitor, Result};

use crate::cli::flags::{PlotFlag, RunFlags, values};
use crate::cli::process::signals;
use crate::cli::terminal::output::counted;
use crate::cli::terminal::{output, progress};
use crate::cli::{Status, flags};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("files").args(["out", "plot"]).required(true).multiple(true))]
#[command(after_help = "Example:\n  netknit census cross-edges -n 200 --trials 10 --plot census.svg")]
pub struct Args {
    #[command(flatten)]
    run: RunFlags,
    /// Average this many runs, with the seed and those after it
    #[arg(long, value_name = "T", value_parser = values::count, default_value = "1")]
    trials: u64,
    /// The CSV to write
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlag,
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let simulation = args.run.builder()?.mode(Mode::Sequential).monitor(&monitor).build()?;
    flags::warn_of(simulation.warnings());
    let mut files = args.run.files();
    if let Some(out) = &args.out {
        files.writes("the counts", out);
    }
    args.plot.declare(&mut files)?;
    files.check()?;

    signals::interrupt(&monitor);
    let census = progress::show(&monitor, "passes", || Census::take(&simulation, args.trials))?;
    let mut status = if census.undecided() > 0 { Status::Undecided } else { Status::Done };
    if let Some(out) = &args.out {
        status.record(census.save(out));
    }
    status.record(args.plot.draw(|path| census.save_plot(path)));
    let (runs, steps) = (counted(args.trials, "run"), census.steps());
    status.record(output::lines([format!(
        "{}, n = {}: {runs} from seed {}, {} undecided, counted at {} from 0 to {}",
        simulation.protocol(),
        simulation.n(),
        simulation.seed(),
        census.undecided(),
        counted(steps.len() as u64, "step"),
        steps.last().unwrap_or(&0)
    )]));
    Ok(status)
}
