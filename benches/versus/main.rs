//! `VERSUS=COMMIT cargo bench --bench versus`: the `netknit` command of this checkout, in turn with that of any
//! commit. With no `VERSUS`, it does nothing.
//!
//! The cases are the shapes of protocol that users bring. Both builds must give the same answer, and the
//! benchmark fails if they do not. With `-- WORD` it runs the groups whose title has that word.

mod cases;
mod measure;
mod release;

use std::error::Error;
use std::path::Path;

use cases::{Case, GROUPS, Group};
use measure::Measured;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` starts this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let words = arguments.iter().filter(|argument| !argument.starts_with('-'));
    let is_wanted = |group: &&Group| words.clone().all(|word| group.title.contains(word.as_str()));
    if let Err(error) = compare(&GROUPS.iter().filter(is_wanted).collect::<Vec<_>>()) {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}

fn compare(groups: &[&Group]) -> Result<()> {
    let Some(commit) = std::env::var("VERSUS").ok().filter(|_| !groups.is_empty()) else { return Ok(()) };
    let released = release::build(&commit)?;
    let builds = [released.as_path(), Path::new(env!("CARGO_BIN_EXE_netknit"))];
    println!("| case | {commit}, s | now, s | times as fast | {commit}, MB | now, MB | now, ns |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for group in groups {
        println!("| **{}** | | | | | | {} |", group.title, group.unit.title());
        // Rounds take the cases and builds in turn, which spreads a machine's slow spells over all of them.
        let mut results: Vec<[Vec<Measured>; 2]> = group.cases.iter().map(|_| Default::default()).collect();
        for _ in 0..group.rounds {
            for (case, results) in group.cases.iter().zip(&mut results) {
                for (build, results) in builds.iter().zip(&mut *results) {
                    results.push(measure::run(build, group, case)?);
                }
            }
        }
        for (case, results) in group.cases.iter().zip(results) {
            print_row(group, case, results.map(median))?;
        }
    }
    Ok(())
}

fn median(mut results: Vec<Measured>) -> Measured {
    results.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    results.swap_remove(results.len() / 2)
}

fn print_row(group: &Group, case: &Case, [then, now]: [Measured; 2]) -> Result<()> {
    let (old, new) = (then.json.answer(), now.json.answer());
    if old != new {
        return Err(format!("{}, {}: the answer was {old:?}, and is {new:?}", group.title, case.title).into());
    }
    // A run reports the time of its steps alone, without starting up and reading the protocol.
    let seconds = now.json.execution.as_ref().map_or(now.seconds, |execution| execution.seconds);
    let units = now.json.count(group.unit).ok_or("the JSON lacks a count")? as f64;
    let nanos = 1e9 * seconds / units;
    println!(
        "| {} | {:.2} | {:.2} | {:.2} | {:.0} | {:.0} | {nanos:.*} |",
        case.title,
        then.seconds,
        now.seconds,
        then.seconds / now.seconds,
        then.peak_bytes / 1e6,
        now.peak_bytes / 1e6,
        usize::from(nanos < 100.0),
    );
    Ok(())
}
