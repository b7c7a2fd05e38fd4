//! Assembly or an object from any compiler, to an executable.

use super::{Emit, Error, Options};
use crate::backend::{self, Code, Cross, LinkError};
use crate::codegen::ENTRY_SYMBOL;
use crate::diagnostic::printable;

pub struct Native {
    pub name: String,
    pub code: Code,
    pub bytes: Vec<u8>,
}

impl Native {
    pub fn description(&self) -> &'static str {
        if self.code == Code::Object { "an object file" } else { "assembly" }
    }

    pub fn link(&self, options: &Options, emit: Emit) -> Result<Vec<u8>, Error> {
        if emit != Emit::Executable {
            return Err(Error::OnlyLinkable { name: printable(&self.name), what: self.description() });
        }
        let machine = match options.target.as_deref() {
            None => Cross::of_file(&self.bytes),
            Some(target) => cross_machine(target)?,
        };
        backend::link_with_libc(&self.bytes, self.code, machine).map_err(|error| match error {
            // The runtime's own `main` was taken, for want of the program's.
            LinkError::Failed(_, said)
                if said.contains(&format!("undefined reference to `{ENTRY_SYMBOL}'")) =>
            {
                Error::NoMain(printable(&self.name))
            }
            other => other.into(),
        })
    }
}

/// `None` for this machine, and an error for one whose executables cannot be linked here.
pub fn cross_machine(target: &str) -> Result<Option<Cross>, Error> {
    if backend::is_host_target(target) {
        return Ok(None);
    }
    Cross::of_target(target).map(Some).ok_or_else(|| Error::CrossLink(printable(target)))
}
