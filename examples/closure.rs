//! δ as a Rust closure, over states of your own: `cargo run --example closure`.

use std::fmt;

use netknit::verifier::Verifier;
use netknit::{Edge, Protocol, Simulation, Target};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    Free,
    Head,
    Body,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Free => "free",
            Self::Head => "head",
            Self::Body => "body",
        })
    }
}

fn main() -> netknit::Result<()> {
    // The closure sees two states and an edge. It has no way to learn which nodes these are.
    let builder = Protocol::builder("snake", Role::Free).leader(Role::Head).target(Target::Line);
    let snake = builder.build(|a, b, edge| match (a, b, edge) {
        (Role::Head, Role::Free, Edge::Inactive) => Some((Role::Body, Role::Head, Edge::Active)),
        _ => None,
    })?;
    snake.rules().for_each(|rule| println!("{rule}"));

    let outcome = Simulation::builder(&snake, 50).seed(1).build()?.run()?;
    println!("one run on 50 nodes: {}, with {} edges", outcome.verdict(), outcome.graph().edge_count());
    println!("every run on 8 nodes builds a line: {}", Verifier::new(&snake, 8)?.run()?.is_correct());
    Ok(())
}
