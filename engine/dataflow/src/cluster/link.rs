//! Carries timely's bytes as they are. timely panics when a socket fails, so a failure goes to the
//! alarm instead.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::control::Peer;

pub(super) struct Link(pub Arc<Peer>);

impl Read for Link {
    /// Never returns if the peer is lost, since timely has no way to be told.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match (&self.0.data).read(buffer) {
                Ok(0) if self.0.has_parted() => return Ok(0),
                Ok(0) => break,
                Ok(count) => return Ok(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => break self.0.lose(&error),
            }
        }
        loop {
            std::thread::park();
        }
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (&self.0.data).write_all(bytes).unwrap_or_else(|error| self.0.lose(&error));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(Link(self.0.clone()))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.0.data.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.0.say_farewell();
        self.0.data.shutdown(how).or(Ok(()))
    }
}
