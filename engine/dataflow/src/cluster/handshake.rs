//! Opens one socket to each peer. A process dials those before it and accepts those after it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::thread::sleep;
use std::time::{Duration, Instant};

use unitlint_facts::Id;

use crate::Cluster;

const MAGIC: [u8; 8] = *b"unitlint";
const RETRY: Duration = Duration::from_millis(10);

/// Has a socket for each process but this one.
pub(super) fn connect(cluster: &Cluster, settings: Id) -> Result<Vec<Option<TcpStream>>, String> {
    let (own, count) = (cluster.process, cluster.hosts.len());
    if own >= count {
        return Err(format!("there is no process {own}: the hosts are {count}, counted from 0"));
    }
    let addresses =
        cluster.hosts.iter().map(|host| resolve(host)).collect::<Result<Vec<_>, _>>()?;
    let meeting = Meeting {
        cluster,
        settings: Id::of(&(settings, count, env!("CARGO_PKG_VERSION"))),
        deadline: Instant::now() + cluster.patience,
    };
    let listener = (own + 1 < count).then(|| listen(&addresses[own])).transpose();
    let listener = listener.map_err(|e| format!("cannot listen on {}: {e}", cluster.hosts[own]))?;
    let mut sockets: Vec<_> = (0..count).map(|_| None).collect();
    for peer in 0..own {
        sockets[peer] = Some(meeting.dial(peer, &addresses[peer])?);
    }
    while let Some(listener) = &listener
        && let Some(missing) = (own + 1..count).find(|&peer| sockets[peer].is_none())
    {
        let (peer, socket) = meeting.accept(listener, missing)?;
        match sockets.get_mut(peer) {
            Some(free @ None) if peer != own => *free = Some(socket),
            _ => return Err(format!("a second process says that it is process {peer}")),
        }
    }
    Ok(sockets)
}

fn resolve(host: &str) -> Result<Vec<SocketAddr>, String> {
    let addresses = host.to_socket_addrs().map(Iterator::collect);
    addresses.map_err(|error| format!("`{host}` is no usable `host:port`: {error}"))
}

fn listen(addresses: &[SocketAddr]) -> io::Result<TcpListener> {
    let listener = TcpListener::bind(addresses)?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

struct Meeting<'a> {
    cluster: &'a Cluster,
    /// A hash of all that the processes must agree on.
    settings: Id,
    deadline: Instant,
}

impl Meeting<'_> {
    fn dial(&self, peer: usize, addresses: &[SocketAddr]) -> Result<TcpStream, String> {
        let name = self.cluster.peer(peer);
        let socket = self.retry(|| {
            let share = self.time_left() / addresses.len().max(1) as u32;
            let mut attempts = addresses.iter().map(|to| TcpStream::connect_timeout(to, share));
            let first = attempts.next().unwrap_or_else(|| Err(ErrorKind::NotFound.into()));
            first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
        });
        let patience = self.cluster.patience;
        let socket = socket.map_err(|e| format!("cannot reach {name} within {patience:?}: {e}"))?;
        match self.greet(&socket, &format!("the program at {}", self.cluster.hosts[peer]))? {
            found if found == peer => Ok(socket),
            found => Err(format!("expected {name}, but found process {found} there")),
        }
    }

    fn accept(&self, listener: &TcpListener, missing: usize) -> Result<(usize, TcpStream), String> {
        let (socket, from) = self.retry(|| listener.accept()).map_err(|_| {
            let (name, patience) = (self.cluster.peer(missing), self.cluster.patience);
            format!("{name} did not connect within {patience:?}")
        })?;
        Ok((self.greet(&socket, &format!("the program that connected from {from}"))?, socket))
    }

    /// Returns the process that the other side says it is.
    fn greet(&self, mut socket: &TcpStream, other: &str) -> Result<usize, String> {
        let process = self.cluster.process as u64;
        let ours = [MAGIC, self.settings.0.to_be_bytes(), process.to_be_bytes()];
        let mut theirs = [[0; 8]; 3];
        let mut exchange = || {
            socket.set_nonblocking(false)?;
            socket.write_all(ours.as_flattened())?;
            // Byte by byte, so that a slow sender cannot outlast the deadline.
            for (index, byte) in theirs.as_flattened_mut().iter_mut().enumerate() {
                socket.set_read_timeout(Some(self.time_left()))?;
                socket.read_exact(std::slice::from_mut(byte))?;
                if MAGIC.get(index).is_some_and(|expected| expected != byte) {
                    return Err(ErrorKind::InvalidData.into());
                }
            }
            io::Result::Ok(())
        };
        exchange().map_err(|error| match error.kind() {
            ErrorKind::InvalidData => format!("{other} is not unitlint"),
            _ => format!("{other} did not greet as unitlint does: {}", super::link::cause(&error)),
        })?;
        if theirs[1] != ours[1] {
            let what = "version, rules, level, number of workers or number of hosts";
            return Err(format!("{other} differs from this process in its {what}"));
        }
        Ok(u64::from_be_bytes(theirs[2]) as usize)
    }

    fn retry<T>(&self, mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        loop {
            match attempt() {
                Err(_) if Instant::now() < self.deadline => sleep(RETRY),
                result => return result,
            }
        }
    }

    /// Never zero, which sockets reject as a timeout.
    fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now()).max(RETRY)
    }
}
