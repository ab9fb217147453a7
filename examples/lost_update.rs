//! Why a step waits until its nodes are free: `cargo run --example lost_update`.
//!
//! The leader of 2-slot may take two children. Here it is introduced to three free nodes at once.

use netknit::{NodeId, Protocol, Safeguard, Simulation, Stepper};

fn main() -> netknit::Result<()> {
    let protocol = Protocol::builtin("2-slot", &[])?;
    for waits in [true, false] {
        let mut run = Stepper::new(&Simulation::builder(&protocol, 4).seed(1).build()?)?;
        run.set_safeguard(Safeguard::Waiting, waits);
        for partner in 1..=3 {
            run.introduce(NodeId(0), NodeId(partner))?;
        }

        // Oldest first. Without waiting, node 0 so offers `L_0` three times before any Answer comes.
        while let Some(message) = run.messages().first() {
            run.deliver(message.id)?;
        }

        println!(
            "waiting = {waits}: the leader is in {} with {} children",
            run.states()[0],
            run.edges().len()
        );
        if let Some(cause) = run.divergence().and_then(|difference| difference.cause) {
            println!("because {cause}");
        }
    }
    Ok(())
}
