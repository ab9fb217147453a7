//! Both modes on the same seeds, with the actors' timing upset: `cargo run --example compare_modes`.

use std::process::ExitCode;
use std::time::Duration;

use netknit::{Protocol, Simulation};

fn main() -> netknit::Result<ExitCode> {
    let protocol = Protocol::builtin("global-star", &[])?;
    for seed in 0..5 {
        let builder = Simulation::builder(&protocol, 20).seed(seed).jitter(Duration::from_micros(20));
        let comparison = builder.build()?.compare()?;
        if let Some(difference) = comparison.difference {
            println!("seed {seed}: {difference}");
            return Ok(ExitCode::FAILURE);
        }
        let (actor, sequential) = (comparison.actor, comparison.sequential);
        println!(
            "seed {seed}: running time {} in both modes; actors took {:.1?}, the loop {:.1?}",
            actor.running_time(),
            actor.elapsed(),
            sequential.elapsed()
        );
    }
    Ok(ExitCode::SUCCESS)
}
