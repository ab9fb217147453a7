//! The words and signs of DOT.

use std::borrow::Cow;

use crate::input::graph_file::listing::{Reading, shown};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SIGNS: [&str; 11] = ["--", "->", "{", "}", "[", "]", ";", ",", ":", "=", "+"];

#[derive(Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A word, a number, or what stands between quotes or angle brackets.
    Name(Cow<'a, str>),
    /// A sign, or a keyword in lower case.
    Fixed(&'static str),
    End,
}

/// Reads one token ahead.
pub(super) struct Tokens<'a> {
    text: &'a str,
    next: Token<'a>,
    /// The text from the next token on, and the text after it.
    from_next: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Reading<Self> {
        let mut tokens = Self { text, next: Token::End, from_next: text, rest: text };
        tokens.take()?;
        Ok(tokens)
    }

    pub fn peek(&self) -> &Token<'a> {
        &self.next
    }

    pub fn sees(&self, fixed: &'static str) -> bool {
        self.next == Token::Fixed(fixed)
    }

    pub fn take(&mut self) -> Reading<Token<'a>> {
        self.skip_blanks()?;
        let following = self.scan()?;
        Ok(std::mem::replace(&mut self.next, following))
    }

    /// Takes this sign or keyword, if it comes next.
    pub fn eat(&mut self, fixed: &'static str) -> Reading<bool> {
        let is_next = self.sees(fixed);
        if is_next {
            self.take()?;
        }
        Ok(is_next)
    }

    /// A complaint about the place of the next token.
    pub fn complain(&self, complaint: &str) -> String {
        let before = &self.text[..self.text.len() - self.from_next.len()];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("line {line}, column {column}: {complaint}")
    }

    fn skip_blanks(&mut self) -> Reading<()> {
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '\u{feff}');
            self.from_next = self.rest;
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after);
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/").ok_or_else(|| self.never_closed("*/"))?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn scan(&mut self) -> Reading<Token<'a>> {
        if let Some(sign) = SIGNS.into_iter().find(|sign| self.rest.starts_with(sign)) {
            self.cut(sign.len());
            return Ok(Token::Fixed(sign));
        }
        match self.rest.chars().next() {
            None => Ok(Token::End),
            Some('"') => self.quoted(),
            Some('<') => self.html(),
            Some(first) => self.bare(first),
        }
    }

    fn cut(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// A backslash keeps a quote from ending the name, and joins a line to the next. Any other stays.
    fn quoted(&mut self) -> Reading<Token<'a>> {
        let mut name = String::new();
        let mut letters = self.rest[1..].chars();
        loop {
            match letters.next().ok_or_else(|| self.never_closed("\""))? {
                '"' => break,
                '\\' => match letters.next() {
                    Some('"') => name.push('"'),
                    Some('\n') | None => {}
                    Some(other) => name.extend(['\\', other]),
                },
                other => name.push(other),
            }
        }
        self.rest = letters.as_str();
        Ok(Token::Name(name.into()))
    }

    fn html(&mut self) -> Reading<Token<'a>> {
        let mut depth = 0;
        let end = self.rest.bytes().position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        let end = end.ok_or_else(|| self.never_closed(">"))?;
        Ok(Token::Name(self.cut(end + 1)[1..end].into()))
    }

    /// A keyword, a word or a number. Graphviz reads `2a` as two names, which nobody means.
    fn bare(&mut self, first: char) -> Reading<Token<'a>> {
        let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii();
        let after_first = &self.rest[first.len_utf8()..];
        let after_word = after_first.trim_start_matches(|c| in_word(c) || c == '.');
        let word = self.cut(self.rest.len() - after_word.len());

        let digits = word.strip_prefix('-').unwrap_or(word).replacen('.', "", 1);
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let is_word = !first.is_ascii_digit() && word.chars().all(in_word);
        if let Some(keyword) = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word)) {
            Ok(Token::Fixed(keyword))
        } else if is_number || is_word {
            Ok(Token::Name(word.into()))
        } else {
            Err(self.complain(&format!("{} is no name in DOT. Put it in double quotes", shown(word))))
        }
    }

    fn never_closed(&self, closing: &str) -> String {
        self.complain(&format!("what begins here is never closed. End it with `{closing}`"))
    }
}
