//! What a browser fetches before its first question: the page, its style, its script and what it opens on.

use serde::Serialize;
use serde_json::{Value, json};

use super::setup::Setup;
use crate::course::page;
use crate::input::protocol::Definition;

const SCRIPTS: [&str; 11] = [
    include_str!("../../../web/playground/address.js"),
    include_str!("../../../web/single-file/engine.js"),
    include_str!("../../../web/playground/ask.js"),
    include_str!("../../../web/playground/drafts.js"),
    include_str!("../../../web/playground/editor.js"),
    include_str!("../../../web/playground/mail.js"),
    include_str!("../../../web/playground/verify.js"),
    include_str!("../../../web/playground/status.js"),
    include_str!("../../../web/playground/progress.js"),
    include_str!("../../../web/playground/course.js"),
    include_str!("../../../web/playground/playground.js"),
];

pub(super) fn page() -> String {
    page::fill(include_str!("../../../web/playground/play.html"), &[page::PANELS])
}

pub(super) fn style() -> String {
    [page::STYLE, include_str!("../../../web/playground/play.css")].join("\n")
}

pub(super) fn script() -> String {
    page::script_of(&[&page::SCRIPTS[..], &SCRIPTS].concat())
}

/// What the page opens on, and the built-ins that it offers.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Opening<'a> {
    setup: &'a Setup,
    builtins: Vec<Builtin>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Builtin {
    name: String,
    text: String,
}

pub(super) fn start(first: &Setup) -> Value {
    let builtins = Definition::builtin_names().filter_map(|name| Definition::builtin(name).ok());
    let builtins = builtins.map(|it| Builtin { name: it.name().into(), text: it.text().into() }).collect();
    json!(Opening { setup: first, builtins })
}
