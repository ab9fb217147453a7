//! Protocol text → protocol.
//!
//! It goes through four layers.
//!
//! 1. `tidy` makes pasted text plain, with the help of `macros`, and `cursor` reads a plain line.
//! 2. `parser`, `rule`, `chance`, `target`, `state`, `guard` and `expression` build the tree of `syntax` and `arithmetic`.
//!    So does `netcs`, for that simulator's files. `flat` refuses indices that a PDF has flattened.
//! 3. `params`, `starts`, `signs`, `bounds`, `names` and `expansion` turn the tree into a table.
//!    `expand` makes a protocol of that, with the `predicate` of its target.
//! 4. `lint` looks for typos, and `readings` for what could be read in two ways.
//!
//! `print` goes the other way, from the tree to LaTeX.

mod arithmetic;
mod bounds;
mod chance;
mod cursor;
mod expand;
mod expansion;
mod expression;
mod flat;
mod guard;
mod linear;
mod lint;
mod macros;
mod names;
mod netcs;
mod params;
mod parser;
mod plain;
mod predicate;
mod print;
mod readings;
mod rule;
mod scope;
mod signs;
mod starts;
mod state;
mod syntax;
mod target;
mod tidy;

pub(super) use expand::expand;
pub(crate) use predicate::{Predicate, Shape};

use std::sync::Arc;

use crate::error::Result;
use crate::files::source::{Problem, Source};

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
    let file = if netcs::recognises(&source) { netcs::parse(&source) } else { parser::parse(&source) };
    Ok(Parsed { file: file.map_err(|fault| source.problem(fault))?, source })
}

impl Parsed {
    pub fn param_names(&self) -> impl Iterator<Item = &str> {
        self.file.params.iter().map(|param| param.name.as_str())
    }

    pub fn default_n(&self) -> Option<u64> {
        self.file.default_n
    }

    pub fn parse_target(&self, text: &str) -> Result<TargetText> {
        let source = Source::new("--target", text);
        let params: Vec<String> = self.param_names().map(String::from).collect();
        let target = tidy::simple_line(0, source.text())
            .and_then(|mut cursor| target::parse(&mut cursor, &params))
            .map_err(|fault| source.error(fault))?;
        Ok(TargetText { source, target })
    }

    pub fn parse_start(&self, text: &str) -> Result<StartText> {
        let source = Source::new("--start", text);
        let start = tidy::simple_line(0, source.text())
            .and_then(|mut cursor| parser::start(&mut cursor, self.param_names().map(String::from).collect()))
            .map_err(|fault| source.error(fault))?;
        Ok(StartText { source, start })
    }

    pub fn starts_joined(&self) -> bool {
        self.file.starts_joined
    }
}
