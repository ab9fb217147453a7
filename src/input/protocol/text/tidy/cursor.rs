//! Reading one plain line, a character at a time.

use super::macros;
use super::plain::Plain;
use crate::input::diagnostic::{Fault, Span};
use crate::limits::MAX_NESTING;

pub(crate) type Parse<T> = Result<T, Fault>;

/// A position in one line, without its comment.
#[derive(Clone)]
pub(crate) struct Cursor {
    /// Each plain character, with the bytes of the file that it came from.
    characters: std::rc::Rc<[(char, Span)]>,
    pub at: usize,
    /// One past the last character that may be read.
    end: usize,
    /// Where the line starts in the file.
    offset: usize,
    depth: usize,
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Cursor {
    pub fn new(Plain { letters, offset, .. }: Plain) -> Self {
        Self { end: letters.len(), characters: letters.into(), at: 0, offset, depth: 0 }
    }

    /// A cursor over a part of the same line.
    pub fn part(&self, from: usize, to: usize) -> Self {
        Self { at: from, end: to, ..self.clone() }
    }

    /// The characters from here to the end.
    pub fn rest(&self) -> impl Iterator<Item = char> {
        self.characters[self.at..self.end].iter().map(|&(c, _)| c)
    }

    pub fn rest_with_spans(&self) -> &[(char, Span)] {
        &self.characters[self.at..self.end]
    }

    pub fn rest_text(&self) -> String {
        self.rest().collect()
    }

    /// The next character, spaces included.
    pub fn peek_raw(&self) -> Option<char> {
        self.rest().next()
    }

    /// Passes over spaces, and returns the position reached.
    pub fn mark(&mut self) -> usize {
        self.at += self.rest().take_while(|&c| c == ' ').count();
        self.at
    }

    pub fn peek(&mut self) -> Option<char> {
        self.mark();
        self.peek_raw()
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.mark();
        let length = symbol.chars().count();
        let found = self.rest().take(length).eq(symbol.chars());
        self.at += if found { length } else { 0 };
        found
    }

    pub fn sees(&self, symbol: &str) -> bool {
        self.clone().eat(symbol)
    }

    /// The characters from here on that pass the test.
    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> String {
        let taken: String = self.rest().take_while(|&c| test(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    pub fn word(&mut self) -> String {
        self.mark();
        self.take_while(is_word)
    }

    /// Reads one of these keywords, in any case, if it comes next.
    pub fn keyword(&mut self, keywords: &[&str]) -> bool {
        let start = self.at;
        let word = self.word();
        let found = keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(&word));
        self.at = if found { self.at } else { start };
        found
    }

    /// The rest of the line as plain text, which is then taken as read.
    pub fn take_rest(&mut self) -> String {
        self.mark();
        self.take_while(|_| true)
    }

    pub fn sees_keyword(&self, keywords: &[&str]) -> bool {
        self.clone().keyword(keywords)
    }

    /// The plain text from a mark to here.
    pub fn text_from(&self, mark: usize) -> String {
        self.part(mark, self.at).rest().collect::<String>().trim().into()
    }

    /// The bytes from a mark to here; if that is nothing, the place itself.
    pub fn span_from(&self, mark: usize) -> Span {
        let mut taken =
            self.characters[mark..self.at].iter().filter(|(c, _)| *c != ' ').map(|(_, span)| span);
        let Some(first) = taken.next() else {
            let end = self.characters.last().map_or(self.offset, |(_, span)| span.end);
            return self.characters.get(self.at).map_or(end..end, |(_, span)| span.clone());
        };
        first.start..taken.next_back().unwrap_or(first).end
    }

    pub fn span_of_rest(&self) -> Span {
        self.part(self.end, self.end).span_from(self.at)
    }

    /// "expected X, found Y", pointing at what comes next.
    pub fn expected(&self, what: &str, remedy: &str) -> Fault {
        let mut ahead = self.clone();
        let mark = ahead.mark();
        let rest = ahead.rest_text();
        let name = macros::name_at(&rest);
        if !name.is_empty() {
            ahead.at += 1 + name.len();
            return macros::unknown(name, ahead.span_from(mark));
        }
        if ahead.word().is_empty() {
            ahead.at += usize::from(ahead.peek_raw().is_some());
        }
        let found = match ahead.text_from(mark) {
            text if text.is_empty() => "nothing more".into(),
            text => format!("`{text}`"),
        };
        Fault::new(ahead.span_from(mark), format!("expected {what}, found {found}"), remedy)
    }

    pub fn expect(&mut self, symbol: &str, remedy: &str) -> Parse<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"), remedy)) }
    }

    pub fn expect_end(&mut self, remedy: &str) -> Parse<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("nothing more", remedy)) }
    }

    /// Parses something one level deeper, which bounds the parser's recursion.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == MAX_NESTING {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            return Err(Fault::new(self.span_from(self.at), message, "use fewer brackets"));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }
}
