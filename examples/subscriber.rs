//! A tracing subscriber of your own, which counts who logs what: `cargo run --example subscriber`.
//!
//! Each message is an event of the part that sends it. `RUST_LOG` only prints these same events.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use netknit::{Protocol, Simulation};
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;

#[derive(Clone, Default)]
struct Tally(Arc<Mutex<BTreeMap<&'static str, u64>>>);

impl<S: Subscriber> Layer<S> for Tally {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *counts.entry(event.metadata().target()).or_default() += 1;
    }
}

fn main() -> netknit::Result<()> {
    let tally = Tally::default();
    tracing_subscriber::registry().with(tally.clone()).init();

    let protocol = Protocol::builtin("2-slot", &[])?;
    let outcome = Simulation::builder(&protocol, 8).seed(1).in_flight(1).build()?.run()?;

    // The nodes send an Offer, an Answer and a Report for each step.
    println!("{} steps", outcome.steps());
    for (part, events) in tally.0.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        println!("{part}: {events} events");
    }
    Ok(())
}
