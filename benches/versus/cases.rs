//! What is timed. Each command line runs in this folder.

pub struct Group {
    pub title: &'static str,
    /// The part of the command line that its cases share.
    pub command: &'static str,
    pub unit: Unit,
    pub rounds: usize,
    pub cases: &'static [Case],
}

pub struct Case {
    pub title: &'static str,
    pub flags: &'static str,
}

/// What a group's time is divided by.
#[derive(Clone, Copy)]
pub enum Unit {
    Step,
    EffectiveStep,
    Configuration,
}

impl Unit {
    pub fn title(self) -> &'static str {
        match self {
            Self::Step => "a step",
            Self::EffectiveStep => "an effective step",
            Self::Configuration => "a configuration",
        }
    }
}

const fn case(title: &'static str, flags: &'static str) -> Case {
    Case { title, flags }
}

pub const GROUPS: [Group; 10] = [
    Group {
        title: "no edges: approximate majority, sequential, uniform",
        command: "run majority.net --seed 1 --mode sequential",
        unit: Unit::Step,
        rounds: 5,
        cases: &[case("n = 10⁷", "-n 1e7")],
    },
    Group {
        title: "many states: averaging, n = 10⁵, sequential, skip",
        command: "run average.net -n 1e5 --seed 1 --mode sequential --scheduler skip",
        unit: Unit::EffectiveStep,
        rounds: 3,
        cases: &[
            case("m = 100", "--param m=100"),
            case("m = 1000", "--param m=1000"),
            case("m = 3000", "--param m=3000"),
        ],
    },
    Group {
        title: "hubs: global-star, sequential, skip",
        command: "run global-star --seed 1 --mode sequential --scheduler skip",
        unit: Unit::EffectiveStep,
        rounds: 5,
        cases: &[case("n = 10⁵", "-n 1e5")],
    },
    Group {
        title: "cross-edges, sequential, uniform",
        command: "run cross-edges --seed 1 --mode sequential",
        unit: Unit::Step,
        rounds: 5,
        cases: &[case("n = 10⁷", "-n 1e7")],
    },
    Group {
        title: "2-slot, sequential, uniform",
        command: "run 2-slot --seed 1 --mode sequential",
        unit: Unit::Step,
        rounds: 21,
        cases: &[case("n = 10⁶", "-n 1e6")],
    },
    Group {
        title: "verify cross-edges",
        command: "verify cross-edges",
        unit: Unit::Configuration,
        rounds: 5,
        cases: &[case("n = 12", "-n 12")],
    },
    Group {
        title: "threads for actors: cross-edges-strict, 10⁶ steps",
        command: "run cross-edges-strict --seed 1 --max-steps 1e6",
        unit: Unit::Step,
        rounds: 7,
        cases: &[
            case("n = 1000, default", "-n 1000"),
            case("n = 1000, `--threads 1`", "-n 1000 --threads 1"),
            case("n = 1000, `--threads 2`", "-n 1000 --threads 2"),
            case("n = 10⁴, default", "-n 1e4"),
            case("n = 10⁴, `--threads 1`", "-n 1e4 --threads 1"),
            case("n = 10⁴, `--threads 2`", "-n 1e4 --threads 2"),
        ],
    },
    Group {
        title: "a million actors: 2-slot",
        command: "run 2-slot --seed 1",
        unit: Unit::Step,
        rounds: 3,
        cases: &[case("n = 10⁴", "-n 1e4"), case("n = 10⁶", "-n 1e6")],
    },
    Group {
        title: "the layers round the actors: cross-edges-strict, n = 1000",
        command: "run cross-edges-strict -n 1000 --seed 1",
        unit: Unit::Step,
        rounds: 7,
        cases: &[
            case("faulty network", "--max-steps 1e5 --loss 0.2 --duplicate 0.1"),
            case("without ordering", "--max-steps 2e4 --without ordering"),
            case("crashes", "--max-steps 1e6 --crash 10%@1000"),
        ],
    },
    Group {
        title: "the plain loop: epidemic on a grid, sequential, uniform",
        command: "run epidemic --seed 1 --mode sequential --interaction-graph grid",
        unit: Unit::Step,
        rounds: 7,
        cases: &[case("n = 10⁵", "-n 1e5")],
    },
];
