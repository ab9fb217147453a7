//! `netknit sweep` and `netknit merge`.

use std::path::PathBuf;

use netknit::experiments::{Point, Results, Shard, Sweep, SweepBuilder, merge};
use netknit::export::check_writable;
use netknit::{Error, Result};

use super::flags::{self, Ending, ModeName, PlotFlag, SchedulerName, Which};
use super::output::{self, counted};
use super::{Status, interruptible, progress, values};

const LISTS: &str = "\
A LIST is values and ranges with commas between: 10,20,50 or 10..1204:6 or, geometric, 16..1e6:x2.
Ranges include both ends. A parameter may also be loglog, log or sqrt of n (base 2, rounded up,
at least 3), or k-1 or k/2. Run the same command again to resume a sweep that was stopped.";

#[derive(clap::Args)]
#[command(after_help = LISTS)]
pub struct Args {
    #[command(flatten)]
    which: Which,
    /// The numbers of nodes
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    n: Option<String>,
    /// The values of the parameter k
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    k: Option<String>,
    /// The values of the parameter l
    #[arg(short, value_name = "LIST", allow_negative_numbers = true)]
    l: Option<String>,
    /// The values of any parameter
    #[arg(long, value_name = "NAME=LIST", value_parser = values::assignment)]
    param: Vec<(String, String)>,
    /// Runs at each point
    #[arg(long, value_name = "T", value_parser = values::count, allow_negative_numbers = true)]
    trials: u64,
    /// The CSV to write or to resume, with one row for each trial
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
    #[command(flatten)]
    plot: PlotFlag,
    /// The seed from which each trial's is derived
    #[arg(long, value_name = "S", value_parser = values::count, default_value = "0")]
    seed: u64,
    /// Run only part I of N, with I from 0; `merge` joins the files
    #[arg(long, value_name = "I/N", value_parser = |text: &str| text.parse::<Shard>())]
    shard: Option<Shard>,
    /// How pairs are chosen
    #[arg(long, default_value = "skip")]
    scheduler: SchedulerName,
    /// Which engine runs the trials; the rows are the same
    #[arg(long, default_value = "sequential")]
    mode: ModeName,
    /// Trials at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::size)]
    threads: Option<usize>,
    #[command(flatten)]
    ending: Ending,
}

#[derive(clap::Args)]
pub struct MergeArgs {
    /// The CSV files of one sweep, as written or as a spreadsheet saved them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The CSV to write; without it the rows are only checked and summarised
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlag,
}

pub fn main(args: &Args) -> Result<Status> {
    let definition = args.which.definition()?;
    let sizes = args.n.clone().map_or_else(|| flags::default_n(&definition).map(|n| n.to_string()), Ok)?;
    let mut builder = Sweep::builder(&definition, &sizes, args.trials).seed(args.seed);
    let short =
        [("k", &args.k), ("l", &args.l)].into_iter().filter_map(|(name, list)| Some((name, list.as_ref()?)));
    for (name, list) in short.chain(args.param.iter().map(|(name, list)| (name.as_str(), list))) {
        builder = builder.param(name, list);
    }
    builder = args.threads.into_iter().fold(builder, SweepBuilder::threads);
    builder = args.ending.max_steps.into_iter().fold(builder, SweepBuilder::max_steps);
    builder = args.ending.until().into_iter().fold(builder, SweepBuilder::until);
    let monitor = netknit::Monitor::new();
    let sweep = builder.mode(args.mode.into()).scheduler(args.scheduler.into()).monitor(&monitor).build()?;
    flags::warn(sweep.first_protocol());
    let plot = args.plot.checked(Some(&args.out))?;

    interruptible(&monitor);
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let (results, resumed) = progress::show(&monitor, "trials", None, || sweep.run_to_file(&args.out, shard))
        .inspect_err(|error| {
            if matches!(error, Error::Interrupted) {
                output::note(format_args!(
                    "The finished rows are in {}. The same command resumes.",
                    args.out.display()
                ));
            }
        })?;
    let resumed = if resumed > 0 { format!(", {resumed} of them from before") } else { String::new() };
    let (rows, planned) = (results.rows().len(), results.planned_rows());
    let heading = format!(
        "{}, seed {}: {rows} of {planned} rows in {}{resumed}",
        results.protocol(),
        args.seed,
        args.out.display()
    );
    let undecided = present(&results, heading, plot)?;
    Ok(if undecided > 0 { Status::Undecided } else { Status::Done })
}

pub fn merge_main(args: &MergeArgs) -> Result<Status> {
    args.out.as_deref().map_or(Ok(()), check_writable)?;
    let plot = args.plot.checked(args.out.as_deref())?;
    let merged = merge(&args.files)?;
    args.out.iter().try_for_each(|path| merged.save(path))?;
    let (results, files) = (&merged.results, counted(args.files.len() as u64, "file"));
    let mut heading = format!(
        "{}: {} of {} rows from {files}",
        results.protocol(),
        results.rows().len(),
        results.planned_rows()
    );
    let problems = [
        (&merged.missing, "missing", "run their shards again"),
        (&merged.doubled, "doubled", "each is kept once"),
        (
            &merged.rounded,
            "rounded by a spreadsheet",
            "their last digits are lost; merge the original files for those",
        ),
    ];
    for (rows, what, cure) in problems.into_iter().filter(|(rows, ..)| !rows.is_empty()) {
        let numbers = output::some_of(rows.iter().map(u64::to_string));
        heading += &format!("\n{} {what} ({numbers}): {cure}", counted(rows.len() as u64, "row"));
    }
    if merged.torn > 0 {
        heading +=
            &format!("\n{} ended in mid-row; that row is left out", counted(merged.torn as u64, "file"));
    }
    present(results, heading, plot)?;
    Ok(if merged.missing.is_empty() { Status::Done } else { Status::No })
}

/// Prints the means and laws, draws the plot, and returns the number of undecided trials.
fn present(results: &Results, heading: String, plot: Option<&std::path::Path>) -> Result<u64> {
    let time = if results.measures_silence() { "parallel time to silence" } else { "parallel time" };
    let (mut lines, mut undecided) = (vec![heading], 0);
    for series in results.series() {
        let row = |point: &Point| {
            let params: Vec<String> =
                point.params.iter().map(|(name, value)| format!("{name}={value}")).collect();
            let time = point.time.map_or("none decided".into(), |time| time.to_string());
            [
                point.n.to_string(),
                params.join(" "),
                point.trials.to_string(),
                time,
                point.undecided.to_string(),
                point.missed.to_string(),
            ]
        };
        let titles =
            ["n", "", "trials", &format!("{time} ± 95%"), "undecided", "missed target"].map(String::from);
        lines.push(String::new());
        lines.extend(output::columns([titles].into_iter().chain(series.points.iter().map(row))));
        let label = if series.label.is_empty() { String::new() } else { format!(" for {}", series.label) };
        lines.push(format!("growth{label}: {}", series.fit));
        undecided += series.points.iter().map(|point| point.undecided).sum::<u64>();
    }
    if undecided > 0 {
        lines.push(format!(
            "\n{} undecided, and in no mean. Those points come out too low, and are left out of the fit. Raise --max-steps.",
            counted(undecided, "trial")
        ));
    }
    output::lines(lines)?;
    plot.map_or(Ok(()), |path| results.save_plot(path))?;
    Ok(undecided)
}
