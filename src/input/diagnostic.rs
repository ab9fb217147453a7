//! Errors and warnings that point into a file, rendered as a compiler would.

use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Chars, Config};

use crate::error::Error;
use crate::input::files::unify_lines;
use crate::limits::MAX_LINE;

/// A range of bytes in a [`Source`].
pub(crate) type Span = Range<usize>;

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    message: String,
    cure: String,
    /// The main one first.
    spots: Vec<Spot>,
}

/// A place that is underlined, and the remark under it, which may be empty.
#[derive(Clone, Debug)]
struct Spot {
    span: Span,
    remark: String,
}

impl Fault {
    pub fn new(span: Span, message: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { message: message.into(), cure: cure.into(), spots: vec![Spot { span, remark: String::new() }] }
    }

    /// The main spot.
    pub fn span(&self) -> Span {
        self.spots[0].span.clone()
    }

    /// Puts a remark under the main spot.
    pub fn remark(mut self, remark: impl Into<String>) -> Self {
        self.spots[0].remark = remark.into();
        self
    }

    /// Points at one more spot.
    pub fn also(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.spots.push(Spot { span, remark: remark.into() });
        self
    }
}

/// An error, and for an editor the spot that it points at, if it has one.
#[derive(Debug)]
pub(crate) struct Problem {
    pub error: Error,
    pub spot: Option<Span>,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self { error, spot: None }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        problem.error
    }
}

/// A file's name and text.
#[derive(Debug)]
pub(crate) struct Source {
    file: SimpleFile<String, String>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        // Control characters would act on the terminal when a line is quoted.
        let harmless = |c: char| match c {
            '\n' | '\t' => c,
            _ if c.is_whitespace() && c.is_control() => ' ',
            _ if c.is_control() => '\u{fffd}',
            _ => c,
        };
        let text = unify_lines(text).chars().map(harmless).collect();
        Self { file: SimpleFile::new(name.chars().map(harmless).collect(), text) }
    }

    pub fn name(&self) -> &str {
        self.file.name()
    }

    pub fn text(&self) -> &str {
        self.file.source()
    }

    /// Each line, with the offset of its first byte.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text().split('\n').scan(0, |offset, line| {
            let start = *offset;
            *offset += line.len() + 1;
            Some((start, line))
        })
    }

    /// The line, counted from 1, that holds this byte.
    pub fn line_number(&self, offset: usize) -> usize {
        use codespan_reporting::files::Files;
        self.file.line_index((), offset).map_or(1, |index| index + 1)
    }

    pub fn error(&self, fault: Fault) -> Error {
        let text = self.render(Diagnostic::error(), fault);
        Error::Syntax(text.strip_prefix("error: ").unwrap_or(&text).into())
    }

    pub fn problem(&self, fault: Fault) -> Problem {
        Problem { spot: Some(fault.span()), error: self.error(fault) }
    }

    pub fn warning(&self, fault: Fault) -> String {
        self.render(Diagnostic::warning(), fault)
    }

    fn render(&self, diagnostic: Diagnostic<()>, fault: Fault) -> String {
        let Fault { message, cure, spots } = fault;
        let mut diagnostic = diagnostic.with_message(&message);
        let start = spots[0].span.start;
        let quotable = |span: &Span| {
            let line = self.text().split('\n').nth(self.line_number(span.start) - 1);
            line.is_some_and(|line| line.len() <= MAX_LINE)
        };
        if spots.iter().all(|spot| quotable(&spot.span)) {
            for (i, Spot { span, remark }) in spots.into_iter().enumerate() {
                let label = if i == 0 { Label::primary((), span) } else { Label::secondary((), span) };
                diagnostic = diagnostic.with_label(label.with_message(remark));
            }
        } else {
            diagnostic = diagnostic.with_note(format!("at {}:{}", self.name(), self.line_number(start)));
        }
        let diagnostic = diagnostic.with_note(format!("help: {cure}"));
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        term::emit_into_string(&config, &self.file, &diagnostic)
            .map_or(message, |text| text.trim_end().into())
    }
}
