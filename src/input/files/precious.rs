//! The files that no output may replace: a protocol, which someone typed, and the rows of a sweep,
//! which may have taken days. The lab's page replaces even less, as it is written among a student's files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::destination::is_stream;
use crate::error::{Result, refuse};

/// A sweep's titles stand within this many bytes of its start.
const HEAD: u64 = 1 << 16;
/// No other file has all of these on one line.
const SWEEP_TITLES: [&str; 3] = ["running_time", "target_holds", "sweep"];

/// Nothing that netknit writes may replace a protocol.
pub(crate) fn spare_protocol(path: &Path) -> Result<()> {
    spare(path, is_protocol, "a protocol")
}

/// Only what keeps the rows, or is forced, may replace a sweep.
pub(super) fn spare_sweep(path: &Path) -> Result<()> {
    spare(path, is_sweep, "the rows of a sweep")
}

/// The lab cannot know which files a program is made of, so its page replaces nothing but a page of ours.
pub(crate) fn spare_all_but_pages(path: &Path) -> Result<()> {
    spare(path, |path| !is_our_page(path), "something other than a page of netknit's")
}

fn spare(path: &Path, is_precious: fn(&Path) -> bool, contents: &str) -> Result<()> {
    let has_contents = path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0);
    if has_contents && !is_stream(path) && is_precious(path) {
        refuse!(
            "{} holds {contents}, which this would replace. Choose another file, or remove it",
            path.display()
        );
    }
    Ok(())
}

/// By its name, or that of the file that it links to. A sweep that was given such a name is none.
fn is_protocol(path: &Path) -> bool {
    let has_the_extension = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("net") || extension.eq_ignore_ascii_case("prop")
    };
    (has_the_extension(path) || path.canonicalize().is_ok_and(|it| has_the_extension(&it))) && !is_sweep(path)
}

/// It is empty if the file cannot be read.
fn head_of(path: &Path) -> Vec<u8> {
    let mut head = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head));
    head
}

fn is_our_page(path: &Path) -> bool {
    let head = head_of(path);
    head.starts_with(b"<!doctype html>") && String::from_utf8_lossy(&head).contains(" · netknit</title>")
}

fn is_sweep(path: &Path) -> bool {
    let mut head = head_of(path);
    // The titles are ASCII, so without its zeros UTF-16 reads like any other encoding.
    head.retain(|&byte| byte != 0);
    let head = String::from_utf8_lossy(&head).to_lowercase();
    let is_comment = |line: &&str| line.trim_start().starts_with(['#', '%', '/']);
    head.lines()
        .filter(|line| !is_comment(line))
        .any(|line| SWEEP_TITLES.iter().all(|title| line.contains(title)))
}
