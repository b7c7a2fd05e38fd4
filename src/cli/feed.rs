//! Finds the input that `compare` and `passes --count` give to every run, without ever waiting for good.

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

#[derive(Clone, Default)]
pub struct Feed {
    pub bytes: Vec<u8>,
    /// A file, or `-`.
    pub origin: Option<PathBuf>,
}

impl Feed {
    /// The `chosen` file, or else piped standard input.
    pub fn given(chosen: Option<&Path>, patience: Duration) -> Result<Option<Feed>, Failure> {
        if let Some(path) = chosen {
            return Feed::read(path).map(Some);
        }
        if io::stdin().is_terminal() {
            return Ok(None);
        }
        let bytes = piped(patience).map_err(|error| Error::Read(STDIN.into(), error))?;
        (!bytes.is_empty()).then(|| Feed::new(bytes, Path::new("-"))).transpose()
    }

    /// `NAME.in` beside the source, or else nothing.
    pub fn beside(source: &Path) -> Result<Feed, Failure> {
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
