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
    let (text, sign) = match answer_to(&String::from_utf8_lossy(&BUFFER.take()), seed) {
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
        return Playground::check_node(question, &mut Student);
    }
    Playground::new(&Definition::builtin("2-slot")?).seed(seed.into()).answer(route, question)
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// As `answer`, the other way round: the student's code replaces the buffer's line with its reply.
    safe fn student(length: usize) -> isize;
}

struct Student;

impl Program for Student {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        BUFFER.set(line.into());
        let has_replied = student(line.len()) >= 0;
        let text = String::from_utf8_lossy(&BUFFER.take()).into_owned();
        if has_replied { Ok(text) } else { Err(Breakdown::new(text)) }
    }
}
