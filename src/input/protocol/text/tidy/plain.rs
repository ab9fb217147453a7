//! A line of plain text that remembers where in the file each of its characters came from.

use unicode_normalization::char::compose;

use crate::input::diagnostic::Span;

#[derive(Clone, Default)]
pub(crate) struct Plain {
    pub letters: Vec<(char, Span)>,
    /// Where the line starts in the file.
    pub offset: usize,
    /// A mark that is to go on the next letter, as after `\bar`.
    accent: Option<char>,
}

impl Plain {
    pub fn at(offset: usize) -> Self {
        Self { offset, ..Self::default() }
    }

    /// A run of spaces counts as one, and those at the start as none.
    pub fn push(&mut self, text: &str, span: &Span) {
        for c in text.chars() {
            if c == ' ' && (self.accent.is_some() || self.last().is_none_or(|last| last == ' ')) {
                continue;
            }
            let accented = match self.accent.take() {
                Some(mark) => compose(c, mark).map_or([Some(c), Some(mark)], |whole| [Some(whole), None]),
                None => [Some(c), None],
            };
            self.letters.extend(accented.into_iter().flatten().map(|c| (c, span.clone())));
        }
    }

    pub fn accent_next(&mut self, mark: char) {
        self.accent = Some(mark);
    }

    pub fn last(&self) -> Option<char> {
        self.letters.last().map(|&(c, _)| c)
    }

    /// Removes these characters from the end.
    pub fn trim_end(&mut self, unwanted: &[char]) {
        while self.last().is_some_and(|last| unwanted.contains(&last)) {
            self.letters.pop();
        }
    }

    pub fn text(&self) -> String {
        self.letters.iter().map(|&(c, _)| c).collect()
    }

    /// Adds the next line to this one.
    pub fn join(&mut self, next: Self) {
        // The first row of `cases` needs no arrow of its own.
        let has_arrow = self.text().ends_with("->") && next.text().starts_with("->");
        self.push(" ", &(next.offset..next.offset));
        self.letters.extend(next.letters.into_iter().skip(if has_arrow { 2 } else { 0 }));
    }
}
