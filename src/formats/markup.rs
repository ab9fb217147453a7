//! Keeping users' text as text, and the colours of states.

/// Paul Tol's "light" scheme and two greys: distinct to colour-blind readers, and dark text reads on all.
const COLOURS: [&str; 11] = [
    "#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#c8a2e0", "#aaaa00",
    "#dddddd", "#aaaaaa",
];

/// The colour of the `index`-th state that a picture shows. They repeat, so nodes are labelled too.
pub(crate) fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// Replaces what XML cannot hold even as an entity.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// For XML and HTML, in text or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}
