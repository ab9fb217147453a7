//! A pipe to a child, on which we can stop waiting.
//!
//! A read from a pipe ends when every process that holds its other end has gone. One that has slipped out of
//! its family may hold it for hours. So each read or write waits for either of two things.

use std::io::{self, PipeReader, Read, Write};
use std::os::fd::AsFd;

use rustix::event::{PollFd, PollFlags, poll};

pub struct Pipe<T> {
    pub end: T,
    /// Nothing is ever written to this. It becomes readable when its other end is closed.
    pub family_has_ended: PipeReader,
}

impl<T: AsFd> Pipe<T> {
    /// Returns false if the family ends first.
    fn wait_until(&self, ready: PollFlags) -> io::Result<bool> {
        let mut either = [PollFd::new(&self.end, ready), PollFd::new(&self.family_has_ended, PollFlags::IN)];
        poll(&mut either, None)?;
        Ok(either[1].revents().is_empty())
    }
}

impl<T: AsFd + Read> Read for Pipe<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.wait_until(PollFlags::IN)? { self.end.read(buffer) } else { Ok(0) }
    }
}

impl<T: AsFd + Write> Write for Pipe<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.wait_until(PollFlags::OUT)? {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        // A pipe that is ready has room for so many. Writing more could block.
        self.end.write(&bytes[..bytes.len().min(libc::PIPE_BUF)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end.flush()
    }
}
