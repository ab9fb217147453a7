//! Under a cap on memory a command works or is refused. It never aborts or hangs.
#![cfg(target_os = "linux")]

use crate::support::Folder;

#[test]
fn what_fits_under_a_cap_runs() {
    let folder = Folder::new();
    folder.write("epidemic.net", "start I = 1, S\n(I, S) -> (I, I)");
    for command in [
        // With no edges a node takes 4 bytes at most.
        "ulimit -d 30000; netknit run epidemic.net -n 2e6 --mode sequential",
        "ulimit -d 20000; netknit run k-slot -n 1e8 --scheduler batch",
        "ulimit -v 1000000; netknit run 2-slot -n 100 --threads 64",
        "ulimit -v 100000; netknit compare 2-slot -n 100",
        "ulimit -d 60000; netknit run 2-slot -n 20000",
        "ulimit -v 400000; netknit run 2-slot -n 600000 --mode sequential",
        "ulimit -d 60000; netknit sweep 2-slot -n 2 --trials 1e5 --threads 2 --out s.csv",
        "ulimit -d 60000; netknit sweep 2-slot -n 2 --trials 1e5 --threads 2 --out s.csv",
        "ulimit -d 60000; netknit merge s.csv --out s.csv",
    ] {
        let printed = folder.shell(command);
        assert_eq!(printed.code, 0, "{command}: {}", printed.err);
    }
}

#[test]
fn what_does_not_fit_is_refused_with_the_reason() {
    let folder = Folder::new();
    folder.write("clique.net", "start a\n(a, a, 0) -> (a, a, 1)");
    folder.write("far.txt", "0 299999999");
    for (command, words) in [
        ("ulimit -d 100000; netknit run 2-slot --interaction-graph far.txt", "n = 300000000 needs about"),
        ("ulimit -v 400000; netknit run 2-slot -n 650000", "MB of memory in actor mode"),
        ("ulimit -d 300000; netknit run 2-slot -n 600000", "MB of memory in actor mode"),
        ("ulimit -v 400000; netknit run 2-slot -n 100 --threads 512", "512 threads need"),
        (
            "ulimit -v 400000; netknit sweep 2-slot -n 5 --trials 9 --threads 512 --out t.csv",
            "512 threads need",
        ),
        ("ulimit -d 100000; netknit sweep 2-slot -n 2 --trials 5e6 --out s.csv", "5000000 rows need"),
        ("ulimit -d 50000; netknit run clique.net -n 20000 --mode sequential", "outgrowing memory"),
        ("ulimit -d 60000; netknit run 2-slot -n 1e8 --mode sequential", "the scheduler `batch` needs"),
        ("ulimit -d 20000; netknit check k-regular -k 1000", "out of memory"),
    ] {
        let printed = folder.shell(command);
        assert!(printed.code == 2 && printed.err.contains(words), "{command}: {printed:?}");
    }
}
