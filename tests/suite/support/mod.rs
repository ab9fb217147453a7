//! What the tests share.

pub mod random;
pub mod reference;
pub mod scene;

use std::path::{Path, PathBuf};
use std::process::Command;

use netknit::experiments::Estimate;
use netknit::{Mode, Outcome, Protocol, Scheduler, Simulation, SimulationBuilder};

pub const MODES: [Mode; 2] = [Mode::Actor, Mode::Sequential];
pub const SCHEDULERS: [Scheduler; 2] = [Scheduler::Uniform, Scheduler::Skip];

pub fn builtin(name: &str, params: &[(&str, i64)]) -> Protocol {
    Protocol::builtin(name, params).unwrap()
}

pub fn parse(text: &str) -> Protocol {
    Protocol::parse("test", text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn sequential(protocol: &Protocol, n: u64, seed: u64) -> SimulationBuilder {
    Simulation::builder(protocol, n).seed(seed).mode(Mode::Sequential)
}

pub fn run(builder: SimulationBuilder) -> Outcome {
    builder.build().unwrap().run().unwrap()
}

pub fn skipping(protocol: &Protocol, n: u64, seed: u64) -> Outcome {
    run(sequential(protocol, n, seed).scheduler(Scheduler::Skip))
}

/// Checks that a mean lies within four standard errors, and `slack` of the value, of a value.
#[track_caller]
pub fn assert_mean(values: impl IntoIterator<Item = f64>, expected: f64, slack: f64, what: &str) {
    let estimate = Estimate::of(values).unwrap();
    let allowed = 4.0 * estimate.standard_error() + slack * expected + 1e-9;
    assert!((estimate.mean - expected).abs() <= allowed, "{what}: {estimate}, expected {expected}");
}

pub fn harmonic(n: u64) -> f64 {
    (1..=n).map(|i| 1.0 / i as f64).sum()
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder in which to run the command.
pub struct Folder(tempfile::TempDir);

/// What a command printed, and its exit status.
#[derive(Debug)]
pub struct Printed {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Printed {
    pub fn of(command: Command) -> Self {
        let ended = assert_cmd::Command::from_std(command)
            .timeout(std::time::Duration::from_secs(300))
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: ended.status.code().unwrap_or(-1), out: text(ended.stdout), err: text(ended.stderr) }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"))
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netknit"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    /// Runs a line in `sh`, with `netknit` on its path.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Printed {
        let binaries = Path::new(env!("CARGO_BIN_EXE_netknit")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path()).env_remove("RUST_LOG");
        shell.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        Printed::of(shell)
    }

    pub fn netknit(&self, line: &str) -> Printed {
        Printed::of(self.command(line))
    }

    /// Runs with `RUST_LOG` set to a filter.
    pub fn traced(&self, filter: &str, line: &str) -> Printed {
        let mut command = self.command(line);
        command.env("RUST_LOG", filter);
        Printed::of(command)
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Printed {
        let printed = self.netknit(line);
        assert_eq!(printed.code, code, "netknit {line}\n{}{}", printed.out, printed.err);
        printed
    }

    /// Checks that the command is refused as bad input, with these words and no result.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        let Printed { out, err, .. } = self.exits(2, line);
        assert!(out.is_empty() && err.contains(words), "netknit {line}\n{out}{err}");
    }
}

pub fn utf16(text: &str, encode: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(encode).collect()
}
