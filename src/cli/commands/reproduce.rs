//! `netknit reproduce`.

use std::path::PathBuf;

use netknit::experiments::reproduce;
use netknit::{Error, Monitor, Result};

use crate::cli::Status;
use crate::cli::flags::values;
use crate::cli::process::signals;
use crate::cli::terminal::{output, progress};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit reproduce --out report")]
pub struct Args {
    /// The folder to write; it is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Go to n = 10^6 wherever k allows, and to 10^9 for the trees, which takes some minutes
    #[arg(long)]
    full: bool,
    /// The seed of every sweep
    #[arg(long, value_name = "S", value_parser = values::count, default_value = "0")]
    seed: u64,
}

pub fn main(args: &Args) -> Result<Status> {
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
