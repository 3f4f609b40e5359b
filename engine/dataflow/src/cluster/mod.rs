//! Joins the processes of a cluster, on timely's networking but with sockets of our own.
//! timely's would retry for ever, print to standard output, and panic when a peer is lost.

mod handshake;
mod link;
mod parcel;
mod post;

use std::net::{Shutdown, TcpStream};
use std::sync::Arc;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{AllocatorBuilder, Hooks};
use unitlint_facts::Id;

use self::link::Link;
pub(crate) use self::post::Post;
use crate::Cluster;
use crate::workers::Alarm;

pub(crate) struct Network {
    sockets: Vec<TcpStream>,
    /// Waits for timely's sending and receiving threads when it drops.
    threads: Option<CommsGuard>,
}

impl Network {
    pub fn join(
        cluster: &Cluster,
        workers: usize,
        fingerprint: Id,
        alarm: &Arc<Alarm>,
    ) -> Result<(Vec<AllocatorBuilder>, Network), String> {
        let sockets = handshake::connect(cluster, Id::of(&(fingerprint, workers)))?;
        let start = || {
            let mut links = Vec::new();
            for (peer, socket) in sockets.iter().enumerate() {
                let open = |socket| Link::open(socket, cluster, peer, alarm.clone());
                links.push(socket.as_ref().map(open).transpose()?);
            }
            let hooks = Hooks::default();
            let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
            initialize_networking_from_sockets(local, links, cluster.process, workers, hooks)
        };
        let (builders, threads) = start().map_err(|e| format!("cannot start networking: {e}"))?;
        let sockets = sockets.into_iter().flatten().collect();
        let allocators = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        Ok((allocators, Network { sockets, threads: Some(threads) }))
    }

    /// Lets timely close the links, which tells the peers that all went well.
    pub fn part_cleanly(&mut self) {
        self.sockets.clear();
    }

    /// Cuts the links that are left, so that the peers give up too.
    pub fn sever(&mut self) {
        for socket in self.sockets.drain(..) {
            // It fails only if the link is down already.
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        // A worker that unwinds poisons timely's threads, and joining them would panic again.
        if std::thread::panicking() {
            std::mem::forget(self.threads.take());
        }
    }
}

impl Cluster {
    fn peer(&self, process: usize) -> String {
        format!("process {process} at {}", self.hosts[process])
    }
}
