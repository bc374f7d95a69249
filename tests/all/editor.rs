//! An editor's side of the language server protocol, for the real binary. A benchmark uses it too.

use std::collections::VecDeque;
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

/// It only keeps a server that hangs from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    pub server: Child,
    incoming: Receiver<Message>,
    /// Those that have come while something else was waited for.
    unread: VecDeque<Message>,
    /// For requests, and for versions of documents.
    last_number: i32,
}

pub fn uri(path: &Path) -> String {
    format!("file://{}", path.display()).replace(' ', "%20")
}

impl Editor {
    pub fn start(workspace: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polysize"));
        command.args(["lsp", "--timeout=100"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("the server");
        let mut output = BufReader::new(server.stdout.take().expect("its output"));
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                _ = sender.send(message);
            }
        });
        let mut editor = Self { server, incoming, unread: VecDeque::new(), last_number: 0 };
        let answer =
            editor.ask("initialize", json!({ "rootUri": uri(workspace), "capabilities": {} }));
        assert_eq!(answer["capabilities"]["hoverProvider"], true);
        editor.notify("initialized", json!({}));
        editor
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().expect("its input")).expect("a server that reads");
    }

    fn wait_for<T>(&mut self, wanted: impl Fn(&Message) -> Option<T>) -> T {
        let mut place = 0;
        loop {
            if place == self.unread.len() {
                self.unread.push_back(self.incoming.recv_timeout(PATIENCE).expect("a message"));
            }
            if let Some(found) = wanted(&self.unread[place]) {
                self.unread.remove(place);
                return found;
            }
            place += 1;
        }
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    /// The result, or else the error.
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.last_number += 1;
        let number = self.last_number;
        self.send(Request::new(number.into(), method.into(), parameters).into());
        self.wait_for(|message| match message {
            Message::Response(Response { id, response_result }) if *id == number.into() => {
                Some(response_result.clone().unwrap_or_else(|error| json!(error)))
            }
            _ => None,
        })
    }

    /// The parameters of the next notification that is wanted.
    pub fn notice(&mut self, method: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        self.wait_for(|message| match message {
            Message::Notification(notice)
                if notice.method == method && is_wanted(&notice.params) =>
            {
                Some(notice.params.clone())
            }
            _ => None,
        })
    }

    /// The next diagnostics for a file, of this version or of any.
    pub fn diagnostics(&mut self, uri: &str, version: Option<i32>) -> Vec<Value> {
        let is_wanted = |published: &Value| {
            published["uri"] == uri && version.is_none_or(|version| published["version"] == version)
        };
        let published = self.notice("textDocument/publishDiagnostics", is_wanted);
        published["diagnostics"].as_array().expect("a list").clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.last_number += 1;
        let document =
            json!({ "uri": uri, "languageId": "ocaml", "version": self.last_number, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(uri, Some(self.last_number))
    }

    /// Gives the new version, and waits for nothing.
    pub fn send_changes(&mut self, uri: &str, changes: Value) -> i32 {
        self.last_number += 1;
        let document = json!({ "uri": uri, "version": self.last_number });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        self.last_number
    }

    pub fn change(&mut self, uri: &str, changes: Value) -> Vec<Value> {
        let version = self.send_changes(uri, changes);
        self.diagnostics(uri, Some(version))
    }

    pub fn replace(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.change(uri, json!([{ "text": text }]))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
