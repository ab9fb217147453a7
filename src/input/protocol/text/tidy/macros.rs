//! The LaTeX macros that are known, for reading and for printing.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::input::diagnostic::{Fault, Span};
use crate::input::spelling::did_you_mean;

/// What a macro does to the plain text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Macro {
    /// A letter, which may be part of a name.
    Letter(char),
    /// It stands for this text, which is a space if the macro is only about layout.
    Symbol(&'static str),
    /// It puts this mark on the next letter.
    Accent(char),
    /// Its argument counts as it is.
    Font,
    /// Its argument is not part of the protocol.
    Aside,
    /// Its argument stands between these two texts.
    Around(&'static str, &'static str),
    Fraction,
    Begin,
    End,
}

/// Of two names for one letter, the first is printed.
pub(crate) const LETTERS: &[(&str, char)] = &[
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("varepsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("vartheta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("varrho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("varphi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
    ("ell", 'ℓ'),
    ("bot", '⊥'),
    ("perp", '⊥'),
    ("top", '⊤'),
    ("infty", '∞'),
    ("emptyset", '∅'),
    ("varnothing", '∅'),
    ("dagger", '†'),
    ("bullet", '•'),
    ("circ", '∘'),
    ("uparrow", '↑'),
    ("downarrow", '↓'),
];

pub(crate) const ACCENTS: &[(&str, char)] = &[
    ("bar", '\u{304}'),
    ("overline", '\u{304}'),
    ("hat", '\u{302}'),
    ("widehat", '\u{302}'),
    ("tilde", '\u{303}'),
    ("widetilde", '\u{303}'),
    ("dot", '\u{307}'),
    ("ddot", '\u{308}'),
    ("check", '\u{30c}'),
];

/// Names, set apart by spaces, and what each of them does.
const OTHERS: &[(&str, Macro)] = &[
    ("to rightarrow ra longrightarrow mapsto longmapsto Rightarrow", Macro::Symbol("->")),
    ("le leq leqslant", Macro::Symbol("<=")),
    ("ge geq geqslant", Macro::Symbol(">=")),
    ("ne neq", Macro::Symbol("!=")),
    ("lt", Macro::Symbol("<")),
    ("gt", Macro::Symbol(">")),
    ("equiv", Macro::Symbol("≡")),
    ("in", Macro::Symbol(" in ")),
    ("land wedge", Macro::Symbol(" and ")),
    ("lor vee", Macro::Symbol(" or ")),
    ("forall", Macro::Symbol(" for ")),
    ("bmod mod", Macro::Symbol(" mod ")),
    ("cdot times ast star", Macro::Symbol("*")),
    ("ldots dots cdots", Macro::Symbol("..")),
    ("prime", Macro::Symbol("'")),
    ("colon", Macro::Symbol(":")),
    ("cup", Macro::Symbol("∪")),
    ("mid", Macro::Symbol("|")),
    ("backslash", Macro::Symbol("\\")),
    ("textasciitilde", Macro::Symbol("~")),
    ("textasciicircum", Macro::Symbol("^")),
    ("min", Macro::Symbol(" min")),
    ("max", Macro::Symbol(" max")),
    ("log", Macro::Symbol(" log")),
    ("ln", Macro::Symbol(" ln")),
    ("lfloor", Macro::Symbol("floor(")),
    ("lceil", Macro::Symbol("ceil(")),
    ("rfloor rceil", Macro::Symbol(")")),
    ("left right big Big bigl bigr Bigl Bigr", Macro::Symbol("")),
    (
        "State Statex STATE item quad qquad hfill smallskip medskip bigskip noindent centering displaystyle \
         allowbreak allowdisplaybreaks small footnotesize nonumber notag hline toprule midrule bottomrule",
        Macro::Symbol(" "),
    ),
    (
        "text textrm textit textbf textsf texttt textsc mbox emph mathrm mathit mathsf mathtt operatorname ensuremath",
        Macro::Font,
    ),
    (
        "phantom hphantom vphantom hspace vspace label tag caption Comment COMMENT algorithmiccomment intertext",
        Macro::Aside,
    ),
    ("pmod", Macro::Around(" (mod ", ")")),
    ("sqrt", Macro::Around(" sqrt(", ")")),
    ("frac tfrac dfrac", Macro::Fraction),
    ("begin", Macro::Begin),
    ("end", Macro::End),
];

fn all() -> impl Iterator<Item = (&'static str, Macro)> {
    let letters = LETTERS.iter().map(|&(name, letter)| (name, Macro::Letter(letter)));
    let accents = ACCENTS.iter().map(|&(name, mark)| (name, Macro::Accent(mark)));
    let others =
        OTHERS.iter().flat_map(|&(names, does)| names.split_whitespace().map(move |name| (name, does)));
    letters.chain(accents).chain(others)
}

pub(crate) fn named(name: &str) -> Option<Macro> {
    static BY_NAME: LazyLock<FxHashMap<&str, Macro>> = LazyLock::new(|| all().collect());
    BY_NAME.get(name).copied()
}

/// The name of the macro that a text begins with. It is empty if there is none.
pub(crate) fn name_at(text: &str) -> &str {
    let Some(rest) = text.strip_prefix('\\') else { return "" };
    &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())]
}

pub(crate) fn unknown(name: &str, span: Span) -> Fault {
    if ["xrightarrow", "xmapsto", "xRightarrow", "overset", "underset", "stackrel"].contains(&name) {
        let remedy = "write `\\to`. If the label is a chance, put it after the rule, as in `\\text{ with probability } 1/3`";
        return Fault::new(span, "an arrow cannot have a label", remedy);
    }
    let hint = did_you_mean(name, all().map(|(known, _)| known)).replace(" `", " `\\");
    let remedy = format!("netknit does not expand a paper's own macros: write what it stands for.{hint}");
    Fault::new(span, format!("`\\{name}` is an unknown LaTeX macro"), remedy)
}
