//! Finds the input that `compare` gives to every run, without ever waiting for good.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::destination::is_same_file;
use super::report::{self, Failure};
use crate::driver::{Error, shown};
use crate::inspect::MAX_STREAM_BYTES;

/// Editors and test runners often leave standard input open with nothing to come.
const LONGEST_SILENCE: Duration = Duration::from_secs(2);
const STDIN: &str = "standard input";

#[derive(Default)]
pub struct Feed {
    pub bytes: Vec<u8>,
    /// A file, or `-`.
    pub origin: Option<PathBuf>,
}

impl Feed {
    /// The first that there is of: the `chosen` file, piped standard input, and `NAME.in` beside the source.
    pub fn find(chosen: Option<&Path>, source: &Path, patience: Duration) -> Result<Feed, Failure> {
        if let Some(path) = chosen {
            return Feed::read(path);
        }
        if !io::stdin().is_terminal() {
            let bytes = piped(patience).map_err(|error| Error::Read(STDIN.into(), error))?;
            if !bytes.is_empty() {
                return Feed::new(bytes, Path::new("-"));
            }
        }
        let beside = source.with_extension("in");
        if beside.is_file() && !is_same_file(&beside, source) {
            Feed::read(&beside)
        } else {
            Ok(Feed::default())
        }
    }

    pub fn name(&self) -> Option<String> {
        self.origin.as_deref().map(name_of)
    }

    fn read(path: &Path) -> Result<Feed, Failure> {
        let mut bytes = Vec::new();
        let mut fill = |reader: &mut dyn Read| reader.take(MAX_STREAM_BYTES + 1).read_to_end(&mut bytes);
        let read = if path == Path::new("-") {
            fill(&mut io::stdin())
        } else {
            File::open(path).and_then(|mut file| fill(&mut file))
        };
        read.map_err(|error| Error::Read(name_of(path).into(), error))?;
        Feed::new(bytes, path)
    }

    fn new(bytes: Vec<u8>, origin: &Path) -> Result<Feed, Failure> {
        if bytes.len() as u64 > MAX_STREAM_BYTES {
            let (name, limit) = (name_of(origin), MAX_STREAM_BYTES >> 20);
            return Err(Failure::Message(format!("{name} is larger than the limit of {limit} MiB")));
        }
        Ok(Feed { bytes, origin: Some(origin.into()) })
    }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { STDIN.into() } else { shown(path) }
}

/// Standard input up to its end, a long silence, or the end of our `patience` with a trickle.
fn piped(patience: Duration) -> io::Result<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let chunk = io::stdin().read(&mut buffer).map(|length| buffer[..length].to_vec());
            if chunk.as_ref().is_ok_and(Vec::is_empty) || sender.send(chunk).is_err() {
                break;
            }
        }
    })?;
    let (start, mut bytes) = (std::time::Instant::now(), Vec::new());
    while bytes.len() as u64 <= MAX_STREAM_BYTES {
        match receiver.recv_timeout(LONGEST_SILENCE) {
            Err(RecvTimeoutError::Disconnected) => break,
            Ok(chunk) if start.elapsed() < patience.max(LONGEST_SILENCE) => bytes.extend(chunk?),
            _ => {
                let what = if bytes.is_empty() {
                    "is silent, so it is not used"
                } else {
                    "has not ended, so only its start is used"
                };
                report::say(&format!("note: {STDIN} {what}; `--input -` waits for all of it\n"));
                break;
            }
        }
    }
    Ok(bytes)
}
