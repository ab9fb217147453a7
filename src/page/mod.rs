//! The replay page: one HTML file with its style, its scripts and the run inside.

mod data;

use std::io::{self, Write};

use self::data::Data;
use crate::formats::markup::escape;
use crate::run::History;

const TEMPLATE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/page.css");
const SCRIPTS: [&str; 7] = [
    include_str!("assets/timeline.js"),
    include_str!("assets/paint.js"),
    include_str!("assets/network.js"),
    include_str!("assets/census.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/panels.js"),
    include_str!("assets/player.js"),
];

pub(crate) fn write(history: &History, out: &mut dyn Write, notes: &mut Vec<String>) -> io::Result<()> {
    let data = serde_json::to_string(&Data::of(history, notes))?;
    // Inside a script element only `<` can end the text early.
    let data = data.replace('<', "\\u003c");
    let title = escape(&format!("{}, n = {}", history.outcome.protocol(), history.outcome.n()));
    // The template is cut at its holes first, so that no user's text is ever searched for one.
    let fillings = [title, STYLE.into(), data, SCRIPTS.join("\n"), String::new()];
    for (fixed, filling) in TEMPLATE.split("@@").zip(fillings) {
        write!(out, "{fixed}{filling}")?;
    }
    Ok(())
}
