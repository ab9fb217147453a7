//! Protocol text → protocol.
//!
//! It goes through four layers.
//!
//! 1. `tidy` makes pasted text plain, with the help of `macros`, and `cursor` reads a plain line.
//! 2. `parser`, `rule`, `target`, `state`, `guard` and `expression` build the tree of `syntax` and `arithmetic`.
//!    So does `netcs`, for that simulator's files. `flat` refuses indices that a PDF has flattened.
//! 3. `params`, `starts`, `signs`, `bounds`, `names` and `expand` turn the tree into a table,
//!    and into the `predicate` of a target.
//! 4. `lint` looks for typos, and `readings` for what could be read in two ways.
//!
//! `print` goes the other way, from the tree to LaTeX.

mod arithmetic;
mod bounds;
mod cursor;
mod expand;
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

use crate::error::Result;
use crate::files::source::{Problem, Source};

const KEYWORDS: [&str; 7] = ["param", "require", "start", "leader", "output", "target", "limit"];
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
}
