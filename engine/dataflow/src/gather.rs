//! A dataflow of its own, which takes each process's facts to process 0.

mod packed;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;
use unitlint_facts::FileFacts;

use self::packed::PackedFacts;
use crate::Error;
use crate::operators::{Time, first_worker};
use crate::workers::Workers;

pub(crate) struct Gather {
    outbox: InputHandleVec<Time, Arc<PackedFacts>>,
    inbox: Rc<RefCell<Vec<Arc<PackedFacts>>>>,
    probe: ProbeHandle<Time>,
}

impl Gather {
    pub fn build(worker: &mut Worker) -> Gather {
        let (outbox, inbox, probe) = (InputHandleVec::new(), Rc::default(), ProbeHandle::new());
        let mut gather = Gather { outbox, inbox, probe };
        let inbox = gather.inbox.clone();
        worker.dataflow(|scope| {
            let sent = gather.outbox.to_stream(scope);
            let deliver = move |packed: Arc<PackedFacts>| inbox.borrow_mut().push(packed);
            sent.exchange(first_worker).map(deliver).probe_with(&gather.probe);
        });
        gather
    }

    /// Returns the files of all processes on process 0, and none elsewhere.
    pub fn exchange(
        self,
        files: Vec<(Arc<str>, FileFacts)>,
        workers: &mut Workers,
    ) -> Result<Vec<(Arc<str>, FileFacts)>, Error> {
        let Gather { mut outbox, inbox, probe } = self;
        outbox.send(Arc::new(PackedFacts::pack(files)));
        outbox.close();
        workers.step_while(|_| !probe.done())?;
        let open =
            |packed| Arc::into_inner(packed).map(PackedFacts::unpack).expect("it has one reader");
        Ok(inbox.take().into_iter().flat_map(open).collect())
    }
}
