//! What an error tells the user to do, where that depends on how they use netknit.
//!
//! The command has flags and files where the page has boxes. So an error does not spell such advice out. It names a
//! [`Remedy`], and the text that it is about knows which [`FrontEnd`] it came through.

/// The way by which a text reached netknit. The library's callers get the command's advice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FrontEnd {
    #[default]
    Command,
    Page,
}

#[derive(Clone, Debug)]
pub(crate) enum Remedy {
    /// Advice that is the same everywhere.
    Plain(String),
    /// Give this parameter a value.
    SetParameter(String),
    /// Change any of these parameters, among which n may be.
    ChangeParameters(Vec<String>),
    /// Give n a value, and do not declare it in the protocol.
    SetPopulationSize,
    /// Use this n, which a graph asks for.
    UseExactly(u64),
    UseAtLeast(u64),
    /// Name the starting states, so that those in a graph are ignored.
    NameStartingStates,
    /// Use the random scheduler, or choose the pairs yourself.
    ChoosePairsYourself,
    /// Find out which states there are. The hint may suggest one.
    ListStates {
        hint: String,
    },
    /// Convert a graph to a format that netknit reads. This line of Python does so for a file.
    ConvertGraph {
        file: String,
        python: String,
    },
}

impl FrontEnd {
    pub fn advice(self, remedy: Remedy) -> String {
        match self {
            Self::Command => advice_for_the_command(remedy),
            Self::Page => advice_for_the_page(remedy),
        }
    }

    /// What messages call the place for a setting such as `start`: its flag, or its box.
    pub fn setting(self, name: &str) -> String {
        match self {
            Self::Command => format!("--{name}"),
            Self::Page => name.into(),
        }
    }
}

fn advice_for_the_command(remedy: Remedy) -> String {
    match remedy {
        Remedy::Plain(text) => text,
        Remedy::SetParameter(name) => format!("Set it with {}", flag(&name)),
        Remedy::ChangeParameters(names) => {
            let flags: Vec<String> = names.iter().map(|name| flag(name)).collect();
            format!("Choose values that fit, with {}", flags.join(" or "))
        }
        Remedy::SetPopulationSize => "set it with -n".into(),
        Remedy::UseExactly(n) => format!("Use n = {n}, or leave -n out"),
        Remedy::UseAtLeast(n) => format!("Use n = {n} or more, or leave -n out"),
        Remedy::NameStartingStates => "To take its edges only, name the states with --start".into(),
        Remedy::ChoosePairsYourself => {
            "use `Scheduler:RandomScheduler`, or play a schedule of your own with --schedule".into()
        }
        Remedy::ListStates { hint } => format!("`show --expanded` lists its states.{hint}"),
        Remedy::ConvertGraph { file, python } => {
            // The name goes between double quotes, which every shell has.
            let file = if file.contains(['"', '$', '`', '!', '%']) { "FILE" } else { &file };
            format!("To convert it to {file}.json:\n  python3 -c \"{python}\" \"{file}\"")
        }
    }
}

fn advice_for_the_page(remedy: Remedy) -> String {
    match remedy {
        Remedy::Plain(text) => text,
        Remedy::SetParameter(_) => "Type one in its box".into(),
        Remedy::ChangeParameters(_) => "Choose values that fit, in their boxes".into(),
        Remedy::SetPopulationSize => "remove this line, and type n in its box".into(),
        Remedy::UseExactly(n) => format!("Use n = {n}"),
        Remedy::UseAtLeast(n) => format!("Use n = {n} or more"),
        Remedy::NameStartingStates => "To take its edges only, name the states in the start box".into(),
        Remedy::ChoosePairsYourself => {
            "use `Scheduler:RandomScheduler`, or make the pairs meet by hand".into()
        }
        Remedy::ListStates { hint } => format!("Name one that a rule has.{hint}"),
        Remedy::ConvertGraph { .. } => "Write it in one of those, such as `graph { 0 -- 1 -- 2 }`".into(),
    }
}

/// How a parameter is set on the command line.
fn flag(name: &str) -> String {
    if matches!(name, "k" | "l" | "n") { format!("-{name}") } else { format!("--param {name}=VALUE") }
}

impl From<String> for Remedy {
    fn from(text: String) -> Self {
        Self::Plain(text)
    }
}

impl From<&str> for Remedy {
    fn from(text: &str) -> Self {
        Self::Plain(text.into())
    }
}
