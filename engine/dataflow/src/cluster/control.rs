//! Tells whether a peer is busy, has finished or is lost, on a socket that timely never sees.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, OnceLock, Weak};
use std::thread;
use std::time::Duration;

use crate::Cluster;
use crate::alarm::{Alarm, Failure};

const HEARTBEAT: u8 = 0;
/// timely has written all that it will.
const FAREWELL: u8 = 1;
const HEARTBEATS_PER_PATIENCE: u32 = 8;

/// The two connections to one process.
pub(super) struct Sockets {
    pub control: TcpStream,
    pub data: TcpStream,
}

pub(super) struct Peer {
    pub data: TcpStream,
    control: TcpStream,
    name: String,
    alarm: Arc<Alarm>,
    /// `true` after its farewell, and `false` once it is lost.
    ending: OnceLock<bool>,
}

impl Peer {
    pub fn open(
        Sockets { control, data }: Sockets,
        cluster: &Cluster,
        process: usize,
        alarm: Arc<Alarm>,
    ) -> io::Result<Arc<Peer>> {
        for (socket, timeout) in [(&control, Some(cluster.patience)), (&data, None)] {
            socket.set_nodelay(true)?;
            socket.set_read_timeout(timeout)?;
            socket.set_write_timeout(timeout)?;
        }
        let (name, ending) = (cluster.peer(process), OnceLock::new());
        let peer = Arc::new(Peer { data, control, name, alarm, ending });
        let (weak, pause) = (Arc::downgrade(&peer), cluster.patience / HEARTBEATS_PER_PATIENCE);
        thread::Builder::new().name("heartbeat".to_owned()).spawn(move || beat(&weak, pause))?;
        let listener = peer.clone();
        thread::Builder::new().name("control".to_owned()).spawn(move || listener.listen())?;
        Ok(peer)
    }

    /// Waits until the peer has said farewell, or is lost.
    pub fn has_parted(&self) -> bool {
        *self.ending.wait()
    }

    pub fn say_farewell(&self) {
        // A peer that cannot hear it is lost, which `listen` finds out.
        _ = (&self.control).write_all(&[FAREWELL]);
        _ = self.control.shutdown(Shutdown::Write);
    }

    pub fn lose(&self, error: &io::Error) {
        self.alarm.raise(Failure::Network(format!("lost {}: {}", self.name, cause(error))));
        _ = self.ending.set(false);
        self.sever();
    }

    pub fn sever(&self) {
        // These fail only if the link is down already.
        _ = self.control.shutdown(Shutdown::Both);
        _ = self.data.shutdown(Shutdown::Both);
    }

    fn listen(&self) {
        let mut signal = [HEARTBEAT];
        while signal != [FAREWELL] {
            if let Err(error) = (&self.control).read_exact(&mut signal) {
                return self.lose(&error);
            }
        }
        _ = self.ending.set(true);
    }
}

fn beat(peer: &Weak<Peer>, pause: Duration) {
    while peer.upgrade().is_some_and(|peer| (&peer.control).write_all(&[HEARTBEAT]).is_ok()) {
        thread::sleep(pause);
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
