//! What protocol text means, however it is typed or saved.

use netknit::{Definition, Edge, Protocol, Target};

use crate::support::{Folder, builtin, parse, run, sequential, skipping, utf16};

fn rules(protocol: &Protocol) -> Vec<String> {
    protocol.rules().collect()
}

/// The index pairs that a guard over `x` and `y` lets through, with k = 4.
fn admitted(guard: &str) -> Vec<(i64, i64)> {
    let protocol = parse(&format!("param k = 4\nstart a_0\n(a_x, b_y, 0) -> (z, z, 1) {guard}"));
    let indices = |rule: String| {
        let mut numbers = rule.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
        (numbers.next().unwrap(), numbers.next().unwrap())
    };
    protocol.rules().map(indices).collect()
}

#[test]
fn guards_mean_what_papers_mean_by_them() {
    type Meaning = fn(i64, i64) -> bool;
    let cases: [(&str, Meaning); 17] = [
        ("for x, y < k - 1", |x, y| x < 3 && y < 3),
        ("for x, y < (k − 1)", |x, y| x < 3 && y < 3),
        ("1 ≤ x, y < k", |x, y| (1..4).contains(&x) && (1..4).contains(&y)),
        ("for 1 <= x < k, 0 <= y <= k", |x, y| (1..4).contains(&x) && y <= 4),
        ("for x < k, y < 2", |x, y| x < 4 && y < 2),
        ("for x < y < k", |x, y| x < y && y < 4),
        ("for x < y, y < k", |x, y| x < y && y < 4),
        ("for k > x >= y", |x, y| x < 4 && y <= x),
        ("for x, y < k, and x < 1 or y < 1", |x, y| x < 4 && y < 4 && (x < 1 || y < 1)),
        ("IF x, y < k AND (x = 0 OR y ≠ 2)", |x, y| x < 4 && y < 4 && (x == 0 || y != 2)),
        ("for x < 2 and y = 7 or x = 9 and y < 1", |x, y| (x < 2 && y == 7) || (x, y) == (9, 0)),
        ("where x + 2y <= 2k", |x, y| x + 2 * y <= 8),
        ("for x in 1..k, y in {0, 5}", |x, y| (1..=4).contains(&x) && [0, 5].contains(&y)),
        ("for x = 1, ..., k, y = x + 1", |x, y| (1..=4).contains(&x) && y == x + 1),
        ("for x, y < k^2 if x * y = 12", |x, y| x * y == 12),
        ("for x < max(k / 3, 2), y <= k and y mod 2 = 1", |x, y| x < 2 && y <= 4 && y % 2 == 1),
        ("for x < 3 and y - x < 2", |x, y| x < 3 && y - x < 2),
    ];
    for (guard, meaning) in cases {
        let all = (0..20).flat_map(|x| (0..20).map(move |y| (x, y)));
        assert_eq!(admitted(guard), all.filter(|&(x, y)| meaning(x, y)).collect::<Vec<_>>(), "{guard}");
    }
}

#[test]
fn names_may_have_primes_signs_and_several_indices() {
    let protocol = parse(
        "start q2'\n(q2', l'', 0) -> (l_, w-, 1)\n(α, q_f) -> (0, +)\n(a_{i, j}', q_f) -> ({i + j}, i+1) for i = 1, j = 2",
    );
    let expected = ["(a_{1,2}', q_f) → (3, 2)", "(q2', l'', 0) → (l_, w-, 1)", "(α, q_f) → (0, +)"];
    assert_eq!(rules(&protocol), expected);
}

#[test]
fn k_regular_can_be_pasted_as_papers_print_it() {
    let pasted = parse(
        "param k = 3\nstart q0
        (q0,q0,0)→(q1,l1,1)
        (q_i,q_j,0)→(q_{i+1},q_{j+1},1)   (l_i,q_j,0)→(q_{i+1},l_{j+1},1)   1 ≤ i < k, 0 ≤ j < k
        (l_i,l_j,0)→(l_{i+1},q_{j+1},1)                                     1 ≤ i, j < k
        (l_i,q_j,1)→(q_i,l_j,1)   (l_i,l_j,1)→(q_i,l_j,1)                   1 ≤ i, j ≤ k
        (l_k,q₀,0)→(l_{k+1},q₁,1)   (l_k,l_k,0)→(l_{k+1},l_{k+1},1)
        (l_k,l_i,0)→(l_{k+1},q_{i+1},1)                                     1 ≤ i < k
        (l_{k+1},q1,1)→(l_k,q0,0)   (l_{k+1},l1,1)→(l_k,q0,0)
        (l_{k+1},x_i,1)→(l_k,l_{i-1},0)                                     x is q or l, 2 ≤ i ≤ k
        (l_{k+1},l_{k+1},1)→(l_k,l_k,0)",
    );
    assert_eq!(rules(&pasted), rules(&builtin("k-regular", &[])));
    assert_eq!(pasted.warnings(), [""; 0]);
}

#[test]
fn starting_counts_fill_the_nodes_in_order() {
    let protocol = parse("leader L\nstart A = n / 4, B = 1\nstart C\n(x, x) -> (y, y)");
    let outcome = run(sequential(&protocol, 9, 0));
    assert_eq!((0..9).map(|u| outcome.state(netknit::NodeId(u))).collect::<String>(), "LAABCCCCC");
    let exact = parse("start A = 2, B = 1\n(A, B) -> (B, B)");
    assert!(sequential(&exact, 4, 0).build().unwrap_err().to_string().contains("add up to 3"));
    assert!(sequential(&exact, 2, 0).build().unwrap_err().to_string().contains("starts 3 nodes"));
}

#[test]
fn files_as_people_save_them_give_the_result_of_a_clean_one() {
    let clean = "# two slots\nparam k = 2\nstart F'\nleader L_0\ntarget tree(k)\n\
        (L_x, F', 0) -> (L_{x+1}, O_0, 1) for x <= k - 1\n(O_y, F', 0) -> (O_{y+1}, O_0, 1) for y < k\n";
    let typeset = clean.replace("->", "→").replace("<=", "≤").replace('\'', "′").replace(" - ", " − ");
    let windows =
        clean.replace('\'', "’").replace(" - ", " – ").replace(", ", ",\u{a0}").replace("two", "twö");
    let variants: [Vec<u8>; 12] = [
        format!("\u{feff}{typeset}").into(),
        utf16(&format!("\u{feff}{typeset}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{typeset}"), u16::to_be_bytes),
        utf16(&typeset, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0}").replace('(', "\u{200b}(").into(),
        clean
            .replace("param", "PARAM")
            .replace("start", "Start:")
            .replace("for", "For")
            .replace("tree", "Tree")
            .into(),
        clean.replace('\n', "  # why (a, b) -> c\n\n").into(),
        format!("{}\u{1a}", clean.trim_end()).into(),
    ];
    let (folder, expected) = (Folder::new(), parse(clean));
    for (i, bytes) in variants.iter().enumerate() {
        let protocol =
            Definition::from_file(folder.write("p.net", bytes)).and_then(|it| it.protocol(&[])).unwrap();
        assert_eq!(
            (rules(&protocol), protocol.target()),
            (rules(&expected), expected.target()),
            "variant {i}"
        );
        assert_eq!(skipping(&protocol, 20, 1).digest(), skipping(&expected, 20, 1).digest(), "variant {i}");
    }
}

#[test]
fn k_may_be_a_thousand() {
    let protocol = builtin("cross-edges", &[("k", 1000)]);
    assert_eq!((protocol.states().len(), protocol.rule_count()), (2003, 2_001_998));
    assert_eq!(builtin("k-regular", &[("k", 1000)]).states().len(), 2002);
}

#[test]
fn a_closure_gives_the_run_of_the_same_protocol_as_text() {
    let closure =
        Protocol::builder("star", 'c').target(Target::Star).build(|a, b, edge| match (a, b, edge) {
            ('c', _, Edge::Inactive) => Some(('c', 'p', Edge::Active)),
            ('p', 'p', Edge::Active) => Some(('p', 'p', Edge::Inactive)),
            _ => None,
        });
    let (closure, text) = (closure.unwrap(), builtin("global-star", &[]));
    assert_eq!(rules(&closure), rules(&text));
    assert_eq!(skipping(&closure, 30, 1).digest(), skipping(&text, 30, 1).digest());

    let endless =
        Protocol::builder("count", 0u32).build(|a, b, edge| Some((a.wrapping_mul(31) ^ b, b + 1, edge)));
    assert!(endless.unwrap_err().to_string().contains("more than 10000 states"));
}

#[test]
fn the_builtins_have_no_warnings_as_files() {
    for name in Definition::builtin_names() {
        assert_eq!(parse(Definition::builtin(name).unwrap().text()).warnings(), [""; 0], "{name}");
    }
}
