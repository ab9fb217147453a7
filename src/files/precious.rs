//! The files that no output may replace: a protocol, which someone typed, and the rows of a sweep,
//! which may have taken days.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::destination::is_stream;
use crate::error::{Result, refuse};

/// A sweep's titles stand within this many bytes of its start.
const HEAD: u64 = 1 << 16;
/// No other file has all of these on one line.
const SWEEP_TITLES: [&str; 3] = ["running_time", "target_holds", "sweep"];

pub(super) fn check(path: &Path) -> Result<()> {
    let has_contents = path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0);
    if !has_contents || is_stream(path) {
        return Ok(());
    }
    let contents = if is_protocol(path) {
        "a protocol"
    } else if is_sweep(path) {
        "the rows of a sweep"
    } else {
        return Ok(());
    };
    refuse!(
        "{} holds {contents}, which this would replace. Choose another file, or remove it",
        path.display()
    )
}

fn is_protocol(path: &Path) -> bool {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("net") || extension.eq_ignore_ascii_case("prop")
}

fn is_sweep(path: &Path) -> bool {
    let mut head = Vec::new();
    if File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head)).is_err() {
        return false;
    }
    // The titles are ASCII, so without its zeros UTF-16 reads like any other encoding.
    head.retain(|&byte| byte != 0);
    let head = String::from_utf8_lossy(&head).to_lowercase();
    head.lines().any(|line| SWEEP_TITLES.iter().all(|title| line.contains(title)))
}
