//! Each part of the library imports only from those above it in `docs/architecture.md`, and the core from none.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::repository;

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

/// A file without its comments and its tests, which may use anything.
fn code(path: &Path) -> String {
    if path.ends_with("tests.rs") {
        return String::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    lines_of_code(&text).take_while(|line| *line != "mod tests {").collect::<Vec<_>>().join("\n")
}

/// The lines that are neither empty nor a comment.
fn lines_of_code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with("//"))
}

/// The module that a file under `src` defines, such as `input::files`.
fn module_of(file: &Path) -> String {
    let path = file.strip_prefix(repository().join("src")).unwrap().with_extension("");
    let names = path.iter().map(|name| name.to_str().unwrap()).filter(|name| *name != "mod");
    names.collect::<Vec<_>>().join("::")
}

#[test]
fn imports_go_one_way() {
    let page = std::fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| part")).unwrap();
    let link = Regex::new(r"\(\.\./src/([\w/]+)(\.rs)?\)").unwrap();
    let parts: Vec<String> = link.captures_iter(table).map(|found| found[1].replace('/', "::")).collect();
    // The place in the table of the part that a module path lies in.
    let place_of =
        |path: &str| parts.iter().position(|part| format!("{path}::").starts_with(&format!("{part}::")));

    let import = Regex::new(r"\bcrate::([a-z_]+(::[a-z_]+)?)").unwrap();
    for file in rust_files(&repository().join("src")) {
        let module = module_of(&file);
        let only_lists_parts = parts.iter().any(|part| part.starts_with(&format!("{module}::")));
        if ["lib", "main"].contains(&module.as_str()) || only_lists_parts {
            continue;
        }
        let place = place_of(&module).unwrap_or_else(|| panic!("{module} is not in the table"));
        for found in import.captures_iter(&code(&file)) {
            assert!(
                place_of(&found[1]).is_some_and(|other| other <= place),
                "{module} imports {}",
                &found[1]
            );
        }
    }
}

/// The files of the reading order, as paths from the top of the repository.
fn reading_order() -> Vec<PathBuf> {
    let page = std::fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| | file")).unwrap();
    let link = Regex::new(r"\]\(\.\./([\w/]+\.rs)\)").unwrap();
    link.captures_iter(table).map(|found| repository().join(&found[1])).collect()
}

#[test]
fn the_reading_order_is_the_whole_core_and_needs_no_other_file() {
    let order = reading_order();
    assert!(order[0].ends_with("examples/bare_tokio.rs"));
    let core = ["src/model", "src/actors"].map(|folder| rust_files(&repository().join(folder))).concat();
    assert_eq!(BTreeSet::from_iter(&order[1..]), BTreeSet::from_iter(&core));

    // This also catches a name that is taken from the top of the crate, such as `crate::Protocol`.
    let import = Regex::new(r"\bcrate::(\w*)|super::super").unwrap();
    for file in &core {
        let text = std::fs::read_to_string(file).unwrap();
        for found in lines_of_code(&text).flat_map(|line| import.captures_iter(line)) {
            let is_in_the_core = ["crate::model", "crate::actors"].contains(&&found[0]);
            assert!(is_in_the_core, "{} imports {}", file.display(), &found[0]);
        }
    }
}

#[test]
fn the_reading_order_fits_one_evening() {
    let length = |file: &PathBuf| lines_of_code(&std::fs::read_to_string(file).unwrap()).count();
    let lines: usize = reading_order().iter().map(length).sum();
    assert!(lines <= 1_500, "{lines} lines of code");
}

#[test]
fn what_an_actor_does_knows_nothing_of_tokio_threads_or_clocks() {
    let forbidden = Regex::new(r"tokio|async|thread|Instant|Mutex").unwrap();
    let in_the_core = ["message", "node", "scheduler", "observer", "link"];
    let mut files = rust_files(&repository().join("src/simulation/layers"));
    assert!(files.len() >= 4);
    files.extend(in_the_core.map(|name| repository().join(format!("src/actors/{name}.rs"))));
    for file in files {
        assert!(!forbidden.is_match(&code(&file)), "{}", file.display());
    }
}

#[test]
fn each_name_in_the_glossary_is_in_the_code() {
    let glossary = std::fs::read_to_string(repository().join("docs/glossary.md")).unwrap();
    let source: String = rust_files(&repository().join("src")).iter().map(|file| code(file)).collect();
    let words: BTreeSet<&str> = source.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let quoted = Regex::new(r"`(\w[\w:]*)`").unwrap();
    for found in quoted.captures_iter(&glossary) {
        assert!(found[1].split("::").all(|name| words.contains(name)), "{}", &found[1]);
    }
}
