//! The panels that draw a run in a browser. They only draw: δ and the handshake stay in Rust.
//!
//! An [`Excerpt`] is a stretch of a run, and `data` turns it into what the scripts in `web/page` read.
//! `replay` makes one of a recording, and puts it in a page that works offline. The playground
//! sends one for each click.

mod data;
mod excerpt;
mod fields;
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

/// The markup and the style of the panels.
pub(crate) const PANELS: &str = include_str!("../../../web/page/panels.html");
pub(crate) const STYLE: &str = include_str!("../../../web/page/page.css");
/// Each module of `web/page`, by its file's name. They import each other as `#page/NAME`.
pub(crate) const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/page.rs"));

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
