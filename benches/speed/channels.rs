//! The messages of actor mode over bare tokio channels, with no δ, edges or observer logic: what the
//! same traffic costs when it is written in the obvious way.

use std::sync::Arc;

use tokio::sync::mpsc::unbounded_channel;

use crate::reference::pair;

enum Letter {
    Introduce { step: u64, v: usize },
    Offer { step: u64, u: usize },
    Answer { step: u64 },
}

const IN_FLIGHT: u64 = 256;

#[tokio::main]
pub async fn run(n: usize, steps: u64) {
    let (mailboxes, inboxes): (Vec<_>, Vec<_>) = (0..n).map(|_| unbounded_channel()).unzip();
    let ((to_observer, mut reports), (to_scheduler, mut seen)) = (unbounded_channel(), unbounded_channel());
    let mailboxes = Arc::new(mailboxes);
    for (me, mut inbox) in inboxes.into_iter().enumerate() {
        let (mailboxes, to_observer) = (Arc::clone(&mailboxes), to_observer.clone());
        tokio::spawn(async move {
            while let Some(letter) = inbox.recv().await {
                match letter {
                    Letter::Introduce { step, v } => {
                        mailboxes[v].send(Letter::Offer { step, u: me }).unwrap()
                    }
                    Letter::Offer { step, u } => mailboxes[u].send(Letter::Answer { step }).unwrap(),
                    Letter::Answer { step } => to_observer.send(step).unwrap(),
                }
            }
        });
    }
    tokio::spawn(async move {
        let (mut arrived, mut through) = ([0; IN_FLIGHT as usize], 0);
        while let Some(step) = reports.recv().await {
            arrived[(step % IN_FLIGHT) as usize] = step;
            while arrived[((through + 1) % IN_FLIGHT) as usize] == through + 1 {
                through += 1;
            }
            if through >= step {
                to_scheduler.send(through).unwrap();
            }
        }
    });
    let scheduler = tokio::spawn(async move {
        let (mut busy_until, mut through) = (vec![0; n], 0);
        for step in 1..=steps {
            let (u, v) = pair(1, n as u64, step);
            while through < busy_until[u].max(busy_until[v]).max(step.saturating_sub(IN_FLIGHT)) {
                through = seen.recv().await.unwrap();
            }
            (busy_until[u], busy_until[v]) = (step, step);
            mailboxes[u].send(Letter::Introduce { step, v }).unwrap();
        }
        while through < steps {
            through = seen.recv().await.unwrap();
        }
    });
    scheduler.await.unwrap();
}
