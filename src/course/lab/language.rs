//! The two languages of the page. There a student writes only `handle`, and a starter's other lines are put round it.

use serde::{Deserialize, Serialize};

use super::{JAVASCRIPT_STARTER, PYTHON_STARTER};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Language {
    Python,
    Javascript,
}

/// A file that runs as it is under `netknit lab`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct WholeProgram {
    file: String,
    /// So many of its lines come before the student's own.
    lines_before: usize,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::Python, Self::Javascript];

    /// The starter in three parts: before the student's code, that code, and after it.
    fn parts(self) -> [&'static str; 3] {
        let starter = if self == Self::Python { PYTHON_STARTER } else { JAVASCRIPT_STARTER };
        let line_of = |words| {
            let place = starter.find(words).expect("each starter has both lines");
            starter[..place].rfind('\n').map_or(0, |end| end + 1)
        };
        let (first, end) = (line_of("Your code begins here"), line_of("Your code ends here"));
        let start = first + starter[first..].find('\n').map_or(0, |end| end + 1);
        [&starter[..start], &starter[start..end], &starter[end..]]
    }

    /// What the editor holds at first.
    pub fn first_code(self) -> &'static str {
        self.parts()[1]
    }

    /// Code that reads standard input itself is a whole program already.
    pub fn program(self, code: &str) -> WholeProgram {
        let (comment, signs): (_, &[_]) = match self {
            Self::Python => ("#", &["sys.stdin", "import stdin", "fileinput"]),
            Self::Javascript => ("//", &["process.stdin"]),
        };
        let uncommented: String = code.lines().filter_map(|line| line.split(comment).next()).collect();
        let has = |sign: &str| uncommented.contains(sign);
        // A call of `input` alone is more likely a pause for debugging.
        if signs.iter().any(|sign| has(sign)) || (has("input(") && has("json.loads(")) {
            return whole_program(code);
        }
        let [before, _, after] = self.parts();
        // `#!` is a comment only on a file's first line.
        let code = code.strip_prefix("#!").map_or(code.into(), |rest| format!("{comment}!{rest}"));
        let line_end = if code.ends_with('\n') { "" } else { "\n" };
        WholeProgram {
            file: format!("{before}{code}{line_end}{after}"),
            lines_before: before.lines().count(),
        }
    }

    /// The student's part of a file. It is the whole file, unless the lines round it are exactly ours.
    pub fn code_in(self, file: &str) -> &str {
        let [before, _, after] = self.parts();
        file.strip_prefix(before)
            .and_then(|rest| rest.trim_end().strip_suffix(after.trim_end()))
            .unwrap_or(file)
    }
}

/// The first JavaScript starter let `console.log` spoil its replies. A file that has its loop gets the line that cures that.
fn whole_program(code: &str) -> WholeProgram {
    const ITS_REPLY: &str = "process.stdout.write(`${JSON.stringify(event.rules ?";
    let cure = JAVASCRIPT_STARTER.lines().find(|line| line.starts_with("console.log =")).unwrap_or_default();
    if code.contains(ITS_REPLY) && !code.contains(cure) && !code.starts_with("#!") {
        WholeProgram { file: format!("{cure}\n{code}"), lines_before: 1 }
    } else {
        WholeProgram { file: code.into(), lines_before: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_code_makes_the_starter_and_is_found_in_it_again() {
        for (language, starter) in Language::ALL.into_iter().zip([PYTHON_STARTER, JAVASCRIPT_STARTER]) {
            let code = language.first_code();
            assert!(code.contains("handle(event") && !code.contains("stdin"));
            assert_eq!((language.program(code).file.as_str(), language.code_in(starter)), (starter, code));
        }
    }

    #[test]
    fn a_whole_program_stays_as_it_is_and_a_comment_does_not_make_one() {
        let edited = PYTHON_STARTER.replace("_replies.flush()", "_replies.flush()  # mine");
        assert_eq!(Language::Python.code_in(&edited), edited);
        assert_eq!(Language::Python.program(&edited).file, edited);
        assert!(Language::Javascript.program("// no process.stdin here").lines_before > 0);
        assert!(Language::Python.program("def handle(event): input('go?')").lines_before > 0);
    }
}
