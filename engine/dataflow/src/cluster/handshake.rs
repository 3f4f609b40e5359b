//! Opens two sockets to each peer. A process dials those before it and accepts those after it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::control::{Sockets, cause};
use super::manifest::Manifest;
use crate::Cluster;

const MAGIC: [u8; 8] = *b"unitlint";
/// Raised whenever what follows the greeting changes.
const PROTOCOL: u64 = 2;
const LONGEST_MANIFEST: u64 = 1 << 28;
const RETRY: Duration = Duration::from_millis(10);

/// Has sockets for each process but this one.
pub(super) fn connect(
    cluster: &Cluster,
    manifest: &Manifest,
) -> Result<Vec<Option<Sockets>>, String> {
    let (own, count) = (cluster.process, cluster.hosts.len());
    if own >= count {
        return Err(format!("there is no process {own}: the hosts are {count}, counted from 0"));
    }
    let addresses =
        cluster.hosts.iter().map(|host| resolve(host)).collect::<Result<Vec<_>, _>>()?;
    let deadline = Instant::now() + cluster.patience;
    let mut handshake = Handshake { cluster, manifest, deadline, refusal: None };
    let sockets = handshake.connect(&addresses);
    handshake.refusal.map_or(sockets, Err)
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

struct Handshake<'a> {
    cluster: &'a Cluster,
    manifest: &'a Manifest,
    deadline: Instant,
    /// How the first peer differed. The others are still met, so that none waits in vain.
    refusal: Option<String>,
}

impl Handshake<'_> {
    fn connect(&mut self, addresses: &[Vec<SocketAddr>]) -> Result<Vec<Option<Sockets>>, String> {
        let (own, hosts) = (self.cluster.process, &self.cluster.hosts);
        let listener = (own + 1 < hosts.len()).then(|| listen(&addresses[own])).transpose();
        let listener = listener.map_err(|e| format!("cannot listen on {}: {e}", hosts[own]))?;
        let mut sockets: Vec<Option<Sockets>> = hosts.iter().map(|_| None).collect();
        for peer in 0..own {
            let control = self.dial(peer, &addresses[peer])?;
            self.compare(&control, peer)?;
            sockets[peer] = Some(Sockets { control, data: self.dial(peer, &addresses[peer])? });
        }
        // A peer's first connection is for control, and its second for timely.
        let mut controls: Vec<Option<TcpStream>> = hosts.iter().map(|_| None).collect();
        while let Some(listener) = &listener
            && let Some(missing) = (own + 1..hosts.len()).find(|&peer| sockets[peer].is_none())
        {
            let (peer, socket) = self.accept(listener, missing)?;
            if peer == own || sockets.get(peer).is_none_or(Option::is_some) {
                return Err(format!("a second process says that it is process {peer}"));
            } else if let Some(control) = controls[peer].take() {
                sockets[peer] = Some(Sockets { control, data: socket });
            } else {
                self.compare(&socket, peer)?;
                controls[peer] = Some(socket);
            }
        }
        Ok(sockets)
    }

    /// Swaps manifests. One side sends first, since neither socket may have room for a whole one.
    fn compare(&mut self, mut socket: &TcpStream, peer: usize) -> Result<(), String> {
        let (name, ours) = (self.cluster.peer(peer), self.manifest.encode());
        let message = [&(ours.len() as u64).to_be_bytes(), ours.as_bytes()].concat();
        let sends_first = self.cluster.process > peer;
        let mut exchange = || {
            socket.set_write_timeout(Some(self.time_left()))?;
            socket.write_all(if sends_first { &message } else { &[] })?;
            let (mut length, mut theirs) = ([0; 8], String::new());
            socket.read_exact(&mut length)?;
            let length = u64::from_be_bytes(length);
            if socket.take(length.min(LONGEST_MANIFEST)).read_to_string(&mut theirs)? as u64
                != length
            {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            socket.write_all(if sends_first { &[] } else { &message })?;
            Manifest::decode(&theirs).ok_or(io::Error::from(ErrorKind::InvalidData))
        };
        let theirs = exchange().map_err(|error| format!("lost {name}: {}", cause(&error)))?;
        if let Some(difference) = self.manifest.difference(&theirs) {
            self.refusal.get_or_insert(format!("{name} differs from this process: {difference}"));
        }
        Ok(())
    }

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
        let ours = [MAGIC, PROTOCOL.to_be_bytes(), process.to_be_bytes()];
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
            _ => format!("{other} did not greet as unitlint does: {}", cause(&error)),
        })?;
        if theirs[1] != ours[1] {
            return Err(format!("{other} differs from this process in its version of unitlint"));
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
