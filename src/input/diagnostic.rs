//! Errors and warnings that point into a file, rendered as a compiler would.

use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Chars, Config};

use crate::error::Error;
use crate::input::files::unify_lines;
use crate::input::remedy::{FrontEnd, Remedy};
use crate::limits::MAX_LINE;

/// A range of bytes in a [`Source`].
pub(crate) type Span = Range<usize>;

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    message: String,
    remedy: Remedy,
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
    pub fn new(span: Span, message: impl Into<String>, remedy: impl Into<Remedy>) -> Self {
        Self {
            message: message.into(),
            remedy: remedy.into(),
            spots: vec![Spot { span, remark: String::new() }],
        }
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
    pub front_end: FrontEnd,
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
        Self {
            file: SimpleFile::new(name.chars().map(harmless).collect(), text),
            front_end: FrontEnd::default(),
        }
    }

    /// The same text, whose errors give advice for this front end.
    pub fn through(self, front_end: FrontEnd) -> Self {
        Self { front_end, ..self }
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
        let Fault { message, remedy, spots } = fault;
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
        let diagnostic = diagnostic.with_note(format!("help: {}", self.front_end.advice(remedy)));
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        term::emit_into_string(&config, &self.file, &diagnostic)
            .map_or(message, |text| text.trim_end().into())
    }
}
