//! Summaries, censuses and plots.

use netknit::experiments::{Census, Law, Sweep};
use netknit::{Definition, Verdict};

use crate::support::{Folder, builtin, run, sequential};

#[test]
fn real_protocols_get_their_known_laws() {
    for (name, law, slope) in
        [("2-slot", Law::Log, 1.63), ("cross-edges", Law::Log, 3.45), ("leader-election", Law::Linear, 1.0)]
    {
        let sweep = Sweep::builder(&Definition::builtin(name).unwrap(), "32..8192:x2", 100).build().unwrap();
        let fit = sweep.run().unwrap().series().remove(0).fit;
        assert_eq!(fit.law, Some(law), "{name}: {fit}");
        assert!((fit.coefficients(law).0 / slope - 1.0).abs() < 0.08, "{name}: {fit}");
    }
}

#[test]
fn undecided_trials_are_counted_and_kept_out_of_the_mean() {
    let results = Sweep::builder(&Definition::builtin("2-slot").unwrap(), "20", 60)
        .max_steps(90)
        .build()
        .unwrap()
        .run()
        .unwrap();
    let decided: Vec<f64> = results
        .rows()
        .iter()
        .filter(|row| row.verdict == Verdict::Silent)
        .map(|row| row.parallel_time())
        .collect();
    let point = &results.series()[0].points[0];
    assert!((10..50).contains(&decided.len()));
    assert_eq!((point.trials, point.undecided), (60, 60 - decided.len() as u64));
    assert_eq!(point.time.unwrap().mean, decided.iter().sum::<f64>() / decided.len() as f64);

    let folder = Folder::new();
    let out =
        folder.exits(3, "sweep 2-slot -n 20,500 --trials 60 --max-steps 90 --out s.csv --plot s.svg").out;
    assert!(
        out.contains("none decided") && out.contains(&format!("{} trials undecided", point.undecided + 60)),
        "{out}"
    );
    assert!(folder.read("s.svg").contains("undecided"));
}

#[test]
fn a_census_is_the_mean_of_the_runs_stopped_at_each_step() {
    let protocol = builtin("global-star", &[]);
    let census = Census::take(&sequential(&protocol, 15, 10).build().unwrap(), 2).unwrap();
    let centres = census.in_state(protocol.states().next().unwrap());
    assert_eq!(
        census.steps().last().copied(),
        [10, 11].map(|seed| run(sequential(&protocol, 15, seed)).steps()).into_iter().max()
    );
    for (i, &step) in census.steps().iter().enumerate().step_by(9) {
        let stopped = [10, 11].map(|seed| run(sequential(&protocol, 15, seed).max_steps(step)));
        assert_eq!(
            centres[i].mean,
            stopped.iter().map(|it| f64::from(it.census().next().unwrap().1)).sum::<f64>() / 2.0
        );
        let leaves = stopped
            .iter()
            .flat_map(|it| it.graph().degrees())
            .filter(|it| it.0 == 1)
            .map(|it| f64::from(it.1));
        assert_eq!(census.with_degree(1)[i].mean, leaves.sum::<f64>() / 2.0);
    }
}

#[test]
fn plots_are_well_formed_and_labelled_whatever_the_data() {
    let folder = Folder::new();
    folder.write("<&>.net", "start a\n(a, a) -> (<b>, @c)");
    folder.write("still.net", "start a\n(b, b) -> (a, a)");
    let commands = [
        ("sweep cross-edges -n 16..256:x2 -k 3,4 --trials 5", "k=4 l=3"),
        ("sweep cross-edges -n 50 -k 4 -l 1..3 --trials 1", "cross-edges, n = 50"),
        ("sweep <&>.net -n 10 --trials 2", "parallel time to silence (steps / n)"),
        ("sweep still.net -n 2,9 --trials 2", "nodes, n"),
        ("census <&>.net -n 10 --trials 3", "<b>"),
        ("census still.net -n 2", "degree 0"),
    ];
    for (i, (command, label)) in commands.iter().enumerate() {
        folder.exits(0, &format!("{command} --out {i}.csv --plot p.svg"));
        let svg = folder.read("p.svg");
        assert!(
            roxmltree::Document::parse(&svg)
                .unwrap()
                .descendants()
                .any(|it| it.text().map(str::trim) == Some(label)),
            "{command}"
        );
    }
    assert!(folder.read("4.csv").contains(",state,'@c,"));
}
