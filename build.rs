//! Lists the levels and the page's modules for the compiler, so that adding one takes no code.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    write_list("levels.rs", "web/levels", ".toml")?;
    write_list("page.rs", "web/page", ".js")?;
    write_list("playground.rs", "web/playground", ".js")
}

/// Writes a slice with the name and the text of each file under `folder` that has this ending.
fn write_list(list: &str, folder: &str, ending: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut names = names_under(Path::new(folder))?;
    names.retain(|name| name.ends_with(ending));
    names.sort();
    let entry = |name| {
        format!(r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/", {name:?}))),"#)
    };
    let entries: String = names.iter().map(entry).collect();
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join(list), format!("&[{entries}]"))
}

fn names_under(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() {
            names.extend(names_under(&entry.path())?.iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.push(name);
        }
    }
    Ok(names)
}
