//! δ, configurations and graphs as netknit keeps them in memory. No I/O, no time and no tokio.
//!
//! The layouts in `delta`, `reactions` and `records` are chosen for speed. Only one thing about them shows in
//! a result: `skip` draws by position in the lists of `records`, so their order is part of what a seed means.

mod adjacency;
mod chance;
mod configuration;
mod crash;
mod delta;
mod graph;
pub(crate) mod hash;
pub(crate) mod prefetch;
mod reactions;
mod records;
pub(crate) mod small;
mod table;
mod union_find;

pub(crate) use adjacency::Adjacency;
pub(crate) use chance::{Coins, LEAST_CHANCE};
pub(crate) use configuration::Configuration;
pub(crate) use crash::{Change, Notice, NoticeResult};
pub use graph::Graph;
pub(crate) use hash::{Stream, hash_text};
pub(crate) use reactions::{Classes, Reactions};
pub(crate) use table::{Branch, Clash, Match, Rule, Table};
pub(crate) use union_find::UnionFind;
