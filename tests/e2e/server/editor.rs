//! A client that talks to `unitlint server` as an editor would.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

use crate::project::Project;

/// Only a hung server takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor<'a> {
    project: &'a Project,
    server: Child,
    messages: Receiver<Message>,
    counter: i32,
    pub capabilities: Value,
    /// The diagnostics on show, by address.
    published: BTreeMap<String, Vec<Value>>,
    pub shown_messages: Vec<String>,
    pub requests: Vec<String>,
}

impl<'a> Editor<'a> {
    pub fn start(project: &'a Project, capabilities: Value) -> Editor<'a> {
        Editor::with_folders(project, capabilities, &[])
    }

    pub fn with_folders(project: &'a Project, capabilities: Value, folders: &[&str]) -> Editor<'a> {
        let mut command = project.command("server");
        command.current_dir(project.root().parent().unwrap());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                _ = sender.send(message);
            }
        });
        let (published, shown_messages, requests) = Default::default();
        let mut editor = Editor {
            project,
            server,
            messages,
            counter: 0,
            capabilities: Value::Null,
            published,
            shown_messages,
            requests,
        };
        let mut parameters = json!({"rootUri": editor.uri(""), "capabilities": capabilities});
        if !folders.is_empty() {
            let folder = |name: &&str| json!({"uri": editor.uri(name), "name": name});
            parameters["workspaceFolders"] = folders.iter().map(folder).collect();
        }
        editor.capabilities =
            editor.request("initialize", parameters).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let path: String = self.project.path(name).to_str().unwrap().bytes().map(escape).collect();
        format!("file://{path}")
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.counter += 1;
        self.send(Request::new(self.counter.into(), method.into(), parameters).into());
        loop {
            if let Some(result) = self.receive() {
                return result;
            }
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let item = json!({"uri": self.uri(name), "languageId": "c", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// A change without a range replaces the whole text.
    pub fn change(&mut self, name: &str, change: Value) {
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        let parameters = json!({"textDocument": document, "contentChanges": [change]});
        self.notify("textDocument/didChange", parameters);
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Sends a request about a file.
    pub fn ask(&mut self, method: &str, name: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({"uri": self.uri(name)});
        self.request(&format!("textDocument/{method}"), parameters).unwrap()
    }

    /// Those of one file, once the server has checked every edit so far, as it does for a request.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("hover", name, json!({"position": {"line": 0, "character": 0}}));
        self.on_show(name).to_vec()
    }

    /// Sends nothing, so the server must act by itself.
    pub fn wait_for_diagnostics(&mut self, name: &str, count: usize) {
        while self.on_show(name).len() != count {
            self.receive();
        }
    }

    /// The server's exit status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    fn on_show(&self, name: &str) -> &[Value] {
        self.published.get(&self.uri(name)).map_or(&[], |all| all)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    /// Takes in one message, and returns it if it is a response.
    fn receive(&mut self) -> Option<Result<Value, ResponseError>> {
        match self.messages.recv_timeout(PATIENCE).expect("the server should have more to say") {
            Message::Response(response) => return Some(response.response_result),
            Message::Request(request) => self.requests.push(request.method),
            Message::Notification(Notification { params, .. }) => match params["uri"].as_str() {
                Some(uri) => {
                    self.published.insert(uri.into(), params["diagnostics"].as_array()?.clone());
                }
                None => self.shown_messages.push(params["message"].as_str()?.into()),
            },
        }
        None
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
