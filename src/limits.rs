//! The stated limits. Input past one is refused before work starts; a recording says what it left out.

/// Most nodes in a run. Free memory may set a lower bound.
pub const MAX_NODES: u64 = 1_000_000_000;
/// Most steps in a run.
pub const MAX_STEPS: u64 = 1 << 62;
/// Most handshakes in flight at once.
pub const MAX_IN_FLIGHT: usize = 65_536;
/// The highest chance that the simulated network loses a packet.
pub const MAX_LOSS: f64 = 0.9;
/// Most worker threads.
pub const MAX_THREADS: usize = 512;
/// Most states in a protocol.
pub const MAX_STATES: usize = 10_000;
/// Most index combinations that the rules of a protocol may range over, all lines together.
pub const MAX_RULES: u64 = 20_000_000;
/// Largest protocol file, in bytes.
pub const MAX_PROTOCOL_BYTES: u64 = 16 << 20;
/// Longest line of a protocol, in characters, comments apart.
pub const MAX_LINE: usize = 2_000;
/// Deepest nesting of brackets in a protocol.
pub const MAX_NESTING: usize = 64;
/// Most index variables on one line of a protocol.
pub const MAX_VARIABLES: usize = 8;
/// Largest schedule file, in bytes.
pub const MAX_DATA_BYTES: u64 = 1 << 30;
/// Largest graph file, in bytes.
pub const MAX_GRAPH_BYTES: u64 = 256 << 20;
/// Most edges in a starting graph or an interaction graph. Free memory may set a lower bound.
pub const MAX_GRAPH_EDGES: u64 = 50_000_000;
/// Largest sweep file, in bytes.
pub const MAX_SWEEP_BYTES: u64 = 16 << 30;
/// Most rows (points × trials) in a sweep.
pub const MAX_ROWS: u64 = 5_000_000;
/// Most nodes in a replay page or a drawing.
pub const MAX_DRAWN_NODES: u32 = 2_000;
/// Most nodes in a ShiViz log, where every event carries a clock for every actor.
pub const MAX_SHIVIZ_NODES: u32 = 500;
/// Most handshakes whose messages are recorded, and most idle steps in a replay page.
pub const MAX_RECORDED_HANDSHAKES: usize = 20_000;
/// Most sendings, arrivals and losses that are recorded. It matters only where many packets are lost.
pub const MAX_RECORDED_EVENTS: usize = 600_000;
/// Most effective steps in a replay page.
pub const MAX_RECORDED_STEPS: usize = 300_000;
/// Most nodes that the verifier takes.
pub const MAX_VERIFIED_NODES: u32 = 64;

/// The verifier's default limit on configurations.
pub const MAX_CONFIGURATIONS: u64 = 2_000_000;
/// The verifier's bound on memory at that limit. A higher limit gets 1 KiB a configuration.
pub const MAX_VERIFIER_BYTES: u64 = 2 << 30;

/// Most nodes in the playground.
pub const MAX_PLAYGROUND_NODES: u64 = 500;
/// Most steps in the playground's history.
pub const MAX_PLAYGROUND_STEPS: u64 = 50_000;
/// Most choices in the playground's history.
pub const MAX_PLAYGROUND_CHOICES: usize = 100_000;
/// Most packets in the playground's history. It matters only where many are lost.
pub const MAX_PLAYGROUND_PACKETS: u64 = 2_000_000;
/// Largest protocol text in the playground, in bytes.
pub const MAX_PLAYGROUND_TEXT_BYTES: usize = 64 << 10;
/// Most states of a protocol in the playground.
pub const MAX_PLAYGROUND_STATES: usize = 500;
/// Most index combinations of a protocol in the playground.
pub const MAX_PLAYGROUND_RULES: u64 = 200_000;

/// Most nodes in a run of the lab.
pub const MAX_LAB_NODES: u32 = 32;
/// Most expanded rules of a protocol in the lab.
pub const MAX_LAB_RULES: usize = 5_000;
/// Most steps in a case that the lab plays again.
pub const MAX_LAB_STEPS: usize = 1_000;
/// Most messages that one reply may send.
pub const MAX_LAB_SENDS: usize = 100;
/// Most messages and timers on their way in the lab.
pub const MAX_LAB_PENDING: usize = 5_000;
/// Most events in a row with no fault, and no step introduced or done.
pub const MAX_LAB_IDLE_EVENTS: usize = 10_000;
/// Each open step allows so many more of those.
pub const LAB_EVENTS_PER_OPEN_STEP: usize = 1_000;
/// Longest reply, in bytes.
pub const MAX_LAB_LINE_BYTES: u64 = 64 << 10;
/// Longest wait for a reply, in seconds.
pub const MAX_LAB_SECONDS: u64 = 5;
/// Longest wait for a program's first reply, which includes starting and perhaps compiling it.
pub const MAX_LAB_START_SECONDS: u64 = 60;
