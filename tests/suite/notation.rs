//! Rules as papers, PDFs and other tools write them are read as meant, or refused with good advice.

use netknit::{Definition, Protocol};
use regex::Regex;

use crate::support::reference::Rules;
use crate::support::{Folder, SCHEDULERS, builtin, parse, repository, run, sequential};

fn sample(name: &str) -> String {
    std::fs::read_to_string(repository().join("tests/data/notation").join(name)).unwrap()
}

fn rules(text: &str) -> Vec<String> {
    parse(text).rules().collect()
}

fn error(text: &str) -> String {
    let refused = Protocol::parse("p.net", text).and_then(|protocol| sequential(&protocol, 10, 0).build());
    refused.expect_err(text).to_string()
}

/// The final counts of a run, as "9 S_0".
fn ending(protocol: &Protocol, n: u64, max_steps: u64) -> String {
    let outcome = run(sequential(protocol, n, 1).max_steps(max_steps));
    outcome.census().map(|(state, nodes)| format!("{nodes} {state}")).collect::<Vec<_>>().join(", ")
}

/// Checks that each text has the rules of the plain one beside it, and no warning of a second reading.
#[track_caller]
fn assert_same(heading: &str, cases: &[(&str, &str)]) {
    for (written, plain) in cases {
        let (written, plain) = (format!("{heading}\n{written}"), format!("{heading}\n{plain}"));
        assert_eq!(rules(&written), rules(&plain), "{written}");
        let doubted = parse(&written).warnings().iter().find(|it| !it.contains("can never fire")).cloned();
        assert_eq!(doubted, None, "{written}");
    }
}

#[test]
fn mod_takes_the_whole_sum_and_says_so_where_that_matters() {
    let protocol = parse(&sample("sum-mod.net"));
    assert_eq!(ending(&protocol, 9, 10_000), "9 S_0");
    let [warning] = protocol.warnings() else { panic!("{:#?}", protocol.warnings()) };
    assert!(
        warning.contains("is read as `(x+y) mod m`") && warning.contains("0, and not 3, when x = 1, y = 2"),
        "{warning}"
    );

    let with = |index: &str, guard: &str| format!("(S_x, S_y) -> (S_{{{index}}}, S_0) for x, y < m{guard}");
    let cases = [
        (with("x + y (mod m)", ""), with("(x + y) % m", "")),
        (with(r"x + y \pmod{m}", ""), with("(x + y) % m", "")),
        (with("x + y % m", ""), with("x + (y % m)", "")),
        (with("x mod m + 1", ""), with("(x % m) + 1", "")),
        (with("0 + y mod m", ""), with("y", "")),
        (with("x", ", x + y = 0 (mod m)"), with("x", ", (x + y) % m = 0")),
        (with("x", ", x + y ≡ 4 mod m"), with("x", ", (x + y) % m = 1")),
    ];
    assert_same("param m = 3\nstart S_1", &cases.each_ref().map(|(a, b)| (a.as_str(), b.as_str())));
}

#[test]
fn negative_bounds_and_indices_are_honoured_and_other_variables_start_at_zero() {
    let signed = parse(&sample("signed-guard.net"));
    assert_eq!((ending(&signed, 5, 10_000).as_str(), signed.warnings()), ("5 0", &[][..]));
    assert_eq!(ending(&parse(&sample("signed-index.net")), 6, 10_000), "6 W_0");

    type Meaning = fn(i64, i64) -> bool;
    let cases: [(&str, Meaning); 12] = [
        ("-m <= x, y <= m", |x, y| x.abs() <= 2 && y.abs() <= 2),
        ("1 - m <= x < m, y < 2", |x, y| x.abs() <= 1 && (0..2).contains(&y)),
        ("-m <= x < y <= m", |x, y| -2 <= x && x < y && y <= 2),
        ("-y <= x <= y, y <= m", |x, y| x.abs() <= y && y <= 2),
        ("x in -m..0, y in {-1, 1}", |x, y| (-2..=0).contains(&x) && y.abs() == 1),
        ("x + m >= 0, x < 0, y = -x", |x, y| (-2..0).contains(&x) && y == -x),
        ("x, y < 1 and (x >= -1 or y >= -2)", |x, y| {
            (y == 0 && (-1..1).contains(&x)) || (x == 0 && (-2..1).contains(&y))
        }),
        ("x < 3, x - 1 <= y <= x", |x, y| (0..3).contains(&x) && y >= 0 && (x - 1..=x).contains(&y)),
        ("m > x, y < 1", |x, y| (0..2).contains(&x) && y == 0),
        ("x in {m - 1, m}, y in {m}", |x, y| (1..=2).contains(&x) && y == 2),
        ("x = 0, 1, ..., m, y < sqrt(m)", |x, y| (0..=2).contains(&x) && (0..=1).contains(&y)),
        ("-3 <= x <= 3, y = 0, x / -2 = -1", |x, y| (1..=2).contains(&x) && y == 0),
    ];
    let number = Regex::new(r"-?\d+").unwrap();
    for (guard, meaning) in cases {
        let rules = rules(&format!("param m = 2\nstart z\n(a_x, b_y) -> (z, z) for {guard}"));
        let pair = |rule: &String| number.find_iter(rule).map(|it| it.as_str().parse().unwrap()).collect();
        let mut admitted: Vec<Vec<i64>> = rules.iter().map(pair).collect();
        admitted.sort();
        let all = (-9..9).flat_map(|x| (-9..9).map(move |y| vec![x, y]));
        assert_eq!(admitted, all.filter(|it| meaning(it[0], it[1])).collect::<Vec<_>>(), "{guard}");
    }
}

#[test]
fn the_papers_tables_run_as_they_stand_and_give_the_runs_of_the_builtins() {
    let source = sample("paper-tables.tex");
    let tables: Vec<&str> = source.split_inclusive(r"\end{algorithmic}").collect();
    for (table, name) in tables.iter().zip(["2-slot", "k-slot", "cross-edges-printed"]) {
        let pasted = parse(&format!("param k = 3\nstart F\nleader L_0\n{table}"));
        assert_eq!(pasted.warnings(), [""; 0]);
        for scheduler in SCHEDULERS {
            let digest = |protocol| run(sequential(protocol, 40, 5).scheduler(scheduler.clone())).digest();
            assert_eq!(digest(&pasted), digest(&builtin(name, &[])), "{name}");
        }
    }
}

#[test]
fn latex_and_pdf_text_mean_what_they_print() {
    let plain = "(a_x, a_0, 0) -> (a_{x+1}, b, 1) for x <= k";
    let two_cases = "(a_x, a_0) -> (a_{x+1}, b) for x < k\n(a_x, a_0) -> (b, b) for x = k";
    let cases = [
        (r"$(a_x, a_0, 0) \rightarrow (a_{x+1}, b, 1)$ for $x \leq k$.", plain),
        (r"(a_{x},a_{0},0) &\to (a_{x + 1},\, b,\, 1) && \text{if}x\le k \\[2pt] % why", plain),
        (r"\left(a_x, a_0, 0\right) \mapsto (a_{x+1}, b, 1), \quad \forall x \in \{0, 1, \ldots, k\}", plain),
        ("% a comment\n(a_x, a_0, 0)\n  &\\ra (a_{x+1}, b, 1)\n  \\text{ for } x \\le k", plain),
        ("Q = {a_0, …,\n a_k, b}\nδ:\n(𝑎_𝑥, 𝑎₀, 0) → (𝑎ₓ₊₁, 𝑏, 1), for 𝑥 ≤ 𝑘.", plain),
        ("(a_x, a_0) → (a_{x+1}, b), if x < k\n → (b, b), if x = k.", two_cases),
        (
            "(a_x, a_0) \\to \\begin{cases}\n (a_{x+1}, b) & x < k \\\\\n (b, b) & x = k\n\\end{cases}",
            two_cases,
        ),
        (
            r"(a_0, a_0) \to (\alpha, \bar{l}) \\ (\alpha, \bar l) \to (\bar{a}, \ell^\prime)",
            "(a_0, a_0) -> (α, l̄)\n(α, l̄) -> (ā, ℓ')",
        ),
        (r"(a_0, a_0) \to (q^{\prime\prime}_{\text{end}}, q^{*})", "(a_0, a_0) -> (q''_end, q^*)"),
        (
            "(a_0, a_0) -> (q'_1, W_-1)\n(q_1', W_{-1}) -> (b, b)",
            "(a_0, a_0) -> (q_1', W_{-1})\n(q_1', W_{-1}) -> (b, b)",
        ),
        (
            r"(i, j) \to (\lfloor (i+j)/2 \rfloor, \lceil \frac{i+j}{2} \rceil) \text{ for } i, j < 2^{k+1}",
            "(i, j) -> ({(i+j)/2}, {(i+j+1)/2}) for i, j < 8",
        ),
    ];
    assert_same("param k = 2\nstart a_0", &cases);
    for name in [
        "continued-cases",
        "empty-guard",
        "full-stop",
        "latex-align",
        "latex-bar",
        "prime-order",
        "any-edge",
        "reaction",
    ] {
        assert_eq!(parse(&sample(&format!("{name}.net"))).warnings(), [""; 0], "{name}");
    }
}

#[test]
fn other_tools_habits_mean_what_they_mean_there() {
    let cases = [
        ("A + B -> 2U", "(A, B) -> (U, U)"),
        ("2 A → A+B.", "(A, A) -> (A, B)"),
        ("A+ + B- -> 2A+", "(A+, B-) -> (A+, A+)"),
        ("leader + leader -> leader + A", "(leader, leader) -> (leader, A)"),
        ("x + y -> {x + y} + 0 for x, y < 2", "(x, y) -> (x + y, 0) for x, y < 2"),
        ("A, B -> a, b", "(A, B) -> (a, b)"),
        ("A_i,B->a,b, if i < 2", "(A_i, B) -> (a, b) for i < 2"),
        ("A, B, 0 -> a, b, 1", "(A, B, 0) -> (a, b, 1)"),
        ("(A, A, *) -> (A, B, 1)", "(A, A, 0) -> (A, B, 1)\n(A, A, 1) -> (A, B, 1)"),
        ("(A, A, ·) -> (A, B, ·)", "(A, A, 0) -> (A, B, 0)\n(A, A, 1) -> (A, B, 1)"),
        ("(A, A, 0) -> (A, B, *) % why", "(A, A, 0) -> (A, B, 0)"),
    ];
    for (written, plain) in cases {
        assert_eq!(rules(&format!("start A\n{written}")), rules(&format!("start A\n{plain}")), "{written}");
    }
    let named = format!("Initial_Node_State:a\n{}(b, b, ON, c, c, off)", sample("named-links.prop"))
        .replace("ON", "on");
    assert_eq!(rules(&named), ["(a, a, 0) → (b, b, 1)", "(b, b, 1) → (c, c, 0)"]);
    assert!(error(&named.replace("off", "red").replace(", on", ", blue")).contains("Initial_Link_State:red"));
}

#[test]
fn shares_are_rounded_down_and_fill_n_if_they_make_the_whole() {
    for (start, n, expected) in [
        ("A = 60%, B", 9, "5 A, 4 B"),
        ("A = 0.29 * n, B", 100, "29 A, 71 B"),
        ("A = 50.5% of n, B", 1000, "505 A, 495 B"),
        ("A = 60%, B = 40%", 9, "5 A, 4 B"),
        ("A = 0.5n, B = 50%, C", 9, "5 A, 4 B"),
        ("A = 33.3%, B = 33.3%, C = 33.4%", 10, "3 A, 3 B, 4 C"),
        ("A = 50%, B = 50%\nleader L", 10, "5 A, 4 B, 1 L"),
        ("A = n / 2, B = n / 2", 9, "5 A, 4 B"),
        ("A = n / 2, B = n / 2, C", 9, "4 A, 4 B, 1 C"),
        ("A = n % 4, B", 10, "2 A, 8 B"),
        ("A = log n, B = ceil(sqrt(n)), C", 1000, "9 A, 32 B, 959 C"),
        ("A = ceil(n / 3), B = log(n), C", 16, "6 A, 4 B, 6 C"),
        (r"A = n / 2 + \sqrt{n}, B", 100, "60 A, 40 B"),
    ] {
        assert_eq!(ending(&parse(&format!("start {start}\n(x, x) -> (y, y)")), n, 0), expected, "{start}");
    }
    let thirds = parse("start A = 17%, B = 0.41 * n, C = 42%\n(A, B) -> (C, C)");
    assert!((2..500).all(|n| sequential(&thirds, n, 0).build().is_ok()));
    let limited = parse("start a\nlimit 2n log n\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)");
    assert_eq!(run(sequential(&limited, 16, 0)).steps(), 128);
}

#[test]
fn odd_names_keep_their_meaning() {
    for name in [
        "*", "+", "_", "-2", "with", "$", "a&b", "50%", "~", "q.", "log", "Q", "δ", "->", "x^2", "q'_1",
        "W_-1", "a\\", "1e3", "0.5",
    ] {
        let text = format!("start {name}\n({name}, {name}, 0) -> (z, {name}, 1)");
        assert_eq!(rules(&text), [format!("({name}, {name}, 0) → (z, {name}, 1)")]);
        assert_eq!(parse(&text).warnings(), [""; 0]);
        assert_round_trip(&Definition::parse("odd", &text).unwrap(), &[]);
    }
    assert_eq!(rules("param log = 2\nstart a\n(a, a) -> (a_{log + 1}, a)"), ["(a, a) → (a_3, a)"]);
}

/// The text between the backquotes that follow `after`.
fn advice<'a>(message: &'a str, after: &str) -> &'a str {
    let (_, rest) =
        message.split_once(&format!("{after} `")).unwrap_or_else(|| panic!("no `{after}` in: {message}"));
    rest.split('`').next().unwrap()
}

#[test]
fn each_rewrite_that_is_offered_parses_and_silences_the_complaint() {
    // A text, the part to be replaced, and the words before the rewrite.
    let flat = "(Lx, F, 0) → (Lx+1, O0, 1) for x < k";
    let cases = [
        (flat, flat, "Write"),
        ("(L_x, F) -> (Lx+1, F) for x < k", "(L_x, F) -> (Lx+1, F) for x < k", "Write"),
        ("(L_x, F) -> (L_x+1', F) for x < k", "L_x+1'", "write"),
        ("(L_x, F) -> (L{x+1}, F) for x < k", "L{x+1}", "write"),
        ("(L_x, F) -> (Lk, F) for x < k", "Lk", "write"),
        ("(L_x, F) -> (L_{x+1 mod k}, L_1) for x < k", "x+1 mod k", "write"),
        ("(L_x, F) -> (x, k-1) for x < k", "k-1", "write"),
        ("start L_1 = 0.5\n(L_0, F) -> (F, F)", "0.5", "write"),
        ("start L_1 = 0,002\n(L_0, F) -> (F, F)", "0,002", "write"),
        ("(L_x, F) -> (F, F) for x < m\n<>", "<>", "add a line"),
        ("limit m\n(L_0, F) -> (F, F)\n<>", "<>", "add a line"),
    ];
    for (lines, part, after) in cases {
        let rest = if lines.contains("0,002") { "start F = 1" } else { "start F" };
        let text = format!("param k = 2\n{rest}\nleader L_0\n{lines}");
        let complaint = match Protocol::parse("p.net", &text.replace("<>", "")) {
            Ok(protocol) => protocol.warnings().join("\n"),
            Err(error) => error.to_string(),
        };
        assert!(!complaint.is_empty(), "{text}");
        let mended = text.replace(part, advice(&complaint, after));
        assert_eq!(parse(&mended).warnings(), [""; 0], "{mended}");
    }
    assert_eq!(
        advice(&error(&format!("param k = 2\nstart F\n{flat}")), "Write"),
        "(L_x, F, 0) → (L_{x+1}, O_0, 1) for x < k"
    );
    assert!(error(&sample("pdf-flat-index.net")).contains("(R_x, F, 0) → (R_{x+1}, C, 1) for x < k"));
}

#[test]
fn what_cannot_be_read_is_blamed_on_the_right_thing() {
    for (lines, words) in [
        (r"(a, a, 0) \leadsto (b, b, 1)", r"`\leadsto` is an unknown LaTeX macro"),
        (r"(a, a, 0) \to (\mystate, b, 1)", r"`\mystate` is an unknown LaTeX macro"),
        (r"(a, a, 0) -> (\ovrline{b}, b, 1)", r"Did you mean `\overline`?"),
        ("param m = log n", "n cannot be used here"),
        ("param m = 2.5", "2.5 is not a whole number"),
        ("(a_x, a) -> (b, a) for x < k", "`k` is not a parameter"),
        ("(a_x, a_y) -> (b, a) for x < y < k", "`k` is not a parameter"),
        ("(a, a, 0) -> (b, b, 1) for i, j, k, l, m, p, q, r, s < 8", "limit of 8 index variables"),
        ("(a_x, a) -> (b, a) for x = 0, 2, ..., 8", "in steps of one"),
        ("(a_X, a) -> (b, a) for X in {p, q}", "cannot be an index"),
        ("(a_x, a) -> (b, a) for -y * y <= x < 2, y < 2", "no lower bound"),
        ("a + b -> 3c", "more than two nodes"),
        ("2a + b -> c + d", "more than two nodes"),
        ("a -> b", "fewer than two nodes"),
        ("a+b<->c+d", "a rule goes one way"),
        ("(a, b) ⇌ (c, d)", "a rule goes one way"),
        ("(a, b) -> (c, d), otherwise", "write its condition out"),
        ("Q_out = {a}", "begins with `output`"),
    ] {
        let message = error(&format!("start a\n(z, z) -> (y, y)\n{lines}"));
        assert!(message.contains(words), "{lines}\n{message}");
    }
    let message = error(
        r"start a
(a, a, 0) &\ra (\bar{b}, b, 2) \\",
    );
    assert!(
        message.contains("(a, a, 0) &\\ra (\\bar{b}, b, 2) \\\\\n  |                             ^\n"),
        "{message}"
    );
}

#[test]
fn a_second_reading_is_warned_of() {
    for (lines, words) in [
        ("(a_x, a_0) -> (b, b) for x < k // 2", "`//` begins a comment here"),
        (r"(a_x, a_0) \to (b, b) \text{ for } x < k, 0 = x % 2", "`%` begins a comment here"),
        ("(a_x, a_0) -> (b, b) for x < k / 2", "rounded down before it is compared"),
        ("start b = 2/3 * n", "`2/3` is rounded down at once"),
        ("(a_00, a_1) -> (b, b)", "`a_00` is the same state as `a_0`"),
        ("(a_1, a_0) -> (a_y, b) for x < k", "no state of this rule has `x`"),
        ("Q = {a_0, a_1}\n(a_1, a_0) -> (bb, a_0)", "`bb` is not in Q"),
        (r"(a_1, a_0) -> (\foo, a_0)", "read as part of a name"),
        ("(a_x, a_0) -> (b, b) for k < x < k", "its guard is never true"),
    ] {
        let protocol =
            parse(&format!("param k = 3\nstart a_0\n(a_0, c) -> (a_1, a_1)\nstart c = 1\n{lines}"));
        assert!(
            protocol.warnings().iter().any(|warning| warning.contains(words)),
            "{lines}\n{:#?}",
            protocol.warnings()
        );
    }
    let quiet =
        "param k = 4 // 4 children\nstart a_0\n(a_x, a_0) -> (a_{x+1}, b) for x < k / 2 // the lower half";
    assert_eq!(parse(quiet).warnings(), [""; 0]);
}

#[track_caller]
fn assert_round_trip(definition: &Definition, params: &[(&str, i64)]) {
    let latex = definition.latex(params).unwrap_or_else(|error| panic!("{error}\n{}", definition.text()));
    let (protocol, again) = (definition.protocol(params).unwrap(), parse(&latex));
    assert!(again.rules().eq(protocol.rules()) && again.params().eq(protocol.params()), "{latex}");
    assert_eq!((again.target(), again.leader()), (protocol.target(), protocol.leader()), "{latex}");
    let result = |protocol| {
        let outcome = run(sequential(protocol, 9, 1).max_steps(300));
        (outcome.digest(), outcome.running_time(), outcome.graph().node_count())
    };
    assert_eq!(result(&again), result(&protocol), "{latex}");
}

#[test]
fn latex_is_read_back_as_the_same_protocol() {
    for name in Definition::builtin_names() {
        let definition = Definition::builtin(name).unwrap();
        assert_round_trip(&definition, &[]);
        assert_eq!(parse(&definition.latex(&[]).unwrap()).warnings(), [""; 0], "{name}");
    }
    assert_round_trip(
        &Definition::builtin("k-regular").unwrap().with_target("connected").unwrap(),
        &[("k", 5)],
    );
    for case in 0..300 {
        assert_round_trip(&Definition::parse("random", &Rules::random(case).text()).unwrap(), &[]);
    }
    let rich = "param m_1 = 2\nparam p = 2^m_1 - 1 where p != 7\nstart A = 25%, 0 = ceil(n / 4), free\noutput A, a_{i, 0} for i < 2\nlimit 10^6 * n log n
        (i, j, *) -> (i + j mod p, {-j}, 1) -m_1 <= i, j <= 2^(m_1 - 1), i % 2 = 0
        A + free -> 2a_{1, 0}\n(ā, X') -> (l̄_12, Ω'') for X in {q_1, l_, α}\n(é, →) -> (q_end, q^*)";
    assert_round_trip(&Definition::parse("rich", rich).unwrap(), &[]);
    for name in ["sum-mod", "signed-guard", "signed-index", "continued-cases", "share-start", "latex-bar"] {
        assert_round_trip(&Definition::parse(name, &sample(&format!("{name}.net"))).unwrap(), &[]);
    }

    let folder = Folder::new();
    folder.write("clash.prop", "Initial_Node_State:w_1\n(w_1, w_1, 0, w2, w2, 1)");
    folder.refuses("show clash.prop --latex", "the state `w2`");
}
