//! Schedule files, as people and other programs save them.

use netknit::Script;

fn read(text: &str) -> Result<String, String> {
    Script::parse("test", text, 5000).map(|script| script.to_string()).map_err(|error| error.to_string())
}

#[test]
fn titles_and_whole_numbers_with_a_point_are_read() {
    for text in [
        "u,v\n0,1\n2,3",
        "# made by pandas\n\"source\";\"target\"\n0.0;1.0\n2.00;3.00",
        "sep=;\n0;1\n2;3",
        "0.000000000000000000e+00 1.000000000000000000e+00\n2e0 3",
    ] {
        assert_eq!(read(text).as_deref(), Ok("0 1\n2 3\n"), "{text}");
    }
}

#[test]
fn comments_stay_comments() {
    let text = "#TODO!\n#4 2\n# N/A,3\n### 1\n#N/A means not available\n0 1 #N/A\n#STEP 2\n";
    assert_eq!(read(text).as_deref(), Ok("0 1\n"));
}

#[test]
fn a_line_that_has_lost_a_node_is_never_skipped() {
    for (line, words) in [
        ("#N/A,3", "`#N/A` is a spreadsheet's error"),
        ("3;#DIV/0!", "`#DIV/0!` is a spreadsheet's error"),
        ("\"#WERT!\",\"#NV\"", "`#WERT!` is a spreadsheet's error"),
        ("#REF!", "`#REF!` is a spreadsheet's error"),
        ("u,v", "this is not a pair"),
        ("0.5 1", "this is not a pair"),
        ("1.000 2", "`1.000` could be node 1 or node 1000"),
    ] {
        let error = read(&format!("0 1\n{line}\n1 2")).unwrap_err();
        assert!(error.starts_with(&format!("line 2: {words}")), "{error}");
    }
    assert!(read("NA,NaN\n0 1").is_err() && read("x x\n0 1").is_err());
}
