//! The language server: a session whose files are the editor's buffers, laid over the disk.

mod actions;
mod diagnostics;
mod dispatch;
mod documents;
mod inbox;
mod positions;
mod project;
mod transport;
mod units;
mod uri;
mod workspace;

use std::path::PathBuf;

use anyhow::{Context, Result};
use gen_lsp_types::{self as lsp, InitializeParams, ServerCapabilities};
use lsp_server::{Connection, ErrorCode, Response};

use self::dispatch::Server;
use self::documents::{Documents, path_of};
use self::inbox::Inbox;
use self::positions::Encoding;
use self::workspace::Workspace;
use crate::Status;
use crate::config::Options;

/// Serves one editor on standard input and output, until it says `exit` or goes away.
pub fn run(options: Options) -> Result<Status> {
    let (connection, writer) = transport::stdio();
    let outcome = serve(&connection, options);
    drop(connection);
    // If the editor has gone, there is no one left to tell.
    _ = writer.join();
    // The protocol asks for 1 where an editor leaves without a shutdown.
    Ok(if outcome? { Status::Clean } else { Status::Findings })
}

/// Returns whether the editor asked for a shutdown.
fn serve(connection: &Connection, options: Options) -> Result<bool> {
    // An editor may try again after a failure.
    let (parameters, workspace) = loop {
        let (id, parameters) = match connection.initialize_start() {
            Err(error) if error.channel_is_disconnected() => return Ok(false),
            started => started.context("cannot start the server")?,
        };
        match start(parameters, &options) {
            Ok((parameters, workspace)) => {
                let result = introduction(workspace.documents.encoding, &parameters.capabilities);
                connection.initialize_finish(id, serde_json::to_value(result)?)?;
                break (parameters, workspace);
            }
            Err(error) => {
                let code = ErrorCode::InvalidParams as i32;
                connection.sender.send(Response::new_err(id, code, format!("{error:#}")).into())?;
            }
        }
    };
    let inbox = Inbox::new(connection.receiver.clone().into_iter());
    Ok(Server::new(connection, inbox, workspace, &parameters.capabilities).run())
}

/// The first workspace folder is the working folder.
fn start(
    parameters: serde_json::Value,
    options: &Options,
) -> Result<(InitializeParams, Workspace)> {
    let parameters = serde_json::from_value(parameters).context("cannot read the parameters")?;
    let folders = folders(&parameters);
    let root = folders.first().cloned().unwrap_or_else(|| ".".into());
    let documents = Documents::new(&root, Encoding::agreed_with(&parameters.capabilities))?;
    Ok((parameters, Workspace::new(&root, &folders, options, documents)?))
}

fn folders(parameters: &InitializeParams) -> Vec<PathBuf> {
    match &parameters.workspace_folders_initialize_params.workspace_folders {
        Some(lsp::WorkspaceFolders::WorkspaceFolderList(folders)) if !folders.is_empty() => {
            folders.iter().filter_map(|folder| path_of(&folder.uri)).collect()
        }
        #[expect(deprecated, reason = "older editors send nothing else")]
        _ => parameters.root_uri.iter().filter_map(path_of).collect(),
    }
}

fn introduction(encoding: Encoding, client: &lsp::ClientCapabilities) -> lsp::InitializeResult {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Incremental),
        save: Some(lsp::Save::Bool(true)),
        ..Default::default()
    };
    let actions = lsp::CodeActionOptions {
        code_action_kinds: Some(vec![lsp::CodeActionKind::QuickFix]),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(encoding.kind()),
        text_document_sync: Some(lsp::TextDocumentSync::Options(sync)),
        hover_provider: Some(lsp::HoverProvider::Bool(true)),
        inlay_hint_provider: Some(lsp::InlayHintProvider::Bool(true)),
        code_action_provider: actions::are_understood(client)
            .then_some(lsp::CodeActionProvider::CodeActionOptions(actions)),
        ..ServerCapabilities::default()
    };
    let (name, version) = (env!("CARGO_PKG_NAME").into(), Some(env!("CARGO_PKG_VERSION").into()));
    lsp::InitializeResult { capabilities, server_info: Some(lsp::ServerInfo { name, version }) }
}
