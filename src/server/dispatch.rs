//! The server's loop: takes in changes, answers requests, and checks once things are quiet.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use gen_lsp_types::{
    self as lsp, ClientCapabilities, LspNotificationMethod as Notice, LspRequestMethod as Method,
    MarkupKind, MessageType,
};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, from_value};

use super::diagnostics::{self, Published};
use super::inbox::{Inbox, Input};
use super::workspace::Workspace;
use super::{actions, units};

pub struct Server<'a> {
    connection: &'a Connection,
    inbox: Inbox,
    workspace: Workspace,
    published: Published,
    hover_markup: MarkupKind,
    refreshes_hints: bool,
    offers_actions: bool,
    requests_sent: i32,
    /// The version of each session's folders that are watched.
    watched: Vec<(usize, usize)>,
    has_warned_of_watching: bool,
    is_shut_down: bool,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl<'a> Server<'a> {
    pub fn new(
        connection: &'a Connection,
        inbox: Inbox,
        workspace: Workspace,
        client: &ClientCapabilities,
    ) -> Self {
        let hover = client.text_document.as_ref().and_then(|it| it.hover.as_ref());
        let formats = hover.and_then(|it| it.content_format.as_ref());
        let has_markdown = formats.is_some_and(|all| all.contains(&MarkupKind::Markdown));
        let hints = client.workspace.as_ref().and_then(|it| it.inlay_hint.as_ref());
        Server {
            connection,
            inbox,
            workspace,
            published: Published::default(),
            hover_markup: if has_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            refreshes_hints: hints.and_then(|it| it.refresh_support) == Some(true),
            offers_actions: actions::are_understood(client),
            requests_sent: 0,
            watched: Vec::new(),
            has_warned_of_watching: false,
            is_shut_down: false,
        }
    }

    /// Returns whether the editor asked for a shutdown before it left.
    pub fn run(mut self) -> bool {
        loop {
            match self.inbox.next(self.workspace.deadline().filter(|_| !self.is_shut_down)) {
                Input::Message(Message::Request(request)) => self.respond(request),
                Input::Message(Message::Notification(notification)) => {
                    let Notification { method, params } = notification;
                    if let Err(error) = self.take_in(&method, params) {
                        self.show(MessageType::Warning, &format!("cannot read {method}: {error}"));
                    }
                }
                Input::Message(Message::Response(_)) => {}
                Input::Changed(paths) => paths.into_iter().for_each(|it| self.changed_on_disk(it)),
                Input::Lost => self.workspace.note_anything(),
                Input::Quiet => self.check(),
                Input::Closed => break,
            }
        }
        // The process is about to end, which is much faster than freeing a large analysis.
        std::mem::forget(self.workspace);
        self.is_shut_down
    }

    fn take_in(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        let documents = &mut self.workspace.documents;
        let edited = match Notice::from(method) {
            Notice::TextDocumentDidOpen => documents
                .open(from_value::<lsp::DidOpenTextDocumentParams>(parameters)?.text_document),
            Notice::TextDocumentDidChange => documents.change(from_value(parameters)?),
            Notice::TextDocumentDidClose => {
                let closed: lsp::DidCloseTextDocumentParams = from_value(parameters)?;
                if let Some(document) = documents.close(&closed.text_document.uri) {
                    self.workspace.set_text(&document.source.path, None);
                }
                None
            }
            Notice::TextDocumentDidSave => {
                let saved: lsp::DidSaveTextDocumentParams = from_value(parameters)?;
                self.reported_change(&saved.text_document.uri);
                None
            }
            Notice::WorkspaceDidChangeWatchedFiles => {
                let events: lsp::DidChangeWatchedFilesParams = from_value(parameters)?;
                events.changes.iter().for_each(|event| self.reported_change(&event.uri));
                None
            }
            _ => None,
        };
        if let Some(source) = edited.map(|document| document.source.clone()) {
            self.workspace.set_text(&source.path, Some(source.text.clone()));
        }
        Ok(())
    }

    fn reported_change(&mut self, uri: &lsp::Uri) {
        if let Some(path) = self.workspace.documents.entry(uri) {
            self.changed_on_disk(path);
        }
    }

    fn changed_on_disk(&mut self, path: PathBuf) {
        if self.workspace.projects.iter().any(|it| it.depends_on(&path)) {
            self.inbox.forget(&path);
            self.workspace.note(path);
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let failure = |_| Err((ErrorCode::InternalError, format!("unitlint failed on {method}")));
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)));
        self.send(match answer.unwrap_or_else(failure) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Answer {
        match Method::from(method) {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            Method::Shutdown => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            Method::TextDocumentHover => self.ask::<lsp::HoverRequest>(parameters, Self::hover),
            Method::TextDocumentInlayHint => {
                self.ask::<lsp::InlayHintRequest>(parameters, Self::hints)
            }
            Method::TextDocumentCodeAction => {
                self.ask::<lsp::CodeActionRequest>(parameters, Self::actions)
            }
            _ => Err((ErrorCode::MethodNotFound, format!("unitlint does not serve {method}"))),
        }
    }

    /// An answer is about the text as it is now, so the edits so far are checked first.
    fn ask<R: lsp::Request>(
        &mut self,
        parameters: Value,
        handler: fn(&Self, R::Params) -> R::Result,
    ) -> Answer {
        let parameters =
            from_value(parameters).map_err(|it| (ErrorCode::InvalidParams, it.to_string()))?;
        self.check();
        serde_json::to_value(handler(self, parameters))
            .map_err(|error| (ErrorCode::InternalError, error.to_string()))
    }

    fn hover(&self, parameters: lsp::HoverParams) -> Option<lsp::Hover> {
        let (documents, place) =
            (&self.workspace.documents, parameters.text_document_position_params);
        let document = documents.at(&place.text_document.uri)?;
        let engine = self.workspace.project(&document.source.path).session.engine()?;
        units::hover(
            engine,
            document,
            place.position,
            documents.encoding,
            self.hover_markup.clone(),
        )
    }

    fn hints(&self, parameters: lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
        let documents = &self.workspace.documents;
        let document = documents.at(&parameters.text_document.uri)?;
        let engine = self.workspace.project(&document.source.path).session.engine()?;
        Some(units::hints(engine, document, parameters.range, documents.encoding))
    }

    fn actions(&self, parameters: lsp::CodeActionParams) -> Option<Vec<lsp::CodeActionResponse>> {
        let (documents, only) = (&self.workspace.documents, parameters.context.only);
        let is_wanted = self.offers_actions
            && only.is_none_or(|kinds| kinds.contains(&lsp::CodeActionKind::QuickFix));
        let document = documents.at(&parameters.text_document.uri).filter(|_| is_wanted)?;
        let project = self.workspace.project(&document.source.path);
        let all = project.outcome.as_ref().ok()?;
        Some(actions::quick_fixes(all, document, parameters.range, documents, &project.session))
    }

    fn check(&mut self) {
        let Some(errors) = self.workspace.check() else { return };
        // While a configuration is being typed, its diagnostic alone follows each keystroke.
        errors.iter().for_each(|error| self.show(MessageType::Error, error));
        self.publish();
        self.watch();
    }

    fn publish(&mut self) {
        let (workspace, mut all) = (&self.workspace, Vec::new());
        let documents = &workspace.documents;
        for project in &workspace.projects {
            let is_own = |name| workspace.owner(name).is_none_or(|it| std::ptr::eq(it, project));
            match &project.outcome {
                Ok(found) => all.extend(
                    diagnostics::of_report(found, documents).into_iter().filter(|it| is_own(it.0)),
                ),
                Err(error) => all.extend(diagnostics::of_error(error)),
            }
        }
        for file in self.published.replace(all, documents) {
            self.send(Notification::new(Notice::TextDocumentPublishDiagnostics.to_string(), file));
        }
        // An edit in one file may change the units in another.
        if self.refreshes_hints {
            self.requests_sent = self.requests_sent.wrapping_add(1);
            let method = Method::WorkspaceInlayHintRefresh.to_string();
            self.send(Request::new(self.requests_sent.into(), method, ()));
        }
    }

    fn watch(&mut self) {
        let projects = &self.workspace.projects;
        let versions: Vec<_> = projects.iter().map(|it| it.session.folders_version()).collect();
        if std::mem::replace(&mut self.watched, versions) == self.watched {
            return;
        }
        match self.inbox.watch(projects.iter().flat_map(|it| it.watched_folders()).collect()) {
            // A folder may have changed between being read and being watched.
            Ok(true) => self.workspace.note_anything(),
            Err(cause) if !std::mem::replace(&mut self.has_warned_of_watching, true) => {
                let message = format!("changes made outside the editor may be missed: {cause}");
                self.show(MessageType::Warning, &message);
            }
            _ => {}
        }
    }

    fn show(&self, kind: MessageType, message: &str) {
        let parameters = lsp::ShowMessageParams { kind, message: format!("unitlint: {message}") };
        self.send(Notification::new(Notice::WindowShowMessage.to_string(), parameters));
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor has gone, its input ends next.
        _ = self.connection.sender.send(message.into());
    }
}
