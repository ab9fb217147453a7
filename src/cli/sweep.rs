//! `netknit sweep` and `netknit merge`.

use std::path::PathBuf;

use netknit::experiments::{Merged, Point, Results, Series, Shard, Sweep, SweepBuilder, merge};
use netknit::{Error, Monitor, Result, Verdict};

use super::flags::{self, ChoiceFlags, ModeName, PlotFlag, ProtocolSource};
use super::output::{self, counted};
use super::{Status, progress, signals, values};

/// The role of a sweep's file, in messages about clashes.
const ROWS: &str = "the rows";

const LISTS: &str = "\
A LIST is values and ranges with commas between: 10,20,50 or 10..1204:6 or, geometric, 16..1e6:x2.
Ranges include both ends. A parameter may also be loglog, log or sqrt of n (base 2, rounded up,
at least 3), or k-1 or k/2. Run the same command again to resume a sweep that was stopped.

Example:
  netknit sweep k-slot -n 16..1e4:x2 -k 2,log --trials 30 --out k.csv --plot k.svg";

#[derive(clap::Args)]
#[command(after_help = LISTS)]
pub struct Args {
    #[command(flatten)]
    source: ProtocolSource,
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
    /// Run only part I of N, with I from 0; `merge` joins the files
    #[arg(long, value_name = "I/N", value_parser = |text: &str| text.parse::<Shard>())]
    shard: Option<Shard>,
    /// Which engine runs the trials; the rows are the same
    #[arg(long, default_value = "sequential")]
    mode: ModeName,
    /// Trials at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::size)]
    threads: Option<usize>,
    #[command(flatten)]
    choices: ChoiceFlags,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netknit merge part0.csv part1.csv --out all.csv --plot all.svg")]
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

impl Args {
    fn builder(&self) -> Result<SweepBuilder> {
        let definition = self.source.definition()?;
        let sizes = match &self.n {
            Some(sizes) => sizes.clone(),
            None => flags::default_n(&definition)?.to_string(),
        };
        let mut builder = Sweep::builder(&definition, &sizes, self.trials);
        if let Some(values) = &self.k {
            builder = builder.param("k", values);
        }
        if let Some(values) = &self.l {
            builder = builder.param("l", values);
        }
        for (name, values) in &self.param {
            builder = builder.param(name, values);
        }
        if let Some(threads) = self.threads {
            builder = builder.threads(threads);
        }
        Ok(builder.choices(self.choices.choices()).mode(self.mode.into()))
    }
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let sweep = args.builder()?.monitor(&monitor).build()?;
    flags::warn(sweep.first_protocol());
    let mut files = args.source.files();
    files.updates(ROWS, &args.out);
    args.plot.declare(&mut files)?;
    files.check()?;

    signals::interrupt(&monitor);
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
    let (rows, planned) = (results.iter().len(), results.planned_rows());
    let heading = format!(
        "{}, seed {}: {rows} of {planned} rows in {}{resumed}",
        results.protocol(),
        args.choices.choices().seed.unwrap_or(0),
        args.out.display()
    );
    let is_undecided = results.iter().any(|row| row.verdict == Verdict::Undecided);
    let mut status = if is_undecided { Status::Undecided } else { Status::Done };
    status.record(print(&results, heading));
    status.record(args.plot.draw(|path| results.save_plot(path)));
    Ok(status)
}

pub fn merge_main(args: &MergeArgs) -> Result<Status> {
    let mut files = output::files();
    for path in &args.files {
        files.reads(ROWS, path);
    }
    if let Some(out) = &args.out {
        files.updates(ROWS, out);
    }
    args.plot.declare(&mut files)?;
    files.check()?;

    let merged = merge(&args.files)?;
    let mut status = if merged.missing.is_empty() { Status::Done } else { Status::No };
    if let Some(out) = &args.out {
        match merged.save(out) {
            // A refusal to replace the file is bad input, and ends the command like any other.
            Err(refusal @ Error::Invalid(_)) => return Err(refusal),
            saved => status.record(saved),
        }
    }
    status.record(print(&merged.results, merge_heading(&merged, args.files.len())));
    status.record(args.plot.draw(|path| merged.results.save_plot(path)));
    Ok(status)
}

fn merge_heading(merged: &Merged, files: usize) -> String {
    let Merged { results, .. } = merged;
    let (rows, planned, files) =
        (results.iter().len(), results.planned_rows(), counted(files as u64, "file"));
    let mut lines = vec![format!("{}: {rows} of {planned} rows from {files}", results.protocol())];
    let mut list = |rows: &[u64], what: &str, cure: &str| {
        if !rows.is_empty() {
            let (count, numbers) = (counted(rows.len() as u64, "row"), output::some_of(rows.iter()));
            lines.push(format!("{count} {what} ({numbers}): {cure}"));
        }
    };
    list(&merged.missing, "missing", "run their shards again");
    list(&merged.doubled, "doubled", "each is kept once");
    list(
        &merged.rounded,
        "rounded by a spreadsheet",
        "their last digits are lost; merge the original files for those",
    );
    if merged.torn > 0 {
        lines.push(format!("{} ended in mid-row; that row is left out", counted(merged.torn as u64, "file")));
    }
    if !merged.added_lines.is_empty() {
        let places = merged.added_lines.iter().map(|(path, line)| format!("{}:{line}", path.display()));
        let count = counted(merged.added_lines.len() as u64, "added line");
        lines.push(format!("{count} left out ({}): not a trial", output::some_of(places)));
    }
    lines.join("\n")
}

/// Prints the means and the growth law of each series.
fn print(results: &Results, heading: String) -> Result<()> {
    output::lines([heading])?;
    let time = if results.measures_silence() { "parallel time to silence" } else { "parallel time" };
    let mut undecided = 0;
    for series in results.iter_series() {
        output::lines(table(&series, time))?;
        undecided += series.points.iter().map(|point| point.undecided).sum::<u64>();
    }
    if undecided > 0 {
        output::lines([format!(
            "\n{} undecided, and in no mean. Those points come out too low, and are left out of the fit. Raise --max-steps.",
            counted(undecided, "trial")
        )])?;
    }
    Ok(())
}

fn table(series: &Series, time: &str) -> Vec<String> {
    let titles =
        ["n", "", "trials", &format!("{time} ± 95%"), "undecided", "missed target"].map(String::from);
    let mut lines = vec![String::new()];
    lines.extend(output::columns([titles].into_iter().chain(series.points.iter().map(cells))));
    let label = if series.label.is_empty() { String::new() } else { format!(" for {}", series.label) };
    lines.push(match series.fit.law {
        Some(law) => format!("growth{label}: {law} in {time} (about {})", series.fit.formula(law)),
        None => format!("growth{label}: {}", series.fit),
    });
    lines
}

fn cells(point: &Point) -> [String; 6] {
    let params: Vec<String> = point.params.iter().map(|(name, value)| format!("{name}={value}")).collect();
    [
        point.n.to_string(),
        params.join(" "),
        point.trials.to_string(),
        point.time.map_or("none decided".into(), |time| time.to_string()),
        point.undecided.to_string(),
        point.missed.to_string(),
    ]
}
