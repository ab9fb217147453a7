//! `netknit lab`.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::PossibleValue;
use netknit::export::{FileUsage, check_story_file, save_story};
use netknit::lab::{self, Fault, Lab, MistakeKind, Replayable, Report, Stage, Verdict};
use netknit::{Definition, Error, Monitor, Protocol, Result};
use serde_json::json;

use crate::cli::Status;
use crate::cli::flags::{self, ParamFlags, values};
use crate::cli::process::signals;
use crate::cli::process::student::{Limits, Student};
use crate::cli::terminal::{output, progress};

const AFTER_HELP: &str = "\
Exit status: 0 passed, 1 failed, 2 could not start, 3 out of time. The program runs with your rights.
To check one: netknit lab handshake -- python3 node.py

Example:
  netknit lab new node.py";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, disable_help_subcommand = true)]
#[command(override_usage = "netknit lab [OPTIONS] <STAGES> -- <COMMAND>...\n       netknit lab new <FILE>")]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    check: Check,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a starter, in Python (.py), JavaScript (.js), Java (.java) or Go (.go)
    New {
        /// A file that does not exist yet
        file: PathBuf,
    },
}

/// The names that a list of stages may hold.
const STAGES: [(&str, &str); 7] = [
    ("handshake", "Each message arrives once, in any order"),
    ("repeats", "A message may also arrive again, however late"),
    ("loss", "A message may also be lost"),
    ("overlap", "The scheduler does not wait until a node is free"),
    ("all", "Those four in turn"),
    ("together", "Repeats, loss and overlap at once"),
    ("restart", "All of that, and a node may crash and come back"),
];

#[derive(clap::Args)]
struct Check {
    /// One stage or several, as in all,together,restart
    #[arg(required = true, num_args = 1, value_delimiter = ',', action = clap::ArgAction::Set)]
    #[arg(value_parser = STAGES.map(|(name, help)| PossibleValue::new(name).help(help)))]
    stages: Vec<String>,
    /// Use this built-in or file alone [default: scramble, 2-slot and global-star]
    #[arg(long, value_name = "P")]
    protocol: Option<PathBuf>,
    #[command(flatten)]
    params: ParamFlags,
    /// Use this many nodes, up to 32 [default: 2 to 32, mostly few]
    #[arg(short, value_parser = values::count, allow_negative_numbers = true)]
    n: Option<u64>,
    /// The seed of the random runs
    #[arg(long, value_name = "S", value_parser = values::count, default_value = "0")]
    seed: u64,
    /// Give up on a stage after so many seconds, with the verdict "out of time"
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    time_limit: u64,
    /// Play this one run of a report, and show each event, reply and line of standard error
    #[arg(long, requires = "n")]
    case: Option<String>,
    /// Draw the first mistake in a page that works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// A command that lacks the `--` before it
    #[arg(hide = true)]
    misplaced: Vec<OsString>,
    /// The command that starts your node
    #[arg(last = true, required_unless_present = "misplaced")]
    command: Vec<OsString>,
}

fn seconds(text: &str) -> Result<u64, String> {
    match values::count(text)? {
        0 => Err("a stage needs at least a second".into()),
        seconds => Ok(seconds),
    }
}

pub fn main(args: &Args) -> Result<Status> {
    match &args.action {
        Some(Action::New { file }) => new(file),
        None => args.check.run(),
    }
}

fn new(file: &Path) -> Result<Status> {
    let (starter, interpreter) = match file.extension().and_then(|it| it.to_str()) {
        Some("py") => (lab::PYTHON_STARTER, "python3"),
        Some("js") => (lab::JAVASCRIPT_STARTER, "node"),
        Some("java") => (lab::JAVA_STARTER, "java"),
        Some("go") => (lab::GO_STARTER, "go run"),
        _ => {
            return Err(Error::Invalid(
                "there are starters in Python, JavaScript, Java and Go. Name a file that ends in .py, .js, .java \
                 or .go".into(),
            ));
        }
    };
    std::fs::File::create_new(file).and_then(|mut out| out.write_all(starter.as_bytes())).map_err(
        |error| {
            Error::Invalid(format!(
                "cannot write {}: {error}. Name a file that does not exist yet, in a folder that does",
                file.display()
            ))
        },
    )?;
    let file = output::quoted(&file.to_string_lossy());
    output::lines([format!(
        "Wrote {file}. Fill in `handle`, and check it with:\n  netknit lab handshake -- {interpreter} {file}"
    )])?;
    Ok(Status::Done)
}

impl Check {
    /// In the order in which they are named, and each once.
    fn stages(&self) -> Vec<Stage> {
        let mut stages = Vec::new();
        for name in &self.stages {
            let is_named =
                |stage: &Stage| stage.name() == name || (name == "all" && Stage::ALL.contains(stage));
            for stage in Stage::every().filter(is_named) {
                if !stages.contains(&stage) {
                    stages.push(stage);
                }
            }
        }
        stages
    }

    fn run(&self) -> Result<Status> {
        if let Some(word) = self.misplaced.first() {
            return Err(Error::Invalid(format!(
                "`{}` is not expected here. Put commas between stages, and `--` before your node's command, as in: \
                 netknit lab handshake,repeats -- python3 node.py",
                word.display()
            )));
        }
        let monitor = Monitor::new();
        let mut lab = Lab::new().seed(self.seed).monitor(&monitor);
        if let Some(protocol) = self.protocol()? {
            lab = lab.protocol(&protocol);
        }
        if let Some(n) = self.n {
            lab = lab.n(n);
        }
        self.files().check()?;
        self.html.iter().try_for_each(check_story_file)?;

        signals::interrupt(&monitor);
        let mut reports: Vec<Report> = Vec::new();
        for stage in self.stages() {
            let report = match reports.last().filter(|report| cannot_even_start(report)) {
                Some(earlier) => {
                    let mut same = earlier.clone();
                    same.stage = stage;
                    same
                }
                None => match self.run_stage(&lab, stage, &monitor) {
                    Err(Error::Interrupted) => break,
                    report => report?,
                },
            };
            if cannot_even_start(&report) {
                self.check_that_the_program_exists()?;
            }
            if !self.json {
                let is_the_first_failure = reports.iter().all(|report| report.verdict != Verdict::Failed);
                output::lines([self.told(&report, is_the_first_failure)])?;
            }
            reports.push(report);
        }

        let is_interrupted = reports.len() < self.stages().len();
        let mut status = reports.iter().map(status_of).max().unwrap_or(Status::Done);
        if is_interrupted {
            status.record(Err(Error::Interrupted));
        }
        if self.json {
            status.record(output::json(&self.marks(&reports, is_interrupted)));
        } else if self.stages == ["all"] && self.case.is_none() && !is_interrupted {
            status.record(output::lines([format!(
                "There are two harder stages, which `all` leaves out:\n  netknit lab together,restart -- {}",
                self.program()
            )]));
        }
        if let Some(path) = &self.html {
            match reports.iter().filter_map(|report| report.fault.as_ref()).find(|fault| fault.case.is_some())
            {
                Some(fault) => status.record(save_story(fault, path)),
                None => output::note(format_args!(
                    "note: there is no failing run to draw, so {} is not written. A page that is there already shows an earlier run",
                    path.display()
                )),
            }
        }
        Ok(status)
    }

    /// Each stage has a process of its own, so that it gives the same report alone as among others.
    fn run_stage(&self, lab: &Lab, stage: Stage, monitor: &Monitor) -> Result<Report> {
        let limits = Limits::new(monitor, Duration::from_secs(self.time_limit));
        let student = &mut Student::start(&self.command, limits, self.case.is_some())?;
        match &self.case {
            Some(case) => lab.replay(stage, case, student),
            None => progress::show(monitor, &format!("runs of {stage}"), || lab.check(stage, student)),
        }
    }

    /// A wrong path in a lecturer's script must not become a student's mark.
    fn check_that_the_program_exists(&self) -> Result<()> {
        let is_source = |path: &&Path| {
            path.extension()
                .is_some_and(|it| ["py", "js", "mjs", "java", "jar", "go"].iter().any(|known| it == *known))
        };
        match self.command.iter().map(Path::new).find(is_source).filter(|path| !path.exists()) {
            Some(path) => Err(Error::Invalid(format!(
                "there is no file {}. Check its name and its folder",
                path.display()
            ))),
            None => Ok(()),
        }
    }

    fn protocol(&self) -> Result<Option<Protocol>> {
        match &self.protocol {
            Some(path) if path != "scramble" => {
                Definition::load(path)?.protocol(&self.params.given()).inspect(flags::warn).map(Some)
            }
            _ if !self.params.given().is_empty() => Err(Error::Invalid(
                "parameters are for a protocol that has some. Name it with --protocol".into(),
            )),
            named => Ok(named.as_ref().map(|_| lab::scramble())),
        }
    }

    fn files(&self) -> FileUsage {
        let mut files = FileUsage::with_standard_streams();
        self.protocol.iter().for_each(|path| files.reads("the protocol", path));
        self.html.iter().for_each(|path| files.writes("the page", path));
        files
    }

    /// Only the first mistake gets its story, as later ones often follow from it.
    fn told(&self, report: &Report, is_in_full: bool) -> String {
        match &report.fault {
            None if !report.tried.faults_not_applied.is_empty() => format!(
                "{}: this case passes, but the run had no message for {}, so that did not happen. The numbers of \
                 messages change when your node changes. Leave --case out to try them all.",
                report.stage,
                report.tried.faults_not_applied.join(", ")
            ),
            None if self.case.is_some() => {
                format!("{}: this case passes. Leave --case out to try them all.", report.stage)
            }
            None => format!("{report}\n"),
            Some(_) if report.verdict == Verdict::OutOfTime => format!("{report}\n"),
            Some(_) if self.case.is_some() => format!("\n{report}"),
            Some(fault) if is_in_full => {
                format!("{report}\n\n  To play it again:\n    {}\n", self.command_for(report.stage, fault))
            }
            Some(fault) => format!("{}: FAILED too. {}\n", report.stage, fault.headline()),
        }
    }

    fn marks(&self, reports: &[Report], is_interrupted: bool) -> serde_json::Value {
        let with_command = |report: &Report| {
            let mut marks = json!(report);
            if let Some(fault) = &report.fault {
                marks["fault"]["command"] = self.command_for(report.stage, fault).into();
            }
            marks
        };
        let stages: Vec<_> = reports.iter().map(with_command).collect();
        let passed = !is_interrupted && reports.iter().all(|report| report.passed);
        json!({"passed": passed, "interrupted": is_interrupted, "seed": self.seed, "stages": stages})
    }

    fn command_for(&self, stage: Stage, fault: &Fault) -> String {
        let mut words = vec!["netknit".into(), "lab".into(), stage.to_string()];
        let given = self.protocol.as_ref().map(|path| path.to_string_lossy().into_owned());
        let protocol = given.or(fault.case.as_ref().map(|_| fault.protocol.clone()));
        words.extend(protocol.into_iter().flat_map(|protocol| ["--protocol".into(), protocol]));
        words.extend(flags::typed_params(&self.params.given()));
        match &fault.case {
            Some(Replayable { n, case, .. }) => {
                words.extend(["-n".into(), n.to_string(), "--case".into(), case.clone()])
            }
            None => {
                words.extend(self.n.into_iter().flat_map(|n| ["-n".into(), n.to_string()]));
                words.extend(["--seed".into(), self.seed.to_string()]);
            }
        }
        let words: Vec<String> = words.iter().map(|word| output::quoted(word)).collect();
        format!("{} -- {}", words.join(" "), self.program())
    }

    /// The command that starts the node, as it is typed.
    fn program(&self) -> String {
        let words: Vec<String> =
            self.command.iter().map(|word| output::quoted(&word.to_string_lossy())).collect();
        words.join(" ")
    }
}

/// It does not even answer the rules, so every stage would wait for the same.
fn cannot_even_start(report: &Report) -> bool {
    report.tried.runs == 0 && report.fault.as_ref().is_some_and(|fault| fault.kind == MistakeKind::Program)
}

fn status_of(report: &Report) -> Status {
    match report.verdict {
        Verdict::Passed => Status::Done,
        Verdict::Failed => Status::No,
        _ => Status::Undecided,
    }
}
