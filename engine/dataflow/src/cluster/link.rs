//! A socket that never fails as far as timely can tell: a failure goes to the alarm instead.

use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use crate::Cluster;
use crate::workers::{Alarm, Failure};

/// timely's header is six big-endian words, of which the fifth is the length of the message.
type Header = [[u8; 8]; 6];
const LENGTH: usize = 4;
/// How timely ends a stream.
const GOODBYE: Header = [[0; 8]; 6];
/// Sent between messages, so that a busy peer can be told from a dead one.
const HEARTBEAT: Header = [[0xff; 8]; 6];
const HEARTBEATS_PER_PATIENCE: u32 = 8;

pub(super) struct Link {
    shared: Arc<Shared>,
    /// The whole message that timely is reading. It never sees part of one.
    message: Cursor<Vec<u8>>,
    ended: bool,
}

struct Shared {
    socket: TcpStream,
    writing: Mutex<()>,
    peer: String,
    alarm: Arc<Alarm>,
}

impl Link {
    pub fn open(
        socket: &TcpStream,
        cluster: &Cluster,
        peer: usize,
        alarm: Arc<Alarm>,
    ) -> io::Result<Link> {
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(cluster.patience))?;
        socket.set_write_timeout(Some(cluster.patience))?;
        let (socket, peer) = (socket.try_clone()?, cluster.peer(peer));
        let shared = Arc::new(Shared { socket, writing: Mutex::new(()), peer, alarm });
        let (weak, pause) = (Arc::downgrade(&shared), cluster.patience / HEARTBEATS_PER_PATIENCE);
        thread::Builder::new().name("heartbeat".to_owned()).spawn(move || beat(&weak, pause))?;
        Ok(Link::new(shared))
    }

    fn new(shared: Arc<Shared>) -> Link {
        Link { shared, message: Cursor::default(), ended: false }
    }
}

fn beat(link: &Weak<Shared>, pause: Duration) {
    while link.upgrade().is_some_and(|link| link.send(HEARTBEAT.as_flattened()).is_ok()) {
        thread::sleep(pause);
    }
}

impl Shared {
    fn send(&self, bytes: &[u8]) -> io::Result<()> {
        let _turn = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        (&self.socket).write_all(bytes)
    }

    /// `None` at a clean end.
    fn receive(&self) -> io::Result<Option<Vec<u8>>> {
        let (mut socket, mut header) = (&self.socket, HEARTBEAT);
        while header == HEARTBEAT {
            socket.read_exact(header.as_flattened_mut())?;
        }
        let length = u64::from_be_bytes(header[LENGTH]);
        if length == 0 {
            // Closing with heartbeats unread would reset the link, and lose what we sent last.
            return io::copy(&mut socket, &mut io::sink()).map(|_| None);
        }
        let mut message = header.as_flattened().to_vec();
        if socket.take(length).read_to_end(&mut message)? as u64 == length {
            Ok(Some(message))
        } else {
            Err(ErrorKind::UnexpectedEof.into())
        }
    }

    fn fail(&self, error: &io::Error) {
        self.alarm.raise(Failure::Network(format!("lost {}: {}", self.peer, cause(error))));
    }
}

pub(super) fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => "it stayed silent for too long".to_owned(),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            "it closed the connection".to_owned()
        }
        _ => error.to_string(),
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.ended && self.message.position() == self.message.get_ref().len() as u64 {
            let message = self.shared.receive().inspect_err(|e| self.shared.fail(e)).ok().flatten();
            self.ended = message.is_none();
            self.message = Cursor::new(message.unwrap_or_else(|| GOODBYE.as_flattened().to_vec()));
        }
        self.message.read(buffer)
    }
}

impl Write for Link {
    /// timely writes whole messages, so a heartbeat may fall between any two writes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.ended
            && let Err(error) = self.shared.send(bytes)
        {
            self.shared.fail(&error);
            self.ended = true;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(Link::new(self.shared.clone()))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.shared.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.shared.socket.shutdown(how).or(Ok(()))
    }
}
