//! Sweep files: repeatable, resumable, and whole again after shards and spreadsheets.

use crate::support::{Folder, utf16};

/// The command that made `data/sweep-v1.csv`.
const SWEEP: &str = "sweep cross-edges -n 10..40:15,1204 -k 3,log --trials 3 --seed 7";
const STORED: &str = include_str!("../data/sweep-v1.csv");

#[test]
fn the_file_is_the_stored_one_for_any_thread_count_and_mode() {
    let folder = Folder::new();
    for (i, flags) in ["--threads 1", "--threads 5", "--mode actor"].iter().enumerate() {
        folder.exits(0, &format!("{SWEEP} --out {i}.csv {flags}"));
        assert_eq!(folder.read(&format!("{i}.csv")), STORED);
    }
}

#[test]
fn a_row_depends_only_on_its_point_and_can_be_replayed() {
    let folder = Folder::new();
    folder.exits(0, "sweep cross-edges -n 25 -k 5 -l k-1 --trials 2 --seed 7 --out one.csv");
    let text = folder.read("one.csv");
    let row: Vec<&str> = text.lines().nth(2).unwrap().split(',').collect();
    assert!(STORED.contains(&row[..15].join(",")));
    let replay = format!(
        "run {} -k {} -l {} -n {} --seed {} --scheduler {} --json",
        row[0], row[1], row[2], row[3], row[5], row[6]
    );
    assert_eq!(folder.exits(0, &replay).json()["running_time"].to_string(), row[8]);
}

#[test]
fn a_file_cut_at_any_point_resumes_and_keeps_its_finished_rows() {
    let folder = Folder::new();
    let end_of_row_3 = STORED.split_inclusive('\n').take(4).map(str::len).sum::<usize>();
    for cut in
        (0..STORED.len()).step_by(197).chain(end_of_row_3 - 3..end_of_row_3 + 3).chain([5, STORED.len()])
    {
        folder.write("s.csv", &STORED[..cut]);
        let out = folder.exits(0, &format!("{SWEEP} --out s.csv")).out;
        let whole = STORED[..(cut + 1).min(STORED.len())].matches('\n').count().saturating_sub(1);
        assert!(whole == 0 || out.contains(&format!(", {whole} of them from before")), "cut at {cut}: {out}");
        assert_eq!(folder.read("s.csv"), STORED);
    }
}

#[test]
fn a_killed_sweep_loses_no_finished_row() {
    let folder = Folder::new();
    let sweep = "sweep 2-slot -n 3000 --trials 400";
    let mut child = folder
        .command(&format!("{sweep} --out killed.csv"))
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while std::fs::read(folder.path("killed.csv")).map_or(0, |bytes| bytes.len()) < 2_000
        && child.try_wait().unwrap().is_none()
    {
        std::thread::yield_now();
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let finished = folder.read("killed.csv").matches('\n').count() - 1;
    assert!(
        folder
            .exits(0, &format!("{sweep} --out killed.csv"))
            .out
            .contains(&format!(", {finished} of them from before"))
    );
    folder.exits(0, &format!("{sweep} --out whole.csv"));
    assert_eq!(folder.read("killed.csv"), folder.read("whole.csv"));
}

#[test]
fn a_file_from_anything_else_is_refused_and_left_alone() {
    let folder = Folder::new();
    folder.write("s.csv", STORED);
    for (from, to) in [
        ("7", "8"),
        ("trials 3", "trials 2"),
        ("3,log", "3"),
        ("cross-edges", "cross-edges-strict"),
        ("7", "7 --scheduler uniform"),
    ] {
        folder.refuses(&format!("{} --out s.csv", SWEEP.replace(from, to)), "holds a different sweep");
    }
    let annotated = STORED.replace('\n', ",my note\n");
    for (name, contents, words) in
        [("notes.csv", "shopping", "not a netknit sweep"), ("annotated.csv", &annotated, "would lose")]
    {
        folder.write(name, contents);
        folder.refuses(&format!("{SWEEP} --out {name}"), words);
        folder.refuses(&format!("merge s.csv --out {name}"), "would replace");
        assert_eq!(folder.read(name), contents);
    }
    let lock = std::fs::File::open(folder.path("s.csv")).unwrap();
    lock.lock().unwrap();
    folder.refuses(&format!("{SWEEP} --out s.csv"), "another sweep is writing");
    assert_eq!(folder.read("s.csv"), STORED);
}

#[test]
fn an_edited_protocol_is_a_different_sweep_and_its_name_is_no_formula() {
    let folder = Folder::new();
    let sweep = "sweep =1+1.net -n 6 --trials 2 --out s.csv";
    folder.write("=1+1.net", "param seed = 1\nstart a\n(a, a, 0) -> (b, b, 1)");
    folder.exits(0, sweep);
    assert!(
        folder.read("s.csv").starts_with("protocol,param:seed,n,")
            && folder.read("s.csv").contains("\n'=1+1,1,6,")
    );
    assert!(folder.exits(0, "merge s.csv").out.starts_with("=1+1: 2 of 2 rows"));
    folder.write("=1+1.net", "param seed = 1\nstart a\n(a, a, 0) -> (a, b, 1)");
    folder.refuses(sweep, "holds a different sweep");
}

#[test]
fn shards_merge_into_the_whole_and_gaps_and_repeats_are_reported() {
    let folder = Folder::new();
    (0..3).for_each(|i| drop(folder.exits(0, &format!("{SWEEP} --shard {i}/3 --out {i}.csv"))));
    folder.exits(0, "merge 2.csv 0.csv 1.csv --out all.csv");
    assert_eq!(folder.read("all.csv"), STORED);
    let out = folder.exits(1, "merge 0.csv 2.csv 2.csv --out part.csv").out;
    assert!(out.contains("8 rows missing (1, 4, 7,") && out.contains("8 rows doubled (2, 5, 8,"), "{out}");

    folder.write("altered.csv", folder.read("1.csv").replacen(",yes,", ",no,", 1));
    folder.refuses("merge 1.csv altered.csv", "row 1 is in altered.csv with other values");
    folder.exits(0, "sweep 2-slot -n 5 --trials 1 --out other.csv");
    folder.refuses("merge 0.csv other.csv", "different sweep");
}

#[test]
fn merge_reads_what_spreadsheets_save() {
    let cells = |change: &dyn Fn(Vec<String>) -> String| -> String {
        STORED.lines().map(|line| change(line.split(',').map(String::from).collect()) + "\r\n").collect()
    };
    let german = cells(&|row| {
        row.iter().map(|cell| cell.replace('.', ",").replace("1204", "1204,00")).collect::<Vec<_>>().join(";")
    });
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}sep=;\r\n{german};;;;\r\n").into(),
        utf16(&format!("\u{feff}{}", cells(&|row| row.join("\t"))), u16::to_le_bytes),
        cells(&|row| {
            row.iter()
                .map(|cell| format!("\"{}\"", if cell == "1204" { "1,204" } else { cell }))
                .collect::<Vec<_>>()
                .join(",")
        })
        .into(),
        cells(&|row| row.into_iter().rev().collect::<Vec<_>>().join(", ") + ",note").into(),
        format!("My results\n\n{}", STORED.trim_end()).into(),
        STORED
            .lines()
            .take(1)
            .chain(STORED.lines().rev())
            .map(|line| format!("{line}\n\n"))
            .collect::<String>()
            .into(),
        STORED.replace(",1204,", ",1.204E+03,").replace(",yes,", ",TRUE,").into(),
    ];
    let folder = Folder::new();
    for (i, bytes) in variants.iter().enumerate() {
        folder.write("saved.csv", bytes);
        folder.exits(0, &format!("merge saved.csv --out {i}.csv"));
        assert_eq!(folder.read(&format!("{i}.csv")), STORED, "variant {i}");
    }
    for (from, to, column) in
        [("k=3 l=2", "", "series"), ("skip", "skip.", "scheduler"), (",10,", ",10.5,", "n")]
    {
        folder.write("damaged.csv", STORED.replace(from, to));
        folder.refuses("merge damaged.csv", &format!("in the column `{column}`"));
    }
    let time = STORED.lines().last().unwrap().split(',').nth(8).unwrap();
    folder.write("rounded.csv", STORED.replace(time, "7.5E+04"));
    assert!(folder.exits(0, "merge rounded.csv").out.contains("1 row rounded by a spreadsheet (23)"));
    folder.exits(0, &format!("{SWEEP} --out rounded.csv"));
    assert_eq!(folder.read("rounded.csv"), STORED);
}

#[test]
fn bad_ranges_and_absurd_sizes_are_refused_before_any_work() {
    let folder = Folder::new();
    let refusals = [
        ("-n 100..10 --trials 1", "runs backwards"),
        ("-n 10..100:0 --trials 1", "stride of 0"),
        ("-n 10..100:x1 --trials 1", "factor of 1.001"),
        ("-n 10..1e15 --trials 1", "more than 100000 values"),
        ("-n 10,,20 --trials 1", "empty entry"),
        ("-n 1,000 --trials 1", "a comma separates"),
        ("-n 10,1e12 --trials 1", "past the limit"),
        ("-n 100,3 --trials 1", "n = 3"),
        ("-n 10 --trials 0", "at least 1 trial"),
        ("-n 10 --trials 1e15", "at most 5000000 rows"),
        ("-n 10 -k sqr --trials 1", "Did you mean `sqrt`?"),
        ("-n 10 -k 3 -l 1..3 --trials 1", "l = 3, k = 3"),
        ("-n 10 --trials 1 --shard 4/4", "from 0 to N - 1"),
        ("-n 10 --trials 1 --plot no/p.svg", "cannot write"),
    ];
    refusals
        .iter()
        .for_each(|(flags, words)| folder.refuses(&format!("sweep cross-edges {flags} --out s.csv"), words));
    assert!(!folder.path("s.csv").exists());
}

#[test]
fn a_protocol_may_be_named_like_a_column() {
    let folder = Folder::new();
    for name in ["running_time", "sweep", "protocol"] {
        folder.write(&format!("{name}.net"), "start a\n(a, a, 0) -> (b, b, 1)");
        let sweep = format!("sweep {name}.net -n 6 --trials 3 --out {name}.csv");
        folder.exits(0, &sweep);
        assert!(folder.exits(0, &sweep).out.contains("3 of them from before"));
        folder.refuses(&format!("sweep 2-slot -n 5 --trials 1 --out {name}.csv"), "holds a different sweep");
        assert!(
            folder.exits(0, &format!("merge {name}.csv")).out.starts_with(&format!("{name}: 3 of 3 rows"))
        );
    }
}

#[test]
fn merge_leaves_added_lines_out_and_says_so_and_nothing_writes_over_them() {
    let folder = Folder::new();
    let saved = include_str!("../data/sweep-with-total.csv");
    let rows = &saved[..saved.find("Total").unwrap()];
    for text in [saved, saved.trim_end(), &format!("{rows}see notes")] {
        folder.write("total.csv", text);
        let out = folder.exits(0, "merge total.csv --out rows.csv").out;
        assert!(
            out.starts_with("k-slot: 12 of 12 rows from 1 file\n1 added line left out (total.csv:14)"),
            "{out}"
        );
        assert_eq!(folder.read("rows.csv"), rows.replace('\r', ""));
        folder.refuses("merge total.csv --out total.csv", "would replace");
    }
    folder.write("s.csv", format!("{STORED}Total,63"));
    folder.refuses(&format!("{SWEEP} --out s.csv"), "would lose");
    folder.write("damaged.csv", STORED.replacen(",24,s", ",24\n,s", 1));
    folder.refuses("merge damaged.csv", "line 2: this is not a whole row");
}

#[test]
fn a_name_with_a_formula_behind_a_semicolon_is_quoted_and_read_back() {
    let folder = Folder::new();
    folder.write("x;=2+2;y.net", "start a\n(a, a, 0) -> (b, b, 1)");
    folder.exits(0, "sweep 'x;=2+2;y.net' -n 6 --trials 2 --out s.csv");
    assert!(folder.read("s.csv").contains("\n\"x;=2+2;y\",6,"));
    assert!(folder.exits(0, "merge s.csv").out.starts_with("x;=2+2;y: 2 of 2 rows"));
}
