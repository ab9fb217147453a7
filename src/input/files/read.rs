//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result, refuse};

/// Reads a file of at most `limit` bytes. An endless one, such as a device, is cut off there.
fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |source| Error::reading(path, source);
    let file = std::fs::File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    let oversized = file.metadata().is_ok_and(|metadata| metadata.len() > limit)
        || file.take(limit + 1).read_to_end(&mut bytes).map_err(failed)? as u64 > limit;
    if oversized {
        refuse!(
            "{} is larger than the limit of {} MiB. Check that it is the right file, or make it smaller",
            path.display(),
            limit >> 20
        );
    }
    Ok(bytes)
}

pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    match decode(&read_bytes(path, limit)?) {
        Some(text) => Ok(text),
        None => {
            refuse!("{} is not plain text that netknit can read. Save it as text in UTF-8", path.display())
        }
    }
}

/// Decodes UTF-8, UTF-16 (marked or not) or Windows-1252, and makes every line end in `\n`.
/// `None` if the bytes are not text.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let encoding = Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(encoding, _)| encoding);
    let (text, _, malformed) = encoding.decode(bytes);
    if malformed || text.contains('\0') {
        return None;
    }
    // Ctrl-Z ends files from old Windows tools; a second mark comes of saving a marked file again.
    Some(unify_lines(text.trim_end_matches('\u{1a}').trim_start_matches('\u{feff}')))
}

pub(crate) fn unify_lines(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{2029}'], "\n")
}

pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > bytes.len() / 8 && odd > even => UTF_16LE,
        (even, _) if even > bytes.len() / 8 => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
