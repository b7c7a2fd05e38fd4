//! A client of `cminus lsp` that speaks the protocol directly.
#![allow(dead_code)]

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

pub struct Editor {
    server: Child,
    input: ChildStdin,
    pub output: BufReader<ChildStdout>,
    pub uri: String,
    pub capabilities: Value,
}

impl Editor {
    pub fn open(name: &str, text: &str) -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cminus"));
        let mut server = command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the server starts");
        let input = server.stdin.take().expect("its input is a pipe");
        let output = BufReader::new(server.stdout.take().expect("its output is a pipe"));
        let mut editor =
            Editor { server, input, output, uri: format!("file:///{name}"), capabilities: Value::Null };
        let ours = json!({ "capabilities": { "workspace": { "inlayHint": { "refreshSupport": true } } } });
        editor.capabilities =
            editor.request("initialize", ours).expect("it initialises")["capabilities"].take();
        editor.tell("didOpen", json!({ "textDocument": { "uri": editor.uri, "version": 1, "text": text } }));
        editor
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).expect("the server is reading");
    }

    fn send(&mut self, message: impl Into<Message>) {
        let mut bytes = Vec::new();
        message.into().write(&mut bytes).expect("a message can be written");
        self.send_bytes(&bytes);
    }

    fn receive(&mut self) -> Message {
        Message::read(&mut self.output)
            .expect("the server speaks the protocol")
            .expect("the server is running")
    }

    pub fn tell(&mut self, what: &str, mut params: Value) {
        params["textDocument"]["uri"] = self.uri.clone().into();
        self.send(Notification { method: format!("textDocument/{what}"), params });
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(Request { id: 1.into(), method: method.to_owned(), params });
        loop {
            if let Message::Response(response) = self.receive() {
                return response.response_result;
            }
        }
    }

    pub fn try_ask(&mut self, question: &str, mut params: Value) -> Result<Value, ResponseError> {
        params["textDocument"]["uri"] = self.uri.clone().into();
        self.request(&format!("textDocument/{question}"), params)
    }

    pub fn ask(&mut self, question: &str, params: Value) -> Value {
        self.try_ask(question, params).expect("the server answers")
    }

    /// Gives the parameters of the server's next message with this method.
    pub fn wait_for(&mut self, wanted: &str) -> Value {
        loop {
            match self.receive() {
                Message::Notification(Notification { method, params })
                | Message::Request(Request { method, params, .. })
                    if method == wanted =>
                {
                    return params;
                }
                _ => {}
            }
        }
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        self.wait_for("textDocument/publishDiagnostics")["diagnostics"]
            .as_array()
            .expect("they are a list")
            .clone()
    }

    pub fn replace(&mut self, range: Value, text: &str) {
        self.tell("didChange", json!({ "contentChanges": [{ "range": range, "text": text }] }));
    }

    pub fn quit(mut self) -> Option<i32> {
        self.request("shutdown", Value::Null).expect("it shuts down");
        self.send(Notification { method: "exit".to_owned(), params: Value::Null });
        self.server.wait().expect("the server ends").code()
    }
}

/// A range within one line.
pub fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

pub fn at(line: usize, character: usize) -> Value {
    json!({ "position": { "line": line, "character": character } })
}
