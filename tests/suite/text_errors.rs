//! Faulty protocol text is refused with the spot and the cure, and no text panics the parser.

use netknit::{Definition, Protocol};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{parse, sequential};

fn error(text: &str) -> String {
    Protocol::parse("p.net", text).expect_err(text).to_string()
}

#[test]
fn an_error_shows_file_line_spot_and_cure() {
    let expected = "\
expected an edge state, found `2`
  --> p.net:2:8
  |
2 | (a, a, 2) -> (b, b, 1)
  |        ^
  |
  = help: an edge is 0 (inactive) or 1 (active)";
    assert_eq!(error("start a\n(a, a, 2) -> (b, b, 1)"), expected);
}

#[test]
fn each_fault_is_named() {
    let faults = [
        ("(a, a, 0) (b, b, 1)", "put `->` or `→`"),
        ("(a, a, 0) -> (b, b)", "only one side of this rule has an edge"),
        ("(a, a, 0 -> (b, b, 1)", "expected `)`"),
        ("(a_x, a) -> (a_{x+1}, a)", "add a guard such as `for x < 3`"),
        ("(a_x, a) -> (a_x+1, a) for x < 3", "write `a_{x+1}`"),
        ("(a_x, a) -> (a_{x+1, a) for x < 3", "never closed"),
        ("(a_x, a) -> (b, a) for x > 3", "`x` has no upper bound"),
        ("(a_x, a) -> (b, a) for x < k", "has no upper bound"),
        ("(a_x, a) -> (b, a) for x < n", "nodes do not know the size"),
        ("(a_x, a) -> (a_{1 / x}, a) for x < 3", "divides by zero"),
        ("(a_x, a) -> (b, a) for x < 99999999999999999999", "too large"),
        ("(a_x, a) -> (b, a) for x", "expected a comparison"),
        ("leder b", "Did you mean `leader`?"),
        ("start b", "a second starting state"),
        ("param n = 3", "set it with -n"),
        ("param k = 1\nparam k = 2", "declared twice"),
        ("param k", "Set it with -k"),
        ("param k = 1 where k >= 2", "requires k >= 2, but k = 1"),
        ("target rnig", "Did you mean `ring`?"),
        ("target tree", "tree(k)"),
        (
            "(a, b, 0) -> (c, c, 1)\n(a, b) -> (d, d)",
            "line 3 and line 4 give (a, b, 0) two different results",
        ),
        ("(a, b) -> (c_x, c) for x < 2", "line 3 gives (a, b) two different results"),
    ];
    for (lines, words) in faults {
        let message = error(&format!("start a\n(z, z) -> (y, y)\n{lines}"));
        assert!(message.contains(words), "{lines}\n{message}");
    }
    assert!(error("").contains("no rules") && error("(a, a) -> (b, b)").contains("no starting state"));
}

#[test]
fn text_past_a_limit_is_refused() {
    let rule = |guard: &str| format!("start a\n(a_x, a) -> (b, a) for {guard}");
    let faults = [
        (rule(&format!("x < {}1{}", "(".repeat(100), ")".repeat(100))), "limit of 64 levels"),
        (rule(&format!("{}x < 1{}", "(".repeat(100), ")".repeat(100))), "limit of 64 levels"),
        (rule(&format!("x < {}1", "- ".repeat(100))), "limit of 64 levels"),
        (rule(&format!("x < 1{}", " + 1".repeat(100_000))), "limit of 2000 characters"),
        (rule("x < 20000"), "limit of 10000 states"),
        (rule("x, y, z < 10^6"), "limit of 20000000 expanded rules"),
        (rule("x < 2, c < 2, d < 2, e < 2, f < 2, g < 2, h < 2, i < 2, j < 2"), "limit of 8 index variables"),
        ("#".repeat(17 << 20), "limit of 16 MiB"),
    ];
    for (text, words) in faults {
        let message = Protocol::parse("p.net", &text).unwrap_err().to_string();
        assert!(message.contains(words) && message.len() < 2_000, "{words}: {message}");
    }
}

#[test]
fn likely_typos_are_warned_of() {
    let typos = [
        (
            "(bee, a, 0) -> (c, c, 1)\n(bea, a) -> (c, c)",
            "nothing produces the state `bea`, so this rule can never fire",
            1,
        ),
        ("output a bee bea", "Did you mean `bee`?", 1),
        ("(c, a) -> (d, a)\n(d, a) -> (c, a)", "cannot be reached from the starting states", 2),
        ("(bee, a, 1) -> (a, a, 1)", "no rule that can fire activates one", 1),
        ("(a, bee) -> (c_x, a) for 2 < x < 1", "its guard is never true", 1),
        ("(a, bee) -> (c_{x-1}, a) for x < 1", "this index is -1 when x = 0", 1),
    ];
    for (lines, words, count) in typos {
        let warnings = parse(&format!("start a\n(a, a) -> (bee, a)\n{lines}")).warnings().to_vec();
        assert!(
            warnings.len() == count && warnings[0].contains(words) && warnings[0].contains("^^^"),
            "{warnings:#?}"
        );
    }
}

const PIECES: &[&str] = &[
    "(",
    ")",
    ",",
    " ",
    "\n",
    "->",
    "→",
    "{",
    "}",
    "_",
    "'",
    "″",
    "for ",
    " and ",
    " or ",
    " in ",
    " is ",
    "..",
    "<",
    "≤",
    "=",
    ">",
    "+",
    "-",
    "*",
    "/",
    "^",
    "0",
    "1",
    "7",
    "9223372036854775807",
    "x",
    "y",
    "k",
    "n",
    "X",
    "L_x",
    "₁",
    "min",
    "param ",
    "start ",
    "leader ",
    "output ",
    "target ",
    "require ",
    "limit ",
    "#",
    ":",
    "Scheduler:",
    "é",
    "\u{1b}",
    "\r",
    "\u{200b}",
    ";",
];

/// What LaTeX, PDFs and other tools bring, set apart by `|`.
const PASTED: [&str; 3] = [
    r"\\|\|$|&|%|\%|.|\to |\text{|\text{ for }|\bar |\bar{|\frac{|}{|\pmod{|\lfloor |\rfloor|\alpha|\foo|^{|\prime",
    r"\begin{cases}|\end{cases}|\begin{array}{|\end|\phantom{|\{|\}|[|Q = {|δ:| mod |(mod |≡|log |sqrt|ceil(|⌊|⌋",
    "0.5|1e|60%|·|𝑥|ₓ|₊|\u{304}|2A|A + B|A, B|<->|otherwise|if |-k <= x|//|, ..., |Initial_Link_State:",
];

fn piece() -> impl Strategy<Value = &'static str> {
    let pasted = PASTED.iter().flat_map(|pieces| pieces.split('|'));
    prop::sample::select(PIECES.iter().copied().chain(pasted).collect::<Vec<_>>())
}

fn survives(text: &str) {
    match Protocol::parse("fuzz", text) {
        Ok(protocol) => {
            drop(sequential(&protocol, 5, 0).max_steps(50).build().map(|it| it.run().unwrap()));
            drop(Definition::parse("fuzz", text).unwrap().latex(&[]));
        }
        Err(error) => assert!(error.to_string().len() > 20 && !error.to_string().contains('\u{1b}')),
    }
}

proptest! {
    #![proptest_config(Config { cases: 4_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_panics_the_parser(text in "\\PC{0,40}", pieces in prop::collection::vec(piece(), 0..14)) {
        survives(&text);
        survives(&pieces.concat());
        survives(&format!("param k = 2\nstart L_0\n(L_x, X, 0) -> (L_{{x+1}}, L_y, 1) for x, y < k{}", pieces.concat()));
        survives(&format!("start A = {}\nA + B -> 2A", pieces.concat()));
        survives(&format!("start A\n\\begin{{align}}\n(A, A) &\\to (B, B) \\\\ {}", pieces.concat()));
        survives(&format!("start A\nA{0} -> A{0}", pieces.concat()));
    }

    #[test]
    fn no_edit_of_a_builtin_panics_the_parser(
        name in prop::sample::select(Definition::builtin_names().collect::<Vec<_>>()),
        as_latex: bool,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, piece()), 1..4),
    ) {
        let definition = Definition::builtin(name).unwrap();
        let whole = if as_latex { definition.latex(&[]).unwrap() } else { definition.text().into() };
        let code = whole.lines().filter(|line| !line.starts_with('#'));
        let mut text: Vec<char> = code.collect::<Vec<_>>().join("\n").chars().collect();
        for (at, cut, piece) in edits {
            let at = at.index(text.len());
            text.splice(at..(at + cut).min(text.len()), piece.chars());
        }
        survives(&text.into_iter().collect::<String>());
    }
}
