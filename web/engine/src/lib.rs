//! The playground's Rust as WebAssembly. Only numbers can cross to JavaScript, so text goes through one buffer:
//! `worker.js` asks for room, writes a route and a question there, calls `answer`, and reads the buffer again.

use std::cell::RefCell;

use netknit::lab::{Breakdown, Program};
use netknit::playground::Playground;
use netknit::{Definition, Result};

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer so many bytes long, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the buffer's route, line end and question with the answer. Returns its length, negated for an error.
#[unsafe(no_mangle)]
pub extern "C" fn answer(seed: u32) -> isize {
    let (text, sign) = match answer_to(&take_text(), seed) {
        Ok(answer) => (answer, 1),
        Err(error) => (error.to_string(), -1),
    };
    let length = text.len() as isize;
    BUFFER.set(text.into_bytes());
    sign * length
}

/// The seed is for a page that opens without one, as WebAssembly has no chance of its own.
fn answer_to(request: &str, seed: u32) -> Result<String> {
    let (route, question) = request.split_once('\n').unwrap_or((request, ""));
    if route == "lab" {
        return Playground::try_node(question, &mut Student);
    }
    Playground::new(&Definition::builtin("2-slot")?).seed(seed.into()).answer(route, question)
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// As `answer`, the other way round: the student's code replaces the buffer's line with its reply.
    safe fn student(length: usize) -> isize;
    /// Whether it was stopped for taking too long over that line.
    safe fn was_late() -> bool;
    /// Replaces the buffer with what it printed meanwhile.
    safe fn printed();
    safe fn start_afresh();
}

fn take_text() -> String {
    String::from_utf8_lossy(&BUFFER.take()).into_owned()
}

struct Student;

impl Program for Student {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        BUFFER.set(line.into());
        match student(line.len()) {
            0.. => Ok(take_text()),
            _ if was_late() => Err(Breakdown::slow(take_text())),
            _ => Err(Breakdown::new(take_text())),
        }
    }

    fn printed(&mut self) -> Vec<String> {
        printed();
        take_text().lines().filter(|line| !line.trim().is_empty()).map(String::from).collect()
    }

    fn start_afresh(&mut self) {
        start_afresh();
    }
}
