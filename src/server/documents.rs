//! The editor's open buffers, and how its addresses map to the project's file names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use gen_lsp_types::{self as lsp, TextDocumentContentChangeEvent as Change, Uri};
use unitlint_facts::{Location, Source};

use super::positions::Encoding;
use crate::disk::WorkingFolder;

pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: i32,
    pub source: Arc<Source>,
}

pub struct Documents {
    pub encoding: Encoding,
    /// The working folder as the editor spells it, which may be through a link.
    root: PathBuf,
    working: WorkingFolder,
    open: BTreeMap<Arc<str>, Document>,
}

/// `None` for an address that is no file's.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    super::uri::to_path(uri.as_ref())
}

impl Documents {
    pub fn new(root: &Path, encoding: Encoding) -> Result<Documents> {
        let (working, root) = (WorkingFolder::new(root)?, std::path::absolute(root)?);
        Ok(Documents { encoding, root, working, open: BTreeMap::new() })
    }

    /// Where the file is listed in its real folder.
    pub fn entry(&self, uri: &Uri) -> Option<PathBuf> {
        Some(self.working.entry(&path_of(uri)?))
    }

    pub fn named(&self, name: &str) -> Option<&Document> {
        self.open.get(name)
    }

    pub fn at(&self, uri: &Uri) -> Option<&Document> {
        self.open.values().find(|document| document.uri == *uri)
    }

    pub fn open(&mut self, item: lsp::TextDocumentItem) -> Option<&Document> {
        let real = self.working.real(self.entry(&item.uri)?);
        let name: Arc<str> = self.working.name(&real).into();
        let source = Source::new(name.clone(), item.text);
        self.open.insert(name.clone(), Document { uri: item.uri, version: item.version, source });
        self.open.get(&name)
    }

    pub fn change(&mut self, changes: lsp::DidChangeTextDocumentParams) -> Option<&Document> {
        let uri = &changes.text_document.text_document_identifier.uri;
        let document = self.open.values_mut().find(|document| document.uri == *uri)?;
        document.version = changes.text_document.version;
        for change in changes.content_changes {
            let old = &document.source;
            let text = match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let range = self.encoding.offsets(old, part.range);
                    [old.slice(0..range.start), &part.text, old.slice(range.end..u32::MAX)].concat()
                }
            };
            document.source = Source::new(old.path.clone(), text);
        }
        Some(document)
    }

    pub fn close(&mut self, uri: &Uri) -> Option<Document> {
        let name = self.at(uri)?.source.path.clone();
        self.open.remove(&name)
    }

    pub fn uri(&self, name: &str) -> Option<Uri> {
        if let Some(document) = self.open.get(name) {
            return Some(document.uri.clone());
        }
        let is_outside = name.starts_with("../");
        let path = if is_outside { self.working.absolute(name) } else { self.root.join(name) };
        Some(super::uri::from_path(&path)?.as_str().into())
    }

    /// A cell stands at the start of its workbook.
    pub fn locate(&self, location: &Location) -> Option<lsp::Location> {
        let is_text = location.source.cell.is_none();
        let range = if is_text { self.encoding.range(location) } else { lsp::Range::default() };
        Some(lsp::Location { uri: self.uri(&location.source.path)?, range })
    }
}
