//! Finding the parts of `RUST_LOG` that are meant for netknit and can match nothing.
//!
//! tracing takes any unknown word for the name of a crate, so a typo would log nothing and say
//! nothing. A filter that is plainly for another crate is left in peace.

use netknit::{Mode, Simulation};
use tracing::level_filters::LevelFilter;

const LEVELS: [&str; 6] = ["off", "error", "warn", "info", "debug", "trace"];
const SPANS: [&str; 2] = ["node", "step"];
/// Each part of netknit that logs, with the lowest level at which it does.
const PARTS: [(&str, LevelFilter); 4] = [
    ("netknit::scheduler", LevelFilter::TRACE),
    ("netknit::node", LevelFilter::TRACE),
    ("netknit::observer", LevelFilter::INFO),
    ("netknit::link", LevelFilter::TRACE),
];

/// One comma-separated part of `RUST_LOG`: `target[span{field=value}]=level`, with any of them left out.
pub struct Directive<'a> {
    pub text: &'a str,
    target: &'a str,
    span: Option<Span<'a>>,
    level: LevelFilter,
}

struct Span<'a> {
    name: &'a str,
    field: &'a str,
    value: &'a str,
}

impl<'a> Span<'a> {
    fn parse(text: &'a str) -> Self {
        let (name, fields) = text.split_once('{').unwrap_or((text, ""));
        let fields = fields.trim_end_matches('}');
        let (field, value) = fields.split_once('=').unwrap_or((fields, ""));
        Self { name, field, value }
    }

    /// The number in `NAME{id=NUMBER}`.
    fn id(&self, name: &str) -> Option<u64> {
        if self.name == name { self.value.parse().ok() } else { None }
    }
}

impl<'a> Directive<'a> {
    /// The directives of a filter that tracing has accepted.
    pub fn all(filter: &'a str) -> impl Iterator<Item = Self> {
        filter.split(',').filter(|text| !text.is_empty()).map(Self::parse)
    }

    fn parse(text: &'a str) -> Self {
        if let Ok(level) = text.trim().parse() {
            return Self { text, target: "", span: None, level };
        }
        let (selector, level) = match text.rsplit_once('=') {
            Some((selector, level)) if !level.contains(']') => (selector, level.parse().ok()),
            _ => (text, None),
        };
        let (target, span) = match selector.split_once('[') {
            Some((target, span)) => (target, Some(Span::parse(span.trim_end_matches(']')))),
            None => (selector, None),
        };
        Self { text, target, span, level: level.unwrap_or(LevelFilter::TRACE) }
    }

    pub fn may_match(&self) -> bool {
        let is_for_netknit = PARTS.iter().any(|(part, _)| part.starts_with(self.target));
        is_for_netknit && self.level >= LevelFilter::INFO && self.mistake().is_none()
    }

    /// Why it can match nothing, whatever is run.
    pub fn mistake(&self) -> Option<String> {
        if self.level == LevelFilter::OFF {
            return None;
        }
        let mut parts = PARTS.iter().filter(|(part, _)| part.starts_with(self.target)).peekable();
        if parts.peek().is_none() {
            return self.misspelt_target();
        }
        if let Some(span) = &self.span {
            return self.mistake_in(span);
        }
        let lowest = parts.map(|&(_, level)| level).min()?;
        // A bare `warn` is a common setting for all programs, and means to be quiet.
        let means_to_log = self.level >= LevelFilter::INFO;
        (means_to_log && self.level < lowest).then(|| format!("that part logs only at the level {lowest}"))
    }

    /// Why it can match nothing in this run.
    pub fn mistake_for(&self, simulation: &Simulation) -> Option<String> {
        let n = u64::from(simulation.n());
        match &self.span {
            Some(span) if span.id("node").is_some_and(|node| node >= n) => {
                Some(format!("there is no such node when n = {n}; they are numbered from 0 to {}", n - 1))
            }
            None if self.target == "netknit::node" && simulation.mode() == Mode::Sequential => {
                Some("in sequential mode nodes send no messages; use actor mode".into())
            }
            None if self.target == "netknit::link" && !simulation.has_faults() => {
                Some("the perfect network needs no link layer; add --loss, --duplicate or --without".into())
            }
            _ => None,
        }
    }

    /// The step that it asks for, if it asks for one.
    pub fn step(&self) -> Option<u64> {
        self.span.as_ref()?.id("step")
    }

    /// Whether it picks out a node or a step, and so may match nothing by chance.
    pub fn is_narrow(&self) -> bool {
        self.span.as_ref().is_some_and(|span| SPANS.contains(&span.name)) && self.level != LevelFilter::OFF
    }

    fn misspelt_target(&self) -> Option<String> {
        let parts = PARTS.map(|(part, _)| part);
        let crate_name = self.target.split([':', '.', '/']).next().unwrap_or_default().trim();
        if self.text == self.target
            && let Some(level) = LEVELS.iter().find(|level| is_near(self.text, level))
        {
            return Some(format!("there is no such level. Did you mean `{level}`?"));
        }
        if self.text == self.target && ["all", "verbose", "true", "on", "yes"].contains(&self.text) {
            return Some("there is no such level. Use info, debug or trace".into());
        }
        let is_a_part = parts.iter().any(|part| part.ends_with(&format!("::{}", self.target)));
        if is_near(crate_name, "netknit")
            || is_a_part
            || SPANS.iter().any(|span| self.target.starts_with(&format!("{span}{{")))
        {
            return Some(format!(
                "netknit's parts are {}, and a node is asked for as '[node{{id=7}}]=trace'",
                parts.join(", ")
            ));
        }
        None
    }

    fn mistake_in(&self, span: &Span<'_>) -> Option<String> {
        let example = "write '[node{id=7}]=trace' or '[step{id=12}]=trace'";
        if !SPANS.contains(&span.name) {
            let is_for_netknit = !self.target.is_empty() || SPANS.iter().any(|name| is_near(span.name, name));
            return (is_for_netknit && !span.name.is_empty())
                .then(|| format!("there is no such span; {example}"));
        }
        if !["", "id"].contains(&span.field) || !(span.value.is_empty() || span.value.parse::<u64>().is_ok())
        {
            return Some(format!("a {} is picked by its id, which is a whole number; {example}", span.name));
        }
        if span.id("step") == Some(0) {
            return Some("steps count from 1".into());
        }
        (self.level < LevelFilter::DEBUG)
            .then(|| "steps are logged only at the levels debug and trace".into())
    }
}

/// Whether a word is at most one slip from a name, or the name with a longer ending, as in "warning".
fn is_near(word: &str, name: &str) -> bool {
    let word = word.trim().to_lowercase();
    strsim::damerau_levenshtein(&word, name) <= 1
        || ["ing", "s"].iter().any(|ending| word == format!("{name}{ending}"))
}
