//! `netknit census` and `netknit reproduce`.

use std::path::PathBuf;

use netknit::experiments::{Census, reproduce};
use netknit::{Error, Mode, Monitor, Result};

use super::flags::{self, PlotFlag, RunFlags};
use super::output::{self, counted};
use super::{Status, progress, signals, values};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("files").args(["out", "plot"]).required(true).multiple(true))]
#[command(after_help = "Example:\n  netknit census cross-edges -n 200 --trials 10 --plot census.svg")]
pub struct CensusArgs {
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

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit reproduce --out report")]
pub struct ReproduceArgs {
    /// The folder to write; it is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Go to n = 10^6 wherever k allows, which takes some minutes
    #[arg(long)]
    full: bool,
    /// The seed of every sweep
    #[arg(long, value_name = "S", value_parser = values::count, default_value = "0")]
    seed: u64,
}

pub fn census(args: &CensusArgs) -> Result<Status> {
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

pub fn reproduce_main(args: &ReproduceArgs) -> Result<Status> {
    let monitor = Monitor::new();
    signals::interrupt(&monitor);
    let claims =
        progress::show(&monitor, "experiments", || reproduce(&args.out, args.full, args.seed, &monitor))
            .inspect_err(|error| {
                if matches!(error, Error::Interrupted) {
                    output::note(format_args!(
                        "The finished trials are in {}. The same command resumes.",
                        args.out.display()
                    ));
                }
            })?;
    let table =
        output::columns(claims.iter().map(|claim| [claim.ruling.to_string(), claim.statement.clone()]));
    output::lines(
        table
            .into_iter()
            .chain([format!("\nMeasurements and figures: {}", args.out.join("index.html").display())]),
    )?;
    Ok(Status::Done)
}
