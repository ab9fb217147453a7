//! Lists the files of `web/levels` for the compiler, so that adding a level takes no code.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=web/levels");
    let mut names: Vec<String> =
        fs::read_dir("web/levels")?.flatten().map(|it| it.file_name().to_string_lossy().into()).collect();
    names.retain(|name| name.ends_with(".toml"));
    names.sort();
    let entry = |name| {
        format!(r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/web/levels/", {name:?}))),"#)
    };
    let list: String = names.iter().map(entry).collect();
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("levels.rs"), format!("&[{list}]"))
}
