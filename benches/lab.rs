//! `cargo bench --bench lab`: how long a right Python node takes, beside the release that had no clock.
//!
//! It builds that release from the repository's history, and times the three commands in turn.

#[path = "versus/release.rs"]
mod release;

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RELEASE: &str = "28eb4a3";
const NODE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/lab/node.py");
const ROUNDS: usize = 5;

fn main() -> Result<()> {
    // `cargo test --all-targets` starts this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let (released, present) = (release::build(RELEASE)?, Path::new(env!("CARGO_BIN_EXE_netknit")));
    let commands =
        [(RELEASE, &*released, "all"), ("now", present, "all"), ("now", present, "all,together,restart")];

    let mut times = [const { Vec::new() }; 3];
    for _ in 0..ROUNDS {
        for ((_, netknit, stages), times) in commands.iter().zip(&mut times) {
            times.push(seconds(netknit, stages)?);
        }
    }
    let medians = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    for ((name, _, stages), median) in commands.iter().zip(medians) {
        println!("{name:8} lab {stages:21} {median:5.1} s, ratio {:.2}", median / medians[0]);
    }
    Ok(())
}

fn seconds(netknit: &Path, stages: &str) -> Result<f64> {
    let started = Instant::now();
    let status =
        Command::new(netknit).args(["lab", stages, "--", "python3", NODE]).stdout(Stdio::null()).status()?;
    if status.success() {
        Ok(started.elapsed().as_secs_f64())
    } else {
        Err("the right node did not pass".into())
    }
}
