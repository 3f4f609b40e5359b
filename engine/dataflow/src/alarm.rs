//! Carries a failure from a worker or a network thread to the calling thread.

use std::any::Any;
use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Thread};

use crate::Error;

/// Wakes the calling thread with the first failure of any other.
pub(crate) struct Alarm {
    failure: Mutex<Option<Failure>>,
    caller: Thread,
}

pub(crate) enum Failure {
    Panic(Box<dyn Any + Send>),
    Network(String),
}

impl Alarm {
    pub fn for_this_thread() -> Alarm {
        Alarm { failure: Mutex::new(None), caller: thread::current() }
    }

    pub fn raise(&self, failure: Failure) {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(failure);
        self.caller.unpark();
    }

    pub fn check(&self) -> Result<(), Error> {
        let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
        match failure {
            None => Ok(()),
            Some(Failure::Network(message)) => Err(Error::Workers(message)),
            Some(Failure::Panic(payload)) => resume_unwind(payload),
        }
    }
}
