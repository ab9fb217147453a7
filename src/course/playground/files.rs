//! What a browser fetches before its first question: the page, its style, its modules and what it opens on.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::setup::Setup;
use crate::course::lab::Language;
use crate::course::page;
use crate::input::protocol::Definition;

const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/playground.rs"));

pub(super) fn page() -> String {
    page::fill(include_str!("../../../web/playground/play.html"), &[page::PANELS])
}

pub(super) fn style() -> String {
    [page::STYLE, include_str!("../../../web/playground/play.css")].join("\n")
}

/// Each module with its route. The page loads the first, and that imports the others.
pub(super) fn modules() -> impl Iterator<Item = (String, &'static str)> {
    let folders = [("page", page::MODULES), ("playground", MODULES)].into_iter();
    let imported = folders.flat_map(|(folder, modules)| {
        modules.iter().map(move |&(name, text)| (format!("{folder}/{name}"), text))
    });
    [("play.js".into(), "import \"./playground/served.js\";\n")].into_iter().chain(imported)
}

/// What the page opens on, and the built-ins that it offers.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Opening<'a> {
    setup: &'a Setup,
    builtins: Vec<Builtin>,
    /// What the editor for a node holds at first.
    starters: BTreeMap<Language, &'static str>,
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
    json!(Opening { setup: first, builtins, starters: Language::ALL.map(|it| (it, it.first_code())).into() })
}
