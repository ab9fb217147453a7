//! The nodes' mailbox under loom, which tries the interleavings and reorderings that the memory model
//! allows. A lost wake-up shows as a deadlock, and a race on a cell as a panic.

#[path = "../src/simulation/engine/actor/tuned/mailbox.rs"]
mod mailbox;

/// What `mailbox.rs` is built from here, in place of the standard library's parts.
mod sync {
    pub use loom::cell::UnsafeCell;
    pub use loom::sync::atomic::{AtomicU8, AtomicU32};
}

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use loom::sync::{Condvar, Mutex};
use loom::thread;

use crate::mailbox::Mailbox;

/// A task as a runtime keeps it: one waker for all its life, and asleep until that is used.
#[derive(Default)]
struct Task {
    is_woken: Mutex<bool>,
    signal: Condvar,
}

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        *self.is_woken.lock().unwrap() = true;
        self.signal.notify_one();
    }
}

fn run<T>(work: impl Future<Output = T>) -> T {
    let task = Arc::new(Task::default());
    let waker = Waker::from(Arc::clone(&task));
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(&waker)) {
            return result;
        }
        let mut is_woken = task.is_woken.lock().unwrap();
        while !*is_woken {
            is_woken = task.signal.wait(is_woken).unwrap();
        }
        *is_woken = false;
    }
}

/// With three threads there are too many interleavings for all. These are the ones in which a thread
/// is stopped against its will at most twice.
fn with_few_preemptions(test: fn()) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(2);
    model.check(test);
}

#[test]
fn a_letter_or_a_closing_reaches_a_node_that_is_just_starting_in_every_interleaving() {
    for letter in [Some(7), None] {
        loom::model(move || {
            let mailbox = Arc::new(Mailbox::new());
            let for_sender = Arc::clone(&mailbox);
            let sender = thread::spawn(move || match letter {
                Some(letter) => for_sender.put(letter),
                None => for_sender.close(),
            });
            assert_eq!(run(mailbox.reader().next()), letter);
            sender.join().unwrap();
        });
    }
}

#[test]
fn two_nodes_that_are_just_starting_complete_a_handshake() {
    with_few_preemptions(|| {
        let mailboxes = Arc::new([Mailbox::new(), Mailbox::new()]);
        let (for_u, for_v) = (Arc::clone(&mailboxes), Arc::clone(&mailboxes));
        let u = thread::spawn(move || {
            let mut letters = for_u[0].reader();
            run(async {
                assert_eq!(letters.next().await, Some("introduce"));
                for_u[1].put("offer");
                assert_eq!(letters.next().await, Some("answer"));
            });
        });
        let v = thread::spawn(move || {
            assert_eq!(run(for_v[1].reader().next()), Some("offer"));
            for_v[0].put("answer");
        });
        mailboxes[0].put("introduce");
        u.join().unwrap();
        v.join().unwrap();
        assert_eq!(mailboxes[0].count(), 2);
        assert!(mailboxes[0].task_address().is_some());
    });
}

#[test]
fn closing_ends_the_wait_while_a_letter_is_being_put() {
    with_few_preemptions(|| {
        let mailbox = Arc::new(Mailbox::new());
        let (for_sender, for_closer) = (Arc::clone(&mailbox), Arc::clone(&mailbox));
        let sender = thread::spawn(move || for_sender.put(7));
        let closer = thread::spawn(move || for_closer.close());
        let mut letters = mailbox.reader();
        run(async {
            while let Some(letter) = letters.next().await {
                assert_eq!(letter, 7);
            }
        });
        sender.join().unwrap();
        closer.join().unwrap();
    });
}
