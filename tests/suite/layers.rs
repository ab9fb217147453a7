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

#[test]
fn the_handshake_knows_nothing_of_tokio_threads_or_clocks() {
    let forbidden = Regex::new(r"tokio|async|thread|Instant|Mutex").unwrap();
    let files = rust_files(&repository().join("src/simulation/layers"));
    assert!(files.len() >= 4);
    for file in files {
        assert!(!forbidden.is_match(&code(&file)), "{}", file.display());
    }
}
