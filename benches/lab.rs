//! `cargo bench --bench lab`: what netknit adds to the time of a Python node.
//!
//! It records the lines of `netknit lab all`, and then times that command in turn with a bare loop that
//! feeds the program the same lines one at a time.

use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const NODE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/lab/node.py");
const LINES: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/lab-lines");
const ROUNDS: usize = 3;

fn main() -> Result<()> {
    // `cargo test --all-targets` starts this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    std::fs::write(LINES, "")?;
    // Each line is recorded before the program sees it, so none is lost when that is killed.
    let recorder = "import runpy, sys; log = open(sys.argv[1], 'a', buffering=1); \
                    sys.stdin = (line for line in sys.stdin if log.write(line)); runpy.run_path(sys.argv[2], run_name='__main__')";
    lab(&["-c", recorder, LINES, NODE])?;
    let lines = std::fs::read_to_string(LINES)?;

    let (mut with_lab, mut bare) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        with_lab.push(seconds(|| lab(&[NODE]))?);
        bare.push(seconds(|| feed(&lines))?);
    }
    let [with_lab, bare] = [with_lab, bare].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    let count = lines.lines().count();
    println!(
        "{count} lines: netknit lab all {with_lab:.1} s, a bare loop {bare:.1} s, ratio {:.2}",
        with_lab / bare
    );
    Ok(())
}

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64())
}

fn lab(arguments: &[&str]) -> Result<()> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_netknit"));
    let status =
        command.args(["lab", "all", "--", "python3"]).args(arguments).stdout(Stdio::null()).status()?;
    if status.success() { Ok(()) } else { Err("the right node did not pass".into()) }
}

fn feed(lines: &str) -> Result<()> {
    let mut child = Command::new("python3").arg(NODE).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let (mut output, mut reply) = (BufReader::new(output), String::new());
    for line in lines.split_inclusive('\n') {
        input.write_all(line.as_bytes())?;
        reply.clear();
        output.read_line(&mut reply)?;
    }
    drop(input);
    Ok(child.wait().map(drop)?)
}
