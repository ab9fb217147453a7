//! `netknit sweep` and `netknit merge`.

use std::path::PathBuf;

use netknit::experiments::{Merged, Results, Shard, Sweep, SweepBuilder, merge};
use netknit::export::FileUsage;
use netknit::{Error, Monitor, Result, Verdict};

use crate::cli::flags::{ChoiceFlags, ModeName, ParamLists, PlotFlag, ProtocolSource, values};
use crate::cli::process::signals;
use crate::cli::reports::sweep;
use crate::cli::terminal::output::counted;
use crate::cli::terminal::{output, progress};
use crate::cli::{Status, flags};

/// The role of a sweep's file, in messages about clashes.
const ROWS: &str = "the rows";

const LISTS: &str = "\
A LIST is values and ranges with commas between: 10,20,50 or 10..1204:6 or, geometric, 16..1e6:x2.
Ranges include both ends. A parameter may also be loglog, log or sqrt of n (base 2, rounded up,
at least 3), or k-1 or k/2. Run the same command again to resume a sweep that was stopped,
or with more trials or sizes to extend it.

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
    #[command(flatten)]
    params: ParamLists,
    /// Runs at each point
    #[arg(long, value_name = "T", value_parser = values::count, allow_negative_numbers = true)]
    trials: u64,
    /// The CSV to write, resume or extend, with one row for each trial
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Replace the CSV if it can be neither resumed nor extended
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    plots: Plots,
    /// Run only part I of N, with I from 0; `merge` joins the files
    #[arg(long, value_name = "I/N", requires = "out", value_parser = |text: &str| text.parse::<Shard>())]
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
    plots: Plots,
}

#[derive(clap::Args)]
struct Plots {
    #[command(flatten)]
    times: PlotFlag,
    /// Draw the share of trials that met the target
    #[arg(long, value_name = "FILE.svg")]
    plot_target: Option<PathBuf>,
}

impl Plots {
    fn declare(&self, files: &mut FileUsage) -> Result<()> {
        self.times.declare(files)?;
        self.plot_target
            .iter()
            .try_for_each(|path| flags::declare_plot(files, "the plot of the target", path))
    }

    fn draw(&self, results: &Results, status: &mut Status) {
        status.record(self.times.draw(|path| results.save_plot(path)));
        status.record(self.plot_target.iter().try_for_each(|path| results.save_target_plot(path)));
    }
}

impl Args {
    fn builder(&self) -> Result<SweepBuilder> {
        let definition = self.choices.graphs.adapt(self.source.definition()?);
        let choices = self.choices.choices()?;
        let sizes = match &self.n {
            Some(sizes) => sizes.clone(),
            None => flags::default_n(&definition, &choices)?.to_string(),
        };
        let mut builder = Sweep::builder(&definition, &sizes, self.trials);
        for (name, values) in self.params.lists() {
            builder = builder.param(name, values);
        }
        if let Some(threads) = self.threads {
            builder = builder.threads(threads);
        }
        Ok(builder.choices(choices).mode(self.mode.into()).force(self.force))
    }
}

pub fn main(args: &Args) -> Result<Status> {
    let monitor = Monitor::new();
    let sweep = args.builder()?.monitor(&monitor).build()?;
    flags::warn(sweep.first_protocol());
    flags::warn_of(sweep.warnings());
    if args.plots.plot_target.is_some() && sweep.first_protocol().target_text().is_none() {
        let remedy = "Give it a `target` line, or use --target";
        return Err(Error::Invalid(format!(
            "--plot-target has nothing to draw, as the protocol has no target. {remedy}"
        )));
    }
    if args.plots.plot_target.is_some() && !sweep.can_check_its_target() {
        let why =
            "--plot-target needs the graph for this target, and the scheduler `batch` keeps only counts";
        return Err(Error::Invalid(format!(
            "{why}. Give a condition on counts with --target, or use `skip`"
        )));
    }
    let mut files = args.source.files();
    args.choices.graphs.declare(&mut files);
    if let Some(out) = &args.out {
        files.updates(ROWS, out);
    }
    args.plots.declare(&mut files)?;
    files.check()?;

    signals::interrupt(&monitor);
    let (results, whereabouts) =
        progress::show(&monitor, "trials", || run(&sweep, args)).inspect_err(|error| {
            if let (Error::Interrupted, Some(out)) = (error, &args.out) {
                output::note(format_args!(
                    "The finished rows are in {}. The same command resumes.",
                    out.display()
                ));
            }
        })?;
    let (rows, planned) = (results.rows().len(), results.planned_rows());
    let seed = args.choices.seed().unwrap_or(0);
    let heading = format!("{}, seed {seed}: {rows} of {planned} rows{whereabouts}", results.protocol());

    let is_undecided = results.rows().iter().any(|row| row.verdict == Verdict::Undecided);
    let mut status = if is_undecided { Status::Undecided } else { Status::Done };
    status.record(sweep::print(&results, heading));
    args.plots.draw(&results, &mut status);
    Ok(status)
}

/// Gives the rows, and where they are in words.
fn run(sweep: &Sweep, args: &Args) -> Result<(Results, String)> {
    let Some(out) = &args.out else { return Ok((sweep.run()?, ", not saved (--out saves them)".into())) };
    let (results, resumed) = sweep.run_to_file(out, args.shard.unwrap_or(Shard::WHOLE))?;
    let resumed = if resumed > 0 { format!(", {resumed} of them from before") } else { String::new() };
    Ok((results, format!(" in {}{resumed}", out.display())))
}

pub fn merge_main(args: &MergeArgs) -> Result<Status> {
    let mut files = FileUsage::with_standard_streams();
    for path in &args.files {
        files.reads(ROWS, path);
    }
    if let Some(out) = &args.out {
        files.updates(ROWS, out);
    }
    args.plots.declare(&mut files)?;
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
    status.record(sweep::print(&merged.results, merge_heading(&merged, args.files.len())));
    args.plots.draw(&merged.results, &mut status);
    Ok(status)
}

fn merge_heading(merged: &Merged, files: usize) -> String {
    let Merged { results, .. } = merged;
    let (rows, planned, files) =
        (results.rows().len(), results.planned_rows(), counted(files as u64, "file"));
    let mut lines = vec![format!("{}: {rows} of {planned} rows from {files}", results.protocol())];
    let mut list = |rows: &[u64], what: &str, remedy: &str| {
        if !rows.is_empty() {
            let (count, numbers) = (counted(rows.len() as u64, "row"), output::some_of(rows.iter()));
            lines.push(format!("{count} {what} ({numbers}): {remedy}"));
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
