//! The panels that draw a run in a browser. They only draw: δ and the handshake stay in Rust.
//!
//! An [`Excerpt`] is a stretch of a run, and `data` turns it into what the scripts in `web/page` read.
//! `replay` makes one of a recording, and puts it in a page that works offline. The playground
//! sends one for each click.

mod data;
mod excerpt;
mod messages;
mod replay;
mod shown;
mod story;
mod times;

pub(crate) use data::{Data, Places};
pub(crate) use excerpt::{Death, Excerpt, Snapshot, Talk};
pub(crate) use messages::number_of;
pub(crate) use replay::{page_of, places, write};
#[cfg(test)]
pub(crate) use shown::ChangeKind;
pub(crate) use story::Story;
pub(crate) use times::times;

/// The markup, the style and the scripts of the panels.
pub(crate) const PANELS: &str = include_str!("../../../web/page/panels.html");
pub(crate) const STYLE: &str = include_str!("../../../web/page/page.css");
/// Each module of `web/page`, by its file's name. They import each other as `#page/NAME`.
pub(crate) const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/page.rs"));
pub(crate) const SCRIPTS: [&str; 13] = [
    include_str!("../../../web/page/codes.js"),
    include_str!("../../../web/page/paint.js"),
    include_str!("../../../web/page/label-layout.js"),
    include_str!("../../../web/page/timeline.js"),
    include_str!("../../../web/page/traffic.js"),
    include_str!("../../../web/page/network.js"),
    include_str!("../../../web/page/letters.js"),
    include_str!("../../../web/page/census.js"),
    include_str!("../../../web/page/arrows.js"),
    include_str!("../../../web/page/chart.js"),
    include_str!("../../../web/page/panels.js"),
    include_str!("../../../web/page/stage.js"),
    include_str!("../../../web/page/controls.js"),
];

/// Joins modules into one script, as a page that is a single file has nowhere to import from.
///
/// Each must come after those whose constants it reads as it loads, and no two may declare one name.
pub(crate) fn script_of(modules: &[&str]) -> String {
    let mut script = String::from("\"use strict\";\n");
    let mut is_importing = false;
    for line in modules.iter().flat_map(|module| module.lines()) {
        if is_importing || line.starts_with("import ") {
            is_importing = !line.ends_with(';');
        } else {
            script.push_str(line.strip_prefix("export ").unwrap_or(line));
            script.push('\n');
        }
    }
    script
}

/// Puts texts into the holes of a template, which are marked `@@`.
///
/// The template is cut at its holes first, so that no user's text is ever searched for one.
pub(crate) fn fill(template: &str, fillings: &[&str]) -> String {
    let mut page = String::new();
    for (fixed, filling) in template.split("@@").zip(fillings.iter().chain([&""])) {
        page.push_str(fixed);
        page.push_str(filling);
    }
    page
}
