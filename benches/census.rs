//! `cargo bench --bench census`: a census under `batch`, beside the plain run, at n = 10⁹.

use std::time::Instant;

use netknit::experiments::Census;
use netknit::{Protocol, Result, Scheduler, Simulation};

const SEEDS: usize = 5;

fn main() -> Result<()> {
    // `cargo test --all-targets` starts this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let protocol = Protocol::parse("majority", include_str!("versus/majority.net"))?;
    let (mut plain, mut counted, mut points) = (Vec::new(), Vec::new(), 0);
    for seed in 1..=SEEDS as u64 {
        let simulation =
            Simulation::builder(&protocol, 1_000_000_000).seed(seed).scheduler(Scheduler::Batch).build()?;
        plain.push(simulation.run()?.elapsed().as_secs_f64());
        let started = Instant::now();
        points = Census::take(&simulation, 1)?.steps().len();
        counted.push(started.elapsed().as_secs_f64());
    }
    let [plain, counted] = [plain, counted].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[SEEDS / 2]
    });
    println!(
        "the run {plain:.2} s, a census of {points} points {counted:.2} s, ratio {:.2}",
        counted / plain
    );
    Ok(())
}
