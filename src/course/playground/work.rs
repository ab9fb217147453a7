//! The work file: all that a student has done, to hand in or to take to another computer. `docs/teaching.md` has its format.
//!
//! It holds moves and texts, and no verdict. Whoever reads it works the wins out again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::course::lab::Language;
use crate::error::{Error, Result, refuse};

const FORMAT: &str = "netknit work";
const VERSION: i64 = 1;

#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields)]
pub(super) struct Work {
    pub student: String,
    /// The language of the code that is handed in.
    pub language: Option<Language>,
    /// By level, the choices that won it.
    pub moves: BTreeMap<String, String>,
    /// By level, the text of its protocol.
    pub rules: BTreeMap<String, String>,
    pub code: BTreeMap<Language, String>,
    /// The protocols of free play, by name.
    pub protocols: BTreeMap<String, String>,
    /// Texts that have been replaced, such as the last code that passed a stage.
    pub earlier: Vec<EarlierText>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(super) struct EarlierText {
    /// A level, a language, or `protocol` and a name.
    of: String,
    why: String,
    text: String,
}

impl Work {
    /// Whether a text is meant to be a work file, however damaged the rest of it is.
    pub fn is_named_in(text: &str) -> bool {
        text.lines().take(20).any(|line| line.trim_start().starts_with("format") && line.contains(FORMAT))
    }

    pub fn read(name: &str, text: &str) -> Result<Self> {
        let damaged = |why: &str, line: Option<usize>| {
            let place = line.map_or(String::new(), |line| format!(" at line {line}"));
            Error::Invalid(format!("{name} is damaged{place}: {}. Save it from the page again", why.trim()))
        };
        let mut table: toml::Table = toml::from_str(text).map_err(|error| {
            damaged(error.message(), error.span().map(|span| 1 + text[..span.start].matches('\n').count()))
        })?;
        table.remove("format");
        match table.remove("version").and_then(|version| version.as_integer()) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => {
                refuse!(
                    "{name} has version {version} of the format, and this page reads {VERSION}. Use a newer page"
                )
            }
            _ => return Err(damaged("it names no version", None)),
        }
        if table.remove("end").is_none() {
            return Err(damaged("its end is missing", None));
        }
        table.try_into().map_err(|error| damaged(error.message(), None))
    }

    /// The last line shows that the file has not been cut short.
    pub fn written(&self) -> String {
        let parts = toml::to_string_pretty(self).expect("tables of texts can always be written");
        format!("format = \"{FORMAT}\"\nversion = {VERSION}\n{parts}\n[end]\n")
    }
}
