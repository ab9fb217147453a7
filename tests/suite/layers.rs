//! Each part of the library imports only from those above it in `docs/architecture.md`.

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
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

#[test]
fn imports_go_one_way() {
    let page = std::fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| part")).unwrap();
    let link = Regex::new(r"\(\.\./src/(\w+)(\.rs)?\)").unwrap();
    let parts: Vec<&str> = link.captures_iter(table).map(|found| found.get(1).unwrap().as_str()).collect();

    let import = Regex::new(r"\bcrate::([a-z_]+)").unwrap();
    let source = repository().join("src");
    for file in rust_files(&source) {
        let top = file.strip_prefix(&source).unwrap().iter().next().unwrap();
        let part = top.to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main"].contains(&part) {
            continue;
        }
        let place = parts
            .iter()
            .position(|known| *known == part)
            .unwrap_or_else(|| panic!("{part} is not in the table"));
        for found in import.captures_iter(&code(&file)) {
            assert!(parts[..=place].contains(&&found[1]), "{} imports {}", file.display(), &found[1]);
        }
    }
}

#[test]
fn the_handshake_knows_nothing_of_tokio_threads_or_clocks() {
    let forbidden = Regex::new(r"tokio|async|thread|Instant|Mutex").unwrap();
    let files = rust_files(&repository().join("src/handshake"));
    assert!(files.len() >= 4);
    for file in files {
        assert!(!forbidden.is_match(&code(&file)), "{}", file.display());
    }
}
