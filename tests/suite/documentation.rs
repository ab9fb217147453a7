//! The documentation's examples do what it says.
//!
//! Each `console` block is run in a shell, and must print what is quoted; `…` stands for any text,
//! and alone on a line for any lines. Each `net` block must parse with no warning, and is saved for
//! the commands after it if its first line is `# NAME.net`.

use std::path::PathBuf;

use regex::Regex;

use crate::support::{Folder, repository};

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([repository().join("README.md")])
        .collect()
}

#[cfg(unix)]
fn check_command(folder: &Folder, command: &str, quoted: &str) {
    let printed = folder.shell(&format!("exec 2>&1\n{command}")).out;
    let line = |line: &str| {
        if line == "…" { "(.*\n)*".into() } else { regex::escape(line).replace('…', ".*") + "\n" }
    };
    let pattern = Regex::new(&format!("^{}$", quoted.lines().map(line).collect::<String>())).unwrap();
    assert!(pattern.is_match(&printed), "$ {command}\nprints\n{printed}\nbut the docs say\n{quoted}");
}

#[cfg(unix)]
#[test]
fn every_quoted_command_prints_what_is_quoted() {
    let (block, mut commands) = (Regex::new(r"(?ms)^```(\w+)\n(.*?)^```").unwrap(), 0);
    for page in pages() {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap());
        for (_, [kind, body]) in block.captures_iter(&text).map(|found| found.extract()) {
            if kind == "net" {
                assert_eq!(crate::support::parse(body).warnings(), [""; 0], "{body}");
                let name = body
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("# "))
                    .filter(|name| name.ends_with(".net"));
                name.into_iter().for_each(|name| drop(folder.write(name, body)));
            }
            for example in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
                let (command, quoted) = example.split_once('\n').unwrap_or((example, ""));
                check_command(&folder, command, quoted);
                commands += 1;
            }
        }
    }
    assert!(commands >= 25, "only {commands} commands were found");
}

#[test]
fn every_link_leads_to_a_file() {
    let link = Regex::new(r"\]\(([^)#:]+)(#[^)]*)?\)").unwrap();
    for page in pages() {
        for found in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            assert!(
                page.parent().unwrap().join(&found[1]).exists(),
                "{} links to {}",
                page.display(),
                &found[1]
            );
        }
    }
}

#[test]
fn every_builtin_and_every_flag_is_documented() {
    let folder = Folder::new();
    let read = |name: &str| std::fs::read_to_string(repository().join("docs").join(name)).unwrap();
    netknit::Definition::builtin_names()
        .for_each(|name| assert!(read("built-ins.md").contains(&format!("`{name}`")), "{name}"));
    let flag = Regex::new(r"(?m)^\s+(--[a-z-]+)").unwrap();
    for command in
        ["run", "play", "compare", "sweep", "merge", "census", "reproduce", "verify", "show", "check"]
    {
        for found in flag.captures_iter(&folder.exits(0, &format!("{command} --help")).out) {
            assert!(read("command-line.md").contains(&found[1]), "{command} {}", &found[1]);
        }
    }
}

#[cfg(unix)]
#[test]
fn the_help_of_every_command_ends_with_an_example_that_works() {
    let folder = Folder::new();
    folder.write("mine.net", "start a\n(a, a, 0) -> (b, b, 1)");
    for shard in 0..2 {
        folder.exits(0, &format!("sweep 2-slot -n 5 --trials 2 --shard {shard}/2 --out part{shard}.csv"));
    }
    let overview = folder.exits(0, "--help").out;
    let commands = Regex::new(r"(?m)^  ([a-z]+)  ").unwrap();
    let commands: Vec<&str> =
        commands.captures_iter(&overview).map(|found| found.extract::<1>().1[0]).collect();
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = folder.exits(0, &format!("{command} --help")).out;
        let example = help.lines().last().unwrap().trim();
        assert!(example.starts_with(&format!("netknit {command}")), "{help}");
        // One takes half a minute, and one serves until it is stopped. `tests/external` runs both.
        if !["reproduce", "play"].contains(&command) {
            assert_eq!(folder.shell(example).code, 0, "{example}");
        }
    }
    assert!(folder.exits(0, "run --help").out.contains("RUST_LOG"));
}
