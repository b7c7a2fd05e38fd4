//! The state of a session, and which function answers each message.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::diagnostics::{self, Manual};
use super::document::{Document, TextChange, path_of};
use super::{Ending, Event, Host, assist, colours, navigate, rename, transport};
use crate::driver::front::Language;

const APOLOGY: &str = "internal error: this is a fault in cminus, not in your program; please report it";

pub struct Server<'a> {
    host: Host<'a>,
    manual: Manual<'a>,
    events: Sender<Event>,
    documents: BTreeMap<String, Document>,
    phase: Phase,
    /// Whether the editor can be told to ask for hints again.
    refreshes_hints: bool,
    requests_sent: i32,
    output: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Refusal(ErrorCode, String);

impl<'a> Server<'a> {
    pub fn new(host: Host<'a>, events: Sender<Event>) -> Self {
        let manual = Manual::new(host.explain);
        Server {
            host,
            manual,
            events,
            documents: BTreeMap::new(),
            phase: Phase::Starting,
            refreshes_hints: false,
            requests_sent: 0,
            output: Vec::new(),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        stdout.write_all(&std::mem::take(&mut self.output))?;
        stdout.flush()
    }

    pub fn handle(&mut self, event: Event) -> Option<Ending> {
        let ending = if self.phase == Phase::ShutDown { Ending::AfterShutdown } else { Ending::Abruptly };
        match event {
            Event::InputEnded => return Some(ending),
            Event::Message(Message::Notification(notice)) if notice.method == "exit" => return Some(ending),
            Event::Message(Message::Notification(notice)) => {
                if let Err(Refusal(_, reason)) = guarded(|| self.note(&notice)) {
                    self.notify(
                        "window/logMessage",
                        json!({ "type": 1, "message": format!("{}: {reason}", notice.method) }),
                    );
                }
            }
            Event::Message(Message::Request(request)) => {
                let response = match guarded(|| self.answer(&request)) {
                    Ok(result) => Response::new_ok(request.id, result),
                    Err(Refusal(code, reason)) => Response::new_err(request.id, code as i32, reason),
                };
                self.send(response.into());
            }
            Event::Message(Message::Response(_)) => {}
            Event::Malformed(reason) => _ = transport::write_parse_error(&mut self.output, &reason),
            Event::Remarks(finished) => {
                let document = self.documents.get_mut(&finished.uri);
                if document.is_some_and(|document| document.hints.accept(finished)) && self.refreshes_hints {
                    self.requests_sent = self.requests_sent.wrapping_add(1);
                    self.send(
                        Request::new(self.requests_sent.into(), "workspace/inlayHint/refresh".to_owned(), ())
                            .into(),
                    );
                }
            }
        }
        None
    }

    pub fn publish_diagnostics(&mut self) {
        let mut reports = Vec::new();
        for (uri, document) in self.documents.iter_mut().filter(|(_, document)| !document.is_published) {
            document.is_published = true;
            let found = guarded(|| {
                Ok(match document.examined() {
                    Some((snapshot, _)) => diagnostics::all(snapshot, uri, &self.manual),
                    None => diagnostics::of_whole_file("this file is larger than the compiler's limit"),
                })
            });
            let found = found.unwrap_or_else(|Refusal(_, reason)| diagnostics::of_whole_file(&reason));
            reports.push(json!({ "uri": uri, "version": document.version, "diagnostics": found }));
        }
        reports.into_iter().for_each(|report| self.notify("textDocument/publishDiagnostics", report));
    }

    fn send(&mut self, message: Message) {
        // Writing to memory cannot fail.
        let _ = message.write(&mut self.output);
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification { method: method.to_owned(), params }.into());
    }

    fn language_of(&mut self, uri: &str) -> Language {
        let Some(path) = path_of(uri) else { return self.host.default_language };
        (self.host.language_of)(&path).unwrap_or_else(|error| {
            self.notify("window/showMessage", json!({ "type": 1, "message": error.to_string() }));
            self.host.default_language
        })
    }

    fn note(&mut self, Notification { method, params }: &Notification) -> Result<(), Refusal> {
        let Some(action) = method.strip_prefix("textDocument/did").filter(|_| self.phase == Phase::Running)
        else {
            return Ok(());
        };
        let uri: String = field(params, "/textDocument/uri")?;
        let language = matches!(action, "Open" | "Save").then(|| self.language_of(&uri));
        if action == "Open" {
            self.documents.insert(uri.clone(), Document::new(&uri));
        }
        let document = self.documents.get_mut(&uri).ok_or_else(|| not_open(&uri))?;
        document.language = language.unwrap_or(document.language);
        document.version = field(params, "/textDocument/version").ok().or(document.version);
        match action {
            "Open" => document.change(TextChange { range: None, text: field(params, "/textDocument/text")? }),
            "Change" => field::<Vec<_>>(params, "/contentChanges")?
                .into_iter()
                .for_each(|change| document.change(change)),
            "Save" => {
                document.invalidate();
                if let Some(dialect) = document.examined().map(|(snapshot, _)| snapshot.dialect) {
                    let started = document.hints.start(
                        &uri,
                        &document.text,
                        dialect,
                        document.language.checks,
                        &self.events,
                    );
                    started.map_err(|error| {
                        Refusal(ErrorCode::RequestFailed, format!("cannot run the optimiser: {error}"))
                    })?;
                }
            }
            "Close" => {
                self.documents.remove(&uri);
                self.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Result<Value, Refusal> {
        match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                self.refreshes_hints =
                    field(params, "/capabilities/workspace/inlayHint/refreshSupport").unwrap_or(false);
                Ok(
                    json!({ "capabilities": capabilities(), "serverInfo": { "name": "cminus", "version": env!("CARGO_PKG_VERSION") } }),
                )
            }
            (Phase::Starting, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned()))
            }
            (Phase::ShutDown, _) => {
                Err(Refusal(ErrorCode::InvalidRequest, "the server has shut down".to_owned()))
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            (Phase::Running, _) => self.answer_about_document(method, params),
        }
    }

    fn answer_about_document(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let unknown = || Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
        let question = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
        let uri: String = field(params, "/textDocument/uri")?;
        let document = self.documents.get_mut(&uri).ok_or_else(|| not_open(&uri))?;
        let language = document.language;
        let Some((snapshot, hints)) = document.examined() else { return Ok(Value::Null) };
        let cursor = || field(params, "/position").map(|position| snapshot.offset(position));
        let selection = || field(params, "/range").map(|range| snapshot.span(range));
        let failed = |reason| Refusal(ErrorCode::RequestFailed, reason);
        Ok(match question {
            "hover" => navigate::hover(snapshot, cursor()?, &self.manual).into(),
            "definition" => navigate::definition(snapshot, &uri, cursor()?).into(),
            "references" => {
                let wants_declaration = field(params, "/context/includeDeclaration").unwrap_or(true);
                navigate::references(snapshot, &uri, cursor()?, wants_declaration).into()
            }
            "documentSymbol" => navigate::outline(snapshot),
            "prepareRename" => rename::prepare(snapshot, cursor()?).map_err(failed)?,
            "rename" => {
                rename::rename(snapshot, language, &uri, cursor()?, &field::<String>(params, "/newName")?)
                    .map_err(failed)?
            }
            "completion" => assist::completion(snapshot, cursor()?),
            "signatureHelp" => assist::signature_help(snapshot, cursor()?).into(),
            "codeAction" => diagnostics::fixes(snapshot, &uri, selection()?, &self.manual),
            "semanticTokens/full" => colours::all(snapshot),
            "inlayHint" => hints.within(snapshot, selection()?),
            _ => return Err(unknown()),
        })
    }
}

fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": { "includeText": false } },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["."] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": colours::legend(), "full": true },
        "inlayHintProvider": true,
    })
}

/// A fault of ours costs one answer, not the session.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal(ErrorCode::InternalError, APOLOGY.to_owned())))
}

fn field<T: DeserializeOwned>(params: &Value, path: &str) -> Result<T, Refusal> {
    Deserialize::deserialize(params.pointer(path).unwrap_or(&Value::Null))
        .map_err(|error| Refusal(ErrorCode::InvalidParams, format!("{path}: {error}")))
}

fn not_open(uri: &str) -> Refusal {
    Refusal(ErrorCode::InvalidParams, format!("{uri} is not open"))
}
