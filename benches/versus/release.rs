//! Builds the first release from this repository's history, under `target`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

pub const COMMIT: &str = "6e0d06c";

/// Returns its `netknit` command. Only the first call has to compile.
pub fn build() -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(COMMIT);
    let (archive, target) = (folder.join("source.tar"), folder.join("target"));
    std::fs::create_dir_all(&folder)?;
    succeed(
        Command::new("git")
            .args(["archive", COMMIT, "--output"])
            .arg(&archive)
            .current_dir(env!("CARGO_MANIFEST_DIR")),
        "This needs git, and a clone with its history: `git fetch --unshallow` completes a shallow one",
    )?;
    succeed(Command::new("tar").args(["-xf", "source.tar"]).current_dir(&folder), "This needs tar")?;
    succeed(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "--locked", "--target-dir"])
            .arg(&target)
            .current_dir(&folder),
        "Its own messages say why",
    )?;
    Ok(target.join("release").join(format!("netknit{}", std::env::consts::EXE_SUFFIX)))
}

fn succeed(command: &mut Command, cure: &str) -> Result<()> {
    if command.status().is_ok_and(|status| status.success()) {
        return Ok(());
    }
    Err(format!("cannot build {COMMIT}, because {} failed. {cure}", command.get_program().display()).into())
}
