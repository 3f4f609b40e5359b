//! A dataflow of its own, which takes each process's facts to process 0.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;
use unitlint_facts::FileFacts;

use super::parcel::Parcel;
use crate::Error;
use crate::operators::{Time, first_worker};
use crate::workers::Workers;

pub(crate) struct Post {
    outbox: InputHandleVec<Time, Arc<Parcel>>,
    inbox: Rc<RefCell<Vec<Arc<Parcel>>>>,
    probe: ProbeHandle<Time>,
}

impl Post {
    pub fn build(worker: &mut Worker) -> Post {
        let (outbox, inbox, probe) = (InputHandleVec::new(), Rc::default(), ProbeHandle::new());
        let mut post = Post { outbox, inbox, probe };
        let inbox = post.inbox.clone();
        worker.dataflow(|scope| {
            let parcels = post.outbox.to_stream(scope);
            let deliver = move |parcel: Arc<Parcel>| inbox.borrow_mut().push(parcel);
            parcels.exchange(first_worker).map(deliver).probe_with(&post.probe);
        });
        post
    }

    /// Returns the files of all processes on process 0, and none elsewhere.
    pub fn exchange(
        self,
        files: Vec<(Arc<str>, FileFacts)>,
        workers: &mut Workers,
    ) -> Result<Vec<(Arc<str>, FileFacts)>, Error> {
        let Post { mut outbox, inbox, probe } = self;
        outbox.send(Arc::new(Parcel::pack(files)));
        outbox.close();
        workers.step_while(|_| !probe.done())?;
        let open = |parcel| Arc::into_inner(parcel).map(Parcel::unpack).expect("it has one reader");
        Ok(inbox.take().into_iter().flat_map(open).collect())
    }
}
