//! One signal ends any command, and an interrupted monitor any search.

use netknit::verifier::{Finding, Verifier};
use netknit::{Choices, Error, Monitor, Simulation, Topology};

use crate::support::{builtin, parse};

#[cfg(unix)]
mod signals {
    use std::io::{BufRead, BufReader};
    use std::process::{Child, Command, Stdio};

    use crate::support::Folder;

    /// Starts a run, and waits until it says that it has started.
    fn started(mut command: Command) -> Child {
        // The tests may run in the background, where Ctrl-C is ignored. A child does not inherit that if we handle it.
        signal_hook::flag::register_conditional_default(libc::SIGINT, std::sync::Arc::new(true.into()))
            .unwrap();
        let mut child =
            command.env("RUST_LOG", "info").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let first_line = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        assert!(first_line.contains("start"), "{first_line}");
        child
    }

    fn signal(child: &Child, name: &str) {
        let line = format!("kill -{name} {}", child.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    #[test]
    fn ctrl_c_and_sigterm_print_the_state_reached_as_undecided() {
        for flags in ["--mode actor", "--mode sequential", "--jitter 500ms"] {
            for (name, code) in [("INT", 130), ("TERM", 143)] {
                let folder = Folder::new();
                let child =
                    started(folder.command(&format!("run k-regular -n 64 {flags} --json --graph g.edges")));
                signal(&child, name);
                let ended = child.wait_with_output().unwrap();
                let result: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
                assert_eq!((ended.status.code(), &result["verdict"]), (Some(code), &"undecided".into()));
                assert_eq!(result["edges"], folder.read("g.edges").lines().count());
            }
        }
    }

    #[test]
    fn one_signal_ends_a_command_that_waits_for_a_pipe() {
        let folder = Folder::new();
        assert_eq!(folder.shell("mkfifo unread.edges").code, 0);
        let mut child = started(folder.command("run 2-slot -n 5 --graph unread.edges"));
        signal(&child, "TERM");
        assert_eq!(child.wait().unwrap().code(), Some(143));
    }

    #[test]
    fn a_signal_that_was_ignored_stays_ignored() {
        let mut command = Command::new("sh");
        command.args(["-c", "trap '' INT; exec \"$0\" run k-regular -n 64", env!("CARGO_BIN_EXE_netknit")]);
        let child = started(command);
        // Had the first been heeded, the status would be its 130.
        signal(&child, "INT");
        signal(&child, "TERM");
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(143));
    }
}

fn on_graph(graph: &str) -> Verifier {
    let mut choices = Choices::default();
    choices.seed = Some(1);
    choices.interaction_graph = Some(Topology::load(graph).unwrap());
    Verifier::with_choices(&builtin("epidemic", &[]), 64, &choices).unwrap()
}

#[test]
fn the_search_for_symmetries_ends_on_dense_and_on_sparse_graphs() {
    for graph in ["random(0.95)", "random(0.99)", "random(0.5)", "random(0.06)", "grid"] {
        let report = on_graph(graph).max_configurations(20).run().unwrap();
        assert!(matches!(report.finding, Finding::Undecided), "{graph}");
    }
}

#[test]
fn a_search_without_a_limit_heeds_its_monitor() {
    let monitor = Monitor::new();
    let verifier = on_graph("random(0.95)").max_configurations(u64::MAX).monitor(&monitor);
    let search = std::thread::spawn(move || verifier.run());
    while monitor.done() < 2 {
        std::thread::yield_now();
    }
    monitor.interrupt();
    assert!(matches!(search.join().unwrap(), Err(Error::Interrupted)));
}

#[test]
fn a_graph_with_too_many_orders_to_try_is_verified_without_renaming() {
    // Eight triangles and nine squares, whose nodes are all joined to a hub.
    let (mut edges, mut first) = (String::new(), 1);
    for length in [3; 8].into_iter().chain([4; 9]) {
        edges.extend((0..length).map(|i| format!("0 {0}\n{0} {1}\n", first + i, first + (i + 1) % length)));
        first += length;
    }
    let mut choices = Choices::default();
    choices.start_graph = Some(Topology::parse("wheels", &edges).unwrap());
    let protocol = parse("start a\ntarget connected\n(b, b) -> (a, a)");
    let report = Verifier::with_choices(&protocol, first, &choices).unwrap().run().unwrap();
    assert!(report.is_correct() && report.networks[0].edges.len() == 120);
}

#[test]
fn jitter_on_a_runtime_with_no_timer_is_an_error() {
    let setup = Simulation::builder(&builtin("2-slot", &[]), 4).jitter(std::time::Duration::from_millis(5));
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let error = runtime.block_on(setup.build().unwrap().run_async()).unwrap_err();
    assert!(error.to_string().contains("enable_time"), "{error}");
}
