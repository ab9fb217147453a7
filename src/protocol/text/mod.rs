//! Protocol text → protocol.
//!
//! `cursor` reads characters; `parser`, `guard`, `state` and `netcs` build the syntax tree of `syntax`;
//! `params`, `bounds`, `names` and `expand` turn it into a table; `lint` looks for typos.

mod bounds;
mod cursor;
mod expand;
mod expression;
mod guard;
mod lint;
mod names;
mod netcs;
mod params;
mod parser;
mod state;
mod syntax;

pub(super) use expand::expand;

use crate::error::Result;
use crate::files::source::{Problem, Source};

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
        let target = cursor::Cursor::new(0, source.text())
            .and_then(|mut cursor| parser::target(&mut cursor, &params))
            .map_err(|fault| source.error(fault))?;
        Ok(TargetText { source, target })
    }
}
