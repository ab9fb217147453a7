//! Reading one line, with the typography of papers and word processors made plain.

use crate::files::source::{Fault, Span};
use crate::limits::{MAX_LINE, MAX_NESTING};

pub(super) type Parse<T> = Result<T, Fault>;

/// What is pasted, and what it means. Longer spellings come before their prefixes.
const SPELLINGS: &[(&str, &str)] = &[
    ("→", "->"),
    ("⟶", "->"),
    ("↦", "->"),
    ("➔", "->"),
    ("⇒", "->"),
    ("\u{f0e0}", "->"),
    ("-->", "->"),
    ("=>", "->"),
    ("≤", "<="),
    ("⩽", "<="),
    ("≦", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≧", ">="),
    ("≠", "!="),
    ("∈", " in "),
    ("∧", " and "),
    ("∨", " or "),
    ("&&", " and "),
    ("||", " or "),
    ("×", "*"),
    ("·", "*"),
    ("…", ".."),
    ("′", "'"),
    ("’", "'"),
    ("‘", "'"),
    ("ʼ", "'"),
    ("´", "'"),
    ("″", "''"),
    ("”", "''"),
    ("“", "''"),
    ("‴", "'''"),
    ("−", "-"),
    ("–", "-"),
    ("—", "-"),
    ("‐", "-"),
    ("‑", "-"),
    ("\u{ad}", ""),
    ("\u{200b}", ""),
    ("\u{200e}", ""),
    ("\u{200f}", ""),
    ("\u{2060}", ""),
    ("\u{feff}", ""),
];

/// A position in one line, without its comment.
#[derive(Clone)]
pub(super) struct Cursor {
    /// Each plain character, with the bytes of the file that it came from.
    characters: std::rc::Rc<[(char, Span)]>,
    pub at: usize,
    /// One past the last character that may be read.
    end: usize,
    /// Where the line starts in the file.
    offset: usize,
    depth: usize,
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn plain_characters(offset: usize, line: &str) -> Vec<(char, Span)> {
    let mut plain: Vec<(char, Span)> = Vec::new();
    let (mut at, mut in_subscript) = (0, false);
    while let Some(c) = line[at..].chars().next() {
        let rest = &line[at..];
        if c == '#' || rest.starts_with("//") || plain.len() > MAX_LINE + 1 {
            break;
        }
        let spelling =
            SPELLINGS.iter().find(|(pasted, _)| !c.is_ascii_alphanumeric() && rest.starts_with(pasted));
        let span = offset + at..offset + at + spelling.map_or(c.len_utf8(), |(pasted, _)| pasted.len());
        let subscript = ('₀'..='₉').contains(&c);
        match spelling {
            Some((_, meant)) => plain.extend(meant.chars().map(|c| (c, span.clone()))),
            None if subscript => {
                if !in_subscript {
                    plain.push(('_', span.clone()));
                }
                plain.push((char::from(b'0' + (c as u32 - '₀' as u32) as u8), span.clone()));
            }
            None if c.is_whitespace() => {
                // A run of spaces counts as one, and those at the start as none.
                if plain.last().is_some_and(|&(last, _)| last != ' ') {
                    plain.push((' ', span.clone()));
                }
            }
            None => plain.push((c, span.clone())),
        }
        in_subscript = subscript;
        at = span.end - offset;
    }
    plain
}

impl Cursor {
    pub fn new(offset: usize, line: &str) -> Parse<Self> {
        let mut characters = plain_characters(offset, line);
        if characters.len() > MAX_LINE {
            let message = format!("this line is longer than the limit of {MAX_LINE} characters");
            return Err(Fault::new(offset..offset + line.len(), message, "write one rule on each line"));
        }
        while characters.last().is_some_and(|last| matches!(last.0, ' ' | ';')) {
            characters.pop();
        }
        Ok(Self { end: characters.len(), characters: characters.into(), at: 0, offset, depth: 0 })
    }

    /// A cursor over a part of the same line.
    pub fn part(&self, from: usize, to: usize) -> Self {
        Self { at: from, end: to, ..self.clone() }
    }

    /// The characters from here to the end.
    pub fn rest(&self) -> impl Iterator<Item = char> {
        self.characters[self.at..self.end].iter().map(|&(c, _)| c)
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
    pub fn expected(&self, what: &str, cure: &str) -> Fault {
        let mut ahead = self.clone();
        let mark = ahead.mark();
        if ahead.word().is_empty() {
            ahead.at += usize::from(ahead.peek_raw().is_some());
        }
        let found = match ahead.text_from(mark) {
            text if text.is_empty() => "nothing more".into(),
            text => format!("`{text}`"),
        };
        Fault::new(ahead.span_from(mark), format!("expected {what}, found {found}"), cure)
    }

    pub fn expect(&mut self, symbol: &str, cure: &str) -> Parse<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"), cure)) }
    }

    pub fn expect_end(&mut self, cure: &str) -> Parse<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("nothing more", cure)) }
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
