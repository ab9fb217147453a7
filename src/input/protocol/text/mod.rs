//! Protocol text → protocol.
//!
//! Each folder is a stage, and `assemble` runs the last two.
//!
//! | stage | from | to |
//! |---|---|---|
//! | `tidy` | text as it was pasted, from LaTeX or a PDF | plain lines |
//! | `parse` | those lines, or a NETCS file | the tree of `syntax` |
//! | `expand` | that tree, and values for its parameters | δ as a table |
//! | `lint` | both | warnings of typos, and of what could be read in two ways |
//!
//! `print` goes the other way, from the tree to LaTeX.

mod assemble;
mod expand;
mod lint;
mod parse;
mod print;
mod syntax;
mod tidy;

pub(super) use assemble::assemble;
pub(crate) use expand::predicate::{Predicate, Shape};

use std::sync::Arc;

use self::parse::{netcs, target};
use crate::error::Result;
use crate::input::diagnostic::{Problem, Source};

const KEYWORDS: [&str; 8] = ["param", "require", "start", "leader", "output", "target", "limit", "notify"];
/// The words that a guard may begin with.
const OPENERS: &[&str] = &["for", "if", "when", "where"];

/// A file and its syntax tree.
#[derive(Debug)]
pub(super) struct Parsed {
    pub source: Source,
    file: syntax::File,
}

/// A target given apart from the file, with its own text for errors to point into.
#[derive(Debug)]
pub(super) struct TargetText {
    source: Source,
    target: syntax::Target,
}

/// A `start` line given apart from the file.
#[derive(Debug)]
pub(super) struct StartText {
    source: Source,
    start: syntax::Start,
}

/// What stands in for parts of a file, and what to warn of.
#[derive(Clone, Debug, Default)]
pub(super) struct Overrides {
    pub target: Option<Arc<TargetText>>,
    pub start: Option<Arc<StartText>>,
    pub warnings: Warnings,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Warnings {
    /// Built-ins are written for every k, so at a small one some of their rules lie idle by design.
    None,
    /// What can never happen depends on the start, so it is no typo if runs begin elsewhere.
    OfReadings,
    #[default]
    All,
}

pub(super) fn parse(source: Source) -> Result<Parsed, Problem> {
    let file = if netcs::recognises(&source) { netcs::parse(&source) } else { parse::parse(&source) };
    Ok(Parsed { file: file.map_err(|fault| source.problem(fault))?, source })
}

impl Parsed {
    pub fn param_names(&self) -> impl Iterator<Item = &str> {
        self.file.params.iter().map(|param| param.name.as_str())
    }

    pub fn default_n(&self) -> Option<u64> {
        self.file.default_n
    }

    /// A setting comes through the same front end as the text that it changes.
    fn source_of_setting(&self, name: &str, text: &str) -> Source {
        let front_end = self.source.front_end;
        Source::new(&front_end.setting(name), text).through(front_end)
    }

    pub fn parse_target(&self, text: &str) -> Result<TargetText> {
        let source = self.source_of_setting("target", text);
        let params: Vec<String> = self.param_names().map(String::from).collect();
        let target = tidy::simple_line(0, source.text())
            .and_then(|mut cursor| target::parse(&mut cursor, &params))
            .map_err(|fault| source.error(fault))?;
        Ok(TargetText { source, target })
    }

    pub fn parse_start(&self, text: &str) -> Result<StartText> {
        let source = self.source_of_setting("start", text);
        let start = tidy::simple_line(0, source.text())
            .and_then(|mut cursor| parse::start(&mut cursor, self.param_names().map(String::from).collect()))
            .map_err(|fault| source.error(fault))?;
        Ok(StartText { source, start })
    }

    pub fn starts_joined(&self) -> bool {
        self.file.starts_joined
    }
}
