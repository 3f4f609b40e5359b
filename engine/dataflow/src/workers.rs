//! Starts, steps and stops the workers of this process. The calling thread is the first.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use timely::communication::{Allocator, AllocatorBuilder};
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};
use unitlint_facts::Id;

use crate::alarm::{Alarm, Failure};
use crate::cluster::Network;
use crate::{Cluster, Error};

/// Workers exchange pairwise, so their cost is quadratic.
const MAX_WORKERS: usize = 256;

/// The fields drop in this order: the network's threads end only after every worker has.
pub(crate) struct Workers {
    pub first: Worker,
    threads: Vec<JoinHandle<()>>,
    stop: Arc<AtomicBool>,
    alarm: Arc<Alarm>,
    network: Option<Network>,
}

impl Workers {
    /// Runs `build` on each worker but the first. Peers must have the same `settings`.
    pub fn start(
        count: usize,
        cluster: Option<&Cluster>,
        settings: &[(&str, Id)],
        build: impl Fn(&mut Worker) + Clone + Send + 'static,
    ) -> Result<Workers, Error> {
        if !(1..=MAX_WORKERS).contains(&count) {
            let message = format!("the number of workers must be from 1 to {MAX_WORKERS}");
            return Err(Error::Workers(message));
        }
        let alarm = Arc::new(Alarm::for_this_thread());
        let (mut allocators, network) = match cluster {
            Some(cluster) => Network::join(cluster, count, settings, &alarm)
                .map(|(allocators, network)| (allocators, Some(network))),
            None if count == 1 => local(CommunicationConfig::Thread),
            None => local(CommunicationConfig::Process(count)),
        }
        .map_err(Error::Workers)?;
        let stop = Arc::new(AtomicBool::new(false));
        let spawn = |allocator| {
            let (build, stop, alarm) = (build.clone(), stop.clone(), alarm.clone());
            let work = move || {
                let mut worker = new_worker(allocator);
                let run = || {
                    build(&mut worker);
                    while !stop.load(Ordering::Acquire) && worker.step_or_park(None) {}
                };
                if let Err(payload) = catch_unwind(AssertUnwindSafe(run)) {
                    alarm.raise(Failure::Panic(payload));
                }
            };
            thread::Builder::new().name("dataflow".to_owned()).spawn(work)
        };
        let threads = allocators.drain(1..).map(spawn).collect::<Result<_, _>>();
        let threads = threads.map_err(|e| Error::Workers(format!("cannot start a worker: {e}")))?;
        Ok(Workers { first: new_worker(allocators.remove(0)), threads, stop, alarm, network })
    }

    pub fn step_while(&mut self, busy: impl Fn(&Worker) -> bool) -> Result<(), Error> {
        while busy(&self.first) {
            self.alarm.check()?;
            self.first.step_or_park(None);
        }
        Ok(())
    }

    /// Runs a dataflow whose inputs are closed to its end, and takes leave of the peers.
    pub fn finish(mut self) -> Result<(), Error> {
        self.step_while(Worker::has_dataflows)?;
        // The other workers may still wait for a peer, which may yet be lost.
        while !self.threads.iter().all(JoinHandle::is_finished) {
            self.alarm.check()?;
            thread::park_timeout(std::time::Duration::from_millis(1));
        }
        if let Some(network) = &mut self.network {
            network.is_finished = true;
        }
        Ok(())
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        if let Some(network) = self.network.as_ref().filter(|it| !it.is_finished) {
            network.sever();
        }
        self.stop.store(true, Ordering::Release);
        for handle in self.threads.drain(..) {
            handle.thread().unpark();
            // A panic has been through the alarm.
            let _ = handle.join();
        }
    }
}

fn local(config: CommunicationConfig) -> Result<(Vec<AllocatorBuilder>, Option<Network>), String> {
    config.try_build().map(|(allocators, _)| (allocators, None))
}

fn new_worker(allocator: AllocatorBuilder) -> Worker {
    let allocator = match allocator {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
        AllocatorBuilder::Process(builder) => Allocator::Process(builder.build()),
        AllocatorBuilder::Tcp(builder) => Allocator::Tcp(builder.build()),
    };
    Worker::new(WorkerConfig::default(), allocator, Some(std::time::Instant::now()))
}
