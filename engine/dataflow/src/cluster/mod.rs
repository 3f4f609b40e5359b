//! Joins the processes of a cluster, on timely's networking but with sockets of our own.
//! timely's would retry for ever, print to standard output, and panic when a peer is lost.

mod control;
mod handshake;
mod link;
mod manifest;

use std::sync::Arc;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{AllocatorBuilder, Hooks};
use unitlint_facts::Id;

use self::control::Peer;
use self::link::Link;
use self::manifest::Manifest;
use crate::Cluster;
use crate::alarm::Alarm;

pub(crate) struct Network {
    peers: Vec<Arc<Peer>>,
    /// Waits for timely's sending and receiving threads when it drops.
    threads: Option<CommsGuard>,
    /// The dataflow has run to its end, so timely may close the links.
    pub is_finished: bool,
}

impl Network {
    pub fn join(
        cluster: &Cluster,
        workers: usize,
        settings: &[(&str, Id)],
        alarm: &Arc<Alarm>,
    ) -> Result<(Vec<AllocatorBuilder>, Network), String> {
        let sockets = handshake::connect(cluster, &Manifest::new(cluster, workers, settings))?;
        let start = || {
            let mut peers = Vec::new();
            for (process, sockets) in sockets.into_iter().enumerate() {
                let open = |it| Peer::open(it, cluster, process, alarm.clone());
                peers.push(sockets.map(open).transpose()?);
            }
            let links = peers.iter().map(|peer| peer.clone().map(Link)).collect();
            let hooks = Hooks::default();
            let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
            initialize_networking_from_sockets(local, links, cluster.process, workers, hooks)
                .map(|(builders, threads)| (builders, threads, peers))
        };
        let (builders, threads, peers) =
            start().map_err(|error| format!("cannot start networking: {error}"))?;
        let peers = peers.into_iter().flatten().collect();
        let allocators = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        Ok((allocators, Network { peers, threads: Some(threads), is_finished: false }))
    }

    /// Cuts the links, so that the peers give up too.
    pub fn sever(&self) {
        self.peers.iter().for_each(|peer| peer.sever());
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        // timely's thread for a lost peer never ends, and one that a panic has poisoned would
        // panic again when it is joined.
        let has_parted = self.is_finished && self.peers.iter().all(|peer| peer.has_parted());
        if !has_parted || std::thread::panicking() {
            std::mem::forget(self.threads.take());
        }
    }
}

impl Cluster {
    fn peer(&self, process: usize) -> String {
        format!("process {process} at {}", self.hosts[process])
    }
}
