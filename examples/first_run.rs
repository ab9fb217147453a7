//! A first run: `cargo run --example first_run`.

use netknit::{Protocol, Simulation};

#[tokio::main]
async fn main() -> netknit::Result<()> {
    let protocol = Protocol::builtin("cross-edges", &[("k", 3)])?;
    let outcome = Simulation::builder(&protocol, 200).seed(42).build()?.run_async().await?;

    println!("{protocol} on {} actors: {}", outcome.n(), outcome.verdict());
    println!("running time {} steps, parallel time {:.1}", outcome.running_time(), outcome.parallel_time());
    for (degree, nodes) in outcome.graph().degrees() {
        println!("{nodes} nodes have degree {degree}");
    }
    println!("target: {}", outcome.witness().unwrap_or("holds"));
    Ok(())
}
