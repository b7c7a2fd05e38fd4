//! The language server: a thin client of the front end, over standard input and output.
//!
//! One thread reads messages and one loop answers them. A file is examined once no message is waiting, so a burst of
//! edits costs one analysis. The optimiser runs in a process of its own.

mod assist;
mod colours;
mod diagnostics;
mod document;
mod hints;
mod navigate;
mod position;
mod rename;
mod server;
mod snapshot;
mod transport;

use std::io;
use std::path::Path;
use std::sync::mpsc;

use crate::driver::front::{Language, SettingsError};

/// What the server takes from the command that starts it.
pub struct Host<'a> {
    /// How to read the file at a path. It is asked when a file is opened or saved.
    pub language_of: &'a dyn Fn(&Path) -> Result<Language, SettingsError>,
    /// How to read a file that has no path, or whose settings are wrong.
    pub default_language: Language,
    /// The manual's section on a diagnostic's code.
    pub explain: &'a dyn Fn(&str) -> Option<String>,
}

/// How a session ended.
#[derive(PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    Abruptly,
}

enum Event {
    Message(lsp_server::Message),
    /// What was wrong with a message.
    Malformed(String),
    Remarks(hints::Finished),
    InputEnded,
}

/// Call this on a thread with a large stack.
pub fn serve(host: Host) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let mut server = server::Server::new(host, sender.clone());
    std::thread::Builder::new().spawn(move || transport::read_all(io::stdin().lock(), &sender))?;
    loop {
        let event = events.try_recv().or_else(|_| {
            server.publish_diagnostics();
            server.flush().map(|()| events.recv().unwrap_or(Event::InputEnded))
        })?;
        let ending = server.handle(event);
        server.flush()?;
        if let Some(ending) = ending {
            return Ok(ending);
        }
    }
}
