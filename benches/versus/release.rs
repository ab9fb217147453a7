//! Builds a commit from this repository's history, under `target`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

/// Returns its `netknit` command. The crates that it depends on are compiled only once.
pub fn build(commit: &str) -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(commit);
    let (archive, target) = (folder.join("source.tar"), folder.join("target"));
    std::fs::create_dir_all(&folder)?;
    succeed(
        Command::new("git")
            .args(["archive", commit, "--output"])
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

fn succeed(command: &mut Command, remedy: &str) -> Result<()> {
    if command.status().is_ok_and(|status| status.success()) {
        return Ok(());
    }
    Err(format!(
        "cannot build the other commit, because {} failed. {remedy}",
        command.get_program().display()
    )
    .into())
}
