//! Times one whole process.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;

use crate::Result;
use crate::cases::{Case, Group, Unit};

pub struct Measured {
    pub seconds: f64,
    /// Not a number, other than on Linux.
    pub peak_bytes: f64,
    pub json: Json,
}

/// The little that is kept of a command's JSON. Linux counts a parent's peak memory towards its child's,
/// so this process has to stay small.
#[derive(Deserialize)]
pub struct Json {
    steps: Option<u64>,
    effective_steps: Option<u64>,
    configurations: Option<u64>,
    verdict: String,
    running_time: Option<u64>,
    digest: Option<Value>,
    counterexample: Option<Value>,
    pub execution: Option<Execution>,
}

#[derive(Deserialize)]
pub struct Execution {
    pub seconds: f64,
}

impl Json {
    pub fn count(&self, unit: Unit) -> Option<u64> {
        match unit {
            Unit::Step => self.steps,
            Unit::EffectiveStep => self.effective_steps,
            Unit::Configuration => self.configurations,
        }
    }

    /// What two builds must agree on.
    pub fn answer(&self) -> impl PartialEq + std::fmt::Debug {
        let counts = [self.steps, self.effective_steps, self.running_time, self.configurations];
        (&self.verdict, counts, &self.digest, &self.counterexample)
    }
}

pub fn run(build: &Path, group: &Group, case: &Case) -> Result<Measured> {
    let line = format!("{} {} --json", group.command, case.flags);
    let started = Instant::now();
    let mut child = Command::new(build)
        .args(line.split_whitespace())
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/versus"))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let json = serde_json::from_reader(BufReader::new(child.stdout.take().ok_or("there is no pipe")?));
    let peak_bytes = wait_for_peak_bytes(child)?;
    let seconds = started.elapsed().as_secs_f64();
    let json = json.map_err(|error| {
        format!("`{} {line}` gave no result ({error}). Run it in benches/versus to see why", build.display())
    })?;
    Ok(Measured { seconds, peak_bytes, json })
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn wait_for_peak_bytes(child: Child) -> Result<f64> {
    // SAFETY: `rusage` is plain numbers, and `wait4` only writes to the two places that it is given.
    let (waited, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        (libc::wait4(child.id().try_into()?, &mut status, 0, &mut usage), usage)
    };
    if waited < 0 { Err(std::io::Error::last_os_error().into()) } else { Ok(usage.ru_maxrss as f64 * 1024.0) }
}

#[cfg(not(target_os = "linux"))]
fn wait_for_peak_bytes(mut child: Child) -> Result<f64> {
    child.wait()?;
    Ok(f64::NAN)
}
