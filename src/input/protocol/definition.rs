//! A protocol's text, parsed, with its parameters still open.

use std::path::Path;
use std::sync::Arc;

use super::builtins::BUILTINS;
use super::text::{Overrides, Warnings};
use super::{Protocol, SizeLimit, text};
use crate::error::{Error, Result, refuse};
use crate::input::diagnostic::{Problem, Source};
use crate::input::files;
use crate::input::remedy::FrontEnd;
use crate::input::spelling::did_you_mean;
use crate::limits::MAX_PROTOCOL_BYTES;

/// Parsed protocol text, in netknit's format or NETCS's. It gives a [`Protocol`] for each choice of
/// parameters.
///
/// ```
/// use netknit::Definition;
///
/// let text = "param k = 2
///             start F
///             leader L_0
///             (L_x, F, 0) -> (L_{x+1}, F, 1) for x < k";
/// let protocol = Definition::parse("fan", text)?.protocol(&[("k", 5)])?;
/// assert_eq!(protocol.rules().count(), 5);
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Definition {
    name: String,
    parsed: Arc<text::Parsed>,
    overrides: Overrides,
}

impl Definition {
    /// Parses text. `name` is used in results and in error messages.
    ///
    /// # Errors
    /// If the text has a fault or is past a [limit](crate::limits).
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Ok(Self::named(name, name, text, FrontEnd::Command)?)
    }

    /// Reads a `.net` or a NETCS `.prop` file.
    ///
    /// # Errors
    /// If the file cannot be read or has a fault.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = files::read_text(path, MAX_PROTOCOL_BYTES)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self::named(&name, &path.display().to_string(), &text, FrontEnd::Command)?)
    }

    /// A built-in by name.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn builtin(name: &str) -> Result<Self> {
        let Some((name, text)) = BUILTINS.iter().find(|(known, _)| *known == name) else {
            let hint = did_you_mean(name, Self::builtin_names());
            refuse!(
                "there is no built-in protocol or file `{name}`.{hint} `netknit list` shows the built-ins"
            );
        };
        Ok(Self::parse(name, text)?.warning_at_most(Warnings::None))
    }

    /// The text in the page's editor, which may be that of a built-in.
    pub(crate) fn typed_in_the_page(name: &str, text: &str) -> Result<Self, Problem> {
        let definition = Self::named(name, name, text, FrontEnd::Page)?;
        let is_builtin = BUILTINS.contains(&(name, text));
        Ok(if is_builtin { definition.warning_at_most(Warnings::None) } else { definition })
    }

    /// A built-in if there is one of this name, and otherwise a file.
    ///
    /// # Errors
    /// If it is neither, or the file has a fault.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        let is_file = path.exists() || name.contains(['.', '/', '\\']);
        if is_file && Self::builtin_names().all(|known| known != name) {
            Self::from_file(path)
        } else {
            Self::builtin(&name)
        }
    }

    /// The names of the built-ins.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().map(|&(name, _)| name)
    }

    /// `file` is what error messages call the text.
    fn named(name: &str, file: &str, text: &str, front_end: FrontEnd) -> Result<Self, Problem> {
        if text.len() as u64 > MAX_PROTOCOL_BYTES {
            let message =
                format!("{file} is past the limit of {} MiB. Use indexed rules", MAX_PROTOCOL_BYTES >> 20);
            return Err(Error::Invalid(message).into());
        }
        let parsed = Arc::new(text::parse(Source::new(file, text).through(front_end))?);
        Ok(Self { name: name.replace(char::is_control, "\u{fffd}"), parsed, overrides: Overrides::default() })
    }

    /// Replaces the declared target by one written as in the text: `ring`, `tree(k)` or `none`.
    ///
    /// # Errors
    /// If the target cannot be parsed. An unknown name is reported by [`protocol`](Self::protocol).
    pub fn with_target(mut self, target: &str) -> Result<Self> {
        self.overrides.target = Some(Arc::new(self.parsed.parse_target(target)?));
        Ok(self)
    }

    /// Replaces the `start` lines by one, written without that word: `A = 60%, B`. A leader stays.
    ///
    /// # Errors
    /// If it cannot be parsed. An unknown state is reported by [`protocol`](Self::protocol).
    pub fn with_start(mut self, start: &str) -> Result<Self> {
        self.overrides.start = Some(Arc::new(self.parsed.parse_start(start)?));
        Ok(self.starting_elsewhere())
    }

    /// For runs that begin from a [graph](crate::Choices::start_graph): leaves out the warnings that
    /// something can never happen, as those go by the protocol's own start.
    #[must_use]
    pub fn starting_elsewhere(self) -> Self {
        self.warning_at_most(Warnings::OfReadings)
    }

    fn warning_at_most(mut self, most: Warnings) -> Self {
        self.overrides.warnings = self.overrides.warnings.min(most);
        self
    }

    /// The built-in's name, or the file's name without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text as it was read.
    pub fn text(&self) -> &str {
        self.parsed.source.text()
    }

    /// The comment on the first line, which for a built-in says what it does.
    pub fn summary(&self) -> &str {
        self.text().lines().next().and_then(|line| line.strip_prefix('#')).unwrap_or_default().trim()
    }

    /// The names of the parameters, in the order of declaration.
    pub fn param_names(&self) -> impl Iterator<Item = &str> {
        self.parsed.param_names()
    }

    /// The population size that a NETCS file states.
    pub fn default_n(&self) -> Option<u64> {
        self.parsed.default_n()
    }

    /// Fixes the parameters and expands the rules. Parameters that are not given take their defaults.
    ///
    /// # Errors
    /// If a parameter is unknown or breaks a constraint, rules conflict, or a limit is passed.
    pub fn protocol(&self, params: &[(&str, i64)]) -> Result<Protocol> {
        Ok(self.protocol_within(params, SizeLimit::USUAL)?)
    }

    pub(crate) fn protocol_within(
        &self,
        params: &[(&str, i64)],
        size: SizeLimit,
    ) -> Result<Protocol, Problem> {
        text::assemble(&self.parsed, &self.name, &self.values(params)?, &self.overrides, size)
    }

    /// The protocol as a LaTeX table, which [`parse`](Self::parse) reads back as the same protocol.
    /// The parameters that are given become its defaults.
    ///
    /// # Errors
    /// As for [`protocol`](Self::protocol), or if two of its names would be one in LaTeX.
    pub fn latex(&self, params: &[(&str, i64)]) -> Result<String> {
        let protocol = self.protocol(params)?;
        if self.parsed.starts_joined() {
            refuse!(
                "the links of {} start active, which a table cannot say. Remove that line, and run the table with --start-graph clique",
                self.name
            );
        }
        let latex = self.parsed.latex(params, &self.overrides, protocol.table());
        // NETCS allows names that mean something else here, such as `w2` beside `w_1`.
        let again =
            Self::parse(&self.name, &latex).and_then(|it| it.warning_at_most(Warnings::None).protocol(&[]));
        if again.as_ref().is_ok_and(|again| again.rules().eq(protocol.rules())) {
            return Ok(latex);
        }
        let names =
            |it: &Protocol| it.states().map(|state| it.state_name(state).to_owned()).collect::<Vec<_>>();
        let kept = again.as_ref().map(names).unwrap_or_default();
        let lost = names(&protocol).into_iter().find(|name| !kept.contains(name) && !kept.is_empty());
        let which = lost.map_or_else(|| "a name".into(), |name| format!("the state `{name}`"));
        refuse!("{which} of {} would be read as something else in LaTeX. Give it a plainer name", self.name)
    }

    /// The value of every parameter, checked against the constraints that do not mention n.
    pub(crate) fn values(&self, params: &[(&str, i64)]) -> Result<Vec<i64>> {
        self.parsed.values(&self.name, params)
    }
}
