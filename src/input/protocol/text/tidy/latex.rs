//! Reading LaTeX source as the plain text that it would print.

use super::cursor::Parse;
use super::macros;
use super::macros::Macro;
use super::plain::Plain;
use crate::input::diagnostic::{Fault, Span};

/// Words that must stand apart, although `\text{for}x` has no space in it.
const WORDS: &[&str] = &["for", "if", "when", "where", "and", "or", "in", "is", "mod"];

/// Whether a line is plainly LaTeX. In any other line `$`, `&`, `~` and `\` may be part of a name.
pub(super) fn is_latex(line: &str) -> bool {
    let line = line.split('#').next().unwrap_or_default().trim();
    let has_macro = line.match_indices('\\').any(|(at, _)| {
        macros::named(macros::name_at(&line[at..])).is_some_and(|found| !matches!(found, Macro::Letter(_)))
    });
    let has_arrow = line.contains("->") || line.contains('→');
    let packed: String = line.split_whitespace().collect();
    let is_dressed = line.starts_with(['$', '&'])
        || line.ends_with("\\\\")
        || packed.contains(")&-")
        || packed.contains(")&→");
    has_macro
        || (has_arrow && is_dressed)
        || line.starts_with("\\[")
        || line.starts_with("\\]")
        || line.starts_with("$Q")
}

/// What a `}` is to do, when it comes.
#[derive(Clone, Copy)]
enum Closing {
    Write(&'static str),
    /// It ends the top of a fraction, and the bottom must follow.
    Numerator,
}

#[derive(Default)]
pub(super) struct Latex {
    /// The environments that are open, the innermost last.
    environments: Vec<String>,
    /// The braces that are open on this line.
    braces: Vec<Closing>,
}

/// What was found at the beginning of a text.
pub(super) enum Found {
    /// This many bytes of LaTeX, whose meaning has been written.
    Markup(usize),
    /// This many bytes that end a row.
    LineBreak(usize),
    /// No LaTeX, but an ordinary character.
    Nothing,
}

impl Latex {
    pub fn is_in_environment(&self) -> bool {
        !self.environments.is_empty()
    }

    pub fn is_in_cases(&self) -> bool {
        self.environments.last().is_some_and(|name| name.ends_with("cases"))
    }

    pub fn is_in_braces(&self) -> bool {
        !self.braces.is_empty()
    }

    pub fn begin_line(&mut self) {
        self.braces.clear();
    }

    /// Reads from the beginning of `text`, which is at `offset` in the file.
    pub fn read(&mut self, text: &str, offset: usize, plain: &mut Plain) -> Parse<Found> {
        let here = offset..offset + 1;
        let mut characters = text.chars();
        let length = match (characters.next(), characters.next()) {
            (Some('\\'), Some('\\')) => {
                return Ok(Found::LineBreak(2 + enclosed(&text[2..], '[', ']').unwrap_or(0)));
            }
            (Some('\\'), Some(next)) if next.is_ascii_alphabetic() => self.read_macro(text, offset, plain)?,
            (Some('\\'), Some(next @ ('{' | '}' | '_' | '%' | '&' | '$' | '#'))) => {
                plain.push(&next.to_string(), &(offset..offset + 2));
                2
            }
            (Some('\\'), Some(',' | ';' | ':' | '!' | ' ' | '(' | ')' | '[' | ']')) => {
                plain.push(" ", &here);
                2
            }
            (Some('&' | '~'), _) => {
                plain.push(" ", &here);
                1
            }
            (Some('['), Some('U')) if let Some((letter, length)) = numbered_letter(text) => {
                plain.push(&letter.to_string(), &(offset..offset + length));
                length
            }
            (Some('$'), _) => 1,
            (Some('^'), Some('{')) => self.open_superscript(&text[1..], &here, plain),
            (Some('{'), Some('}')) => 2,
            (Some('{'), _) => {
                self.open("{", "}", &here, plain);
                1
            }
            (Some('}'), _) => self.close(text, &here, plain)?,
            _ => return Ok(Found::Nothing),
        };
        Ok(Found::Markup(length))
    }

    fn open(&mut self, opening: &str, closing: &'static str, span: &Span, plain: &mut Plain) {
        plain.push(opening, span);
        self.braces.push(Closing::Write(closing));
    }

    fn close(&mut self, text: &str, span: &Span, plain: &mut Plain) -> Parse<usize> {
        match self.braces.pop() {
            Some(Closing::Write(closing)) => plain.push(closing, span),
            Some(Closing::Numerator) => {
                let length = opening_brace(&text[1..]).ok_or_else(|| no_argument("frac", span))?;
                self.open(")/(", "))", span, plain);
                return Ok(1 + length);
            }
            None => plain.push("}", span),
        }
        Ok(1)
    }

    /// `q^{*}` is the name `q^*`, and `2^{k+1}` is arithmetic.
    fn open_superscript(&mut self, braced: &str, span: &Span, plain: &mut Plain) -> usize {
        let inside = enclosed(braced, '{', '}').map_or("", |length| braced[1..length - 1].trim());
        let is_word = inside.chars().all(|c| c.is_alphabetic() || c == '\\' || c == '\'');
        let is_simple = is_word || inside.chars().count() == 1 || inside.chars().all(|c| c.is_ascii_digit());
        if is_simple {
            self.open("^", "", span, plain);
        } else {
            self.open("^(", ")", span, plain);
        }
        2
    }

    fn read_macro(&mut self, text: &str, offset: usize, plain: &mut Plain) -> Parse<usize> {
        let name = macros::name_at(text);
        let span = offset..offset + 1 + name.len();
        let rest = &text[1 + name.len()..];
        let brace = || opening_brace(rest).ok_or_else(|| no_argument(name, &span));
        let more = match macros::named(name).ok_or_else(|| macros::unknown(name, span.clone()))? {
            Macro::Letter(letter) => {
                plain.push(&letter.to_string(), &span);
                // The space only ends the macro's name.
                usize::from(rest.starts_with(' ') && rest[1..].starts_with(['_', '^', '\'']))
            }
            Macro::Symbol(meant) => {
                if meant == "'" {
                    plain.trim_end(&['^']);
                }
                plain.push(meant, &span);
                0
            }
            Macro::Accent(mark) => {
                plain.accent_next(mark);
                opening_brace(rest).inspect(|_| self.open("", "", &span, plain)).unwrap_or(0)
            }
            Macro::Font => {
                let inside = enclosed(rest, '{', '}').map_or("", |length| rest[1..length - 1].trim());
                let gap = if WORDS.contains(&inside) { " " } else { "" };
                self.open(gap, gap, &span, plain);
                brace()?
            }
            Macro::Around(opening, closing) => {
                self.open(opening, closing, &span, plain);
                brace()?
            }
            Macro::Fraction => {
                plain.push("((", &span);
                self.braces.push(Closing::Numerator);
                brace()?
            }
            Macro::Aside => argument(rest, name, &span)?.1,
            Macro::Begin => self.begin(rest, &span)?,
            Macro::End => {
                self.environments.pop();
                argument(rest, name, &span)?.1
            }
        };
        Ok(1 + name.len() + more)
    }

    /// Takes the name of an environment, and the options that follow it.
    fn begin(&mut self, rest: &str, span: &Span) -> Parse<usize> {
        let (name, mut length) = argument(rest, "begin", span)?;
        length += enclosed(&rest[length..], '[', ']').unwrap_or(0);
        if ["array", "tabular", "minipage", "alignat"].iter().any(|with_layout| name.starts_with(with_layout))
        {
            length += enclosed(&rest[length..], '{', '}').unwrap_or(0);
        }
        self.environments.push(name.into());
        Ok(length)
    }
}

/// `●` for `[U+25CF]`, which is how netknit prints it, and the length of that.
fn numbered_letter(text: &str) -> Option<(char, usize)> {
    let length = enclosed(text, '[', ']')?;
    let number = u32::from_str_radix(text[..length - 1].strip_prefix("[U+")?, 16).ok()?;
    Some((char::from_u32(number).filter(|letter| !letter.is_control())?, length))
}

/// An argument is looked for only this far, so that a line of open braces takes no time.
const LONGEST_ARGUMENT: usize = 2_000;

/// The length of the bracket that a text begins with, up to and including its end.
fn enclosed(text: &str, opening: char, closing: char) -> Option<usize> {
    let mut depth = 0;
    for (at, c) in text.char_indices().take(if text.starts_with(opening) { LONGEST_ARGUMENT } else { 0 }) {
        depth += i32::from(c == opening) - i32::from(c == closing);
        if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}

/// How many bytes it takes to get past the `{` that comes next.
fn opening_brace(text: &str) -> Option<usize> {
    let from_brace = text.trim_start_matches([' ', '*']);
    from_brace.starts_with('{').then(|| text.len() - from_brace.len() + 1)
}

/// The argument that comes next, and how many bytes it takes to get past it.
fn argument<'a>(text: &'a str, name: &str, span: &Span) -> Parse<(&'a str, usize)> {
    let start = opening_brace(text).ok_or_else(|| no_argument(name, span))?;
    let length = enclosed(&text[start - 1..], '{', '}').ok_or_else(|| no_argument(name, span))?;
    Ok((&text[start..start + length - 2], start + length - 1))
}

fn no_argument(name: &str, span: &Span) -> Fault {
    Fault::new(
        span.clone(),
        format!("`\\{name}` lacks an argument"),
        "put it in braces, and close them on this line",
    )
}
