//! What a file that a person opens turns out to be. Nothing in it is run, and nothing that it claims is believed.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::level::LevelFile;
use super::work::Work;
use crate::course::lab::Language;
use crate::error::{Result, refuse};
use crate::limits::MAX_PLAYGROUND_TEXT_BYTES;
use crate::simulation::monitor::Monitor;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct GivenFile {
    name: String,
    text: String,
    /// The levels of the page, against which a work file is judged.
    levels: Vec<LevelFile>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Opened {
    /// `won` has the levels that its moves and rules do win.
    Work {
        work: Work,
        won: Vec<String>,
    },
    Code {
        language: Language,
        text: String,
    },
    Rules {
        name: String,
        text: String,
    },
    Refused {
        why: String,
    },
}

pub(super) fn answer(file: &GivenFile, monitor: &Monitor) -> Value {
    json!(open(file, monitor).unwrap_or_else(|error| Opened::Refused { why: error.to_string() }))
}

fn open(GivenFile { name, text, levels }: &GivenFile, monitor: &Monitor) -> Result<Opened> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if Work::is_named_in(&text) {
        let work = Work::read(name, &text)?;
        let won = levels.iter().filter(|level| level.is_won_by(&work, monitor));
        return Ok(Opened::Work { won: won.map(|level| level.link_name().into()).collect(), work });
    }
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    let code = |language: Language| Opened::Code { language, text: language.code_in(&text).into() };
    let opened = match ending.to_lowercase().as_str() {
        "py" => code(Language::Python),
        "js" => code(Language::Javascript),
        "net" | "prop" => Opened::Rules { name: stem.chars().take(60).collect(), text: text.clone() },
        _ => refuse!(
            "{name} is not a file of netknit's. Open one that Save my work wrote, or a .py, .js or .net file"
        ),
    };
    if text.trim().is_empty() || text.contains('\0') {
        refuse!("{name} holds no text. Save it again as plain text");
    }
    if text.len() > MAX_PLAYGROUND_TEXT_BYTES {
        refuse!(
            "{name} is past the page's limit of {} KiB. Open a smaller file",
            MAX_PLAYGROUND_TEXT_BYTES >> 10
        );
    }
    Ok(opened)
}
