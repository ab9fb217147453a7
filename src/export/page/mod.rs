//! The replay page: one HTML file with its style, its scripts and the run inside.
//!
//! `types.js` describes the data from the scripts' side.

mod data;

use std::io::{self, Write};

use self::data::Data;
use super::Recording;
use super::markup::escape;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 7] = [
    include_str!("timeline.js"),
    include_str!("paint.js"),
    include_str!("network.js"),
    include_str!("census.js"),
    include_str!("chart.js"),
    include_str!("panels.js"),
    include_str!("player.js"),
];

pub(super) fn write(recording: &Recording, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let data = serde_json::to_string(&Data::of(recording, notes))?;
    // Inside a script element only `<` can end the text early.
    let data = data.replace('<', "\\u003c");
    let title = escape(&format!("{}, n = {}", recording.outcome.protocol(), recording.outcome.n()));
    // The template is cut at its holes first, so that no user's text is ever searched for one.
    let fillings = [title, STYLE.into(), data, SCRIPTS.join("\n"), String::new()];
    for (fixed, filling) in TEMPLATE.split("@@").zip(fillings) {
        write!(out, "{fixed}{filling}")?;
    }
    Ok(())
}
