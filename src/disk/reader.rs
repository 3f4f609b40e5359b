//! The view of the disk that records what was asked.

use std::sync::{Arc, Mutex, PoisonError};

use unitlint_facts::{Files, Id, ReadError, Source};

use super::store::Answer;
use super::{Question, Store, Tree};

/// Each link takes two aliases, and Linux gives up after 40 links.
const MAX_ALIASES: usize = 80;

/// One job's view of the disk.
pub struct Reader<'a> {
    store: &'a Store,
    tree: &'a Tree,
    asked: Mutex<Vec<Question>>,
    /// Whose questions these are, if they are not the job's alone.
    topic: Option<Question>,
}

impl<'a> Reader<'a> {
    pub fn new(store: &'a Store, tree: &'a Tree) -> Self {
        Reader { store, tree, asked: Mutex::default(), topic: None }
    }

    /// Everything that the job's result may depend on, sorted.
    pub fn into_questions(mut self) -> Box<[Question]> {
        let mut asked = self.take_questions();
        asked.sort_unstable();
        asked.dedup();
        asked.into()
    }

    fn take_questions(&mut self) -> Vec<Question> {
        std::mem::take(self.asked.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    fn record(&self, question: Question) {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).push(question);
    }

    /// Follows aliases until `read` succeeds.
    fn resolve<T>(
        &self,
        path: &str,
        read: impl Fn(&str) -> Result<T, Answer>,
    ) -> Result<T, ReadError> {
        let mut alias = None;
        for _ in 0..MAX_ALIASES {
            let path = alias.as_deref().unwrap_or(path);
            self.record(Question::source(path));
            match read(path) {
                Ok(contents) => return Ok(contents),
                Err(Answer::Alias(name)) => alias = Some(name),
                Err(Answer::Failure(error)) => return Err(error),
                Err(Answer::Text(_) | Answer::Bytes(_)) => unreachable!("contents are no failure"),
            }
        }
        Err(ReadError::Unreadable("too many levels of symbolic links".into()))
    }
}

impl Files for Reader<'_> {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        self.resolve(path, |path| match self.store.text(path) {
            Answer::Text(source) => Ok(source),
            other => Err(other),
        })
    }

    fn bytes(&self, path: &str) -> Result<Vec<u8>, ReadError> {
        self.resolve(path, |path| self.store.bytes(path))
    }

    fn named(&self, file_name: &str) -> Arc<[Arc<str>]> {
        self.record(Question::named(file_name));
        self.tree.named(file_name)
    }

    fn shared(&self, topic: Id) -> Option<Box<dyn Files + '_>> {
        // A topic holds no other topics.
        self.topic.is_none().then_some(())?;
        let mut reader = Box::new(Reader::new(self.store, self.tree));
        reader.topic = Some(Question::topic(topic));
        self.record(Question::topic(topic));
        Some(reader)
    }

    fn version(&self) -> u64 {
        self.store.refreshes
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        if let Some(topic) = self.topic {
            self.store.topics.add(topic, self.take_questions());
        }
    }
}
