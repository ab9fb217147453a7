//! A lost Answer leaves half a step, and a timeout mends it: `cargo run --example lost_answer`.

use netknit::{NodeId, Protocol, Simulation, Stepper};

fn main() -> netknit::Result<()> {
    let protocol = Protocol::builtin("2-slot", &[])?;
    let mut run = Stepper::new(&Simulation::builder(&protocol, 2).seed(1).build()?)?;

    // The Introduce and the Offer arrive. Node 1 applies δ, and answers.
    run.introduce(NodeId(0), NodeId(1))?;
    deliver_next(&mut run)?;
    deliver_next(&mut run)?;

    let answer = run.messages().remove(0);
    println!("{answer} is lost");
    run.lose(answer.id)?;
    println!("half a step: states {:?} with {} edge", run.states(), run.edges().len());

    // Node 1's link has had no acknowledgement, so its timer is still running.
    let timer = run.timers().remove(0);
    println!("{timer} is sent again");
    run.time_out(timer.id)?;
    while !run.messages().is_empty() {
        deliver_next(&mut run)?;
    }
    println!("a whole step: states {:?} with {} edge", run.states(), run.edges().len());
    println!("the actors agree with the model: {}", run.divergence().is_none());
    Ok(())
}

fn deliver_next(run: &mut Stepper) -> netknit::Result<()> {
    let message = run.messages().remove(0);
    println!("{message}");
    run.deliver(message.id)
}
