//! The other machines whose programs are linked by Debian's cross gcc, and run under qemu-user.

use std::env;
use std::path::Path;
use std::process::Command;

use super::family::{architecture, full_triple, host_triple, is_host};

const ELF_MAGIC: &[u8] = b"\x7fELF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cross {
    pub architecture: &'static str,
    /// As the names of packages have it.
    debian_name: &'static str,
    elf_machine: u8,
    /// 1 for 32 bits and 2 for 64.
    elf_class: u8,
}

const MACHINES: [Cross; 3] = [
    Cross { architecture: "aarch64", debian_name: "arm64", elf_machine: 183, elf_class: 2 },
    Cross { architecture: "riscv64", debian_name: "riscv64", elf_machine: 243, elf_class: 2 },
    Cross { architecture: "mipsel", debian_name: "mipsel", elf_machine: 8, elf_class: 1 },
];

#[derive(Debug, thiserror::Error)]
#[error("cannot find `{tool}`; on Debian or Ubuntu, install {packages}")]
pub struct MissingTool {
    tool: String,
    packages: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elf {
    Object,
    Executable,
}

impl Elf {
    pub fn of(bytes: &[u8]) -> Option<Elf> {
        let is_object = matches!(bytes.get(16..18)?, [1, 0] | [0, 1]);
        bytes.starts_with(ELF_MAGIC).then_some(if is_object { Elf::Object } else { Elf::Executable })
    }
}

/// Whether what `--target` names is this machine.
pub fn is_host_target(target: &str) -> bool {
    is_host(&full_triple(target))
}

impl Cross {
    fn foreign() -> impl Iterator<Item = Cross> {
        MACHINES.into_iter().filter(|machine| machine.architecture != architecture(&host_triple()))
    }

    pub fn of_target(target: &str) -> Option<Cross> {
        let triple = full_triple(target);
        Self::foreign()
            .find(|machine| machine.architecture == architecture(&triple) && triple.contains("linux"))
    }

    /// The machine that an object or an executable is for.
    pub fn of_file(bytes: &[u8]) -> Option<Cross> {
        let header = bytes.get(..20).filter(|header| header.starts_with(ELF_MAGIC))?;
        Self::foreign()
            .find(|machine| header[4] == machine.elf_class && header[18..] == [machine.elf_machine, 0])
    }

    /// One of the cross toolchain's commands, such as `gcc`.
    pub fn tool(self, name: &str) -> Result<Command, MissingTool> {
        let packages =
            format!("gcc-{}-linux-gnu and libc6-dev-{}-cross", self.architecture, self.debian_name);
        installed(format!("{}-linux-gnu-{name}", self.architecture), packages)
    }

    /// For when the cross gcc is there without the C library, which it only recommends.
    pub(super) fn missing_library(self) -> MissingTool {
        MissingTool {
            tool: format!("libc for {}", self.architecture),
            packages: format!("libc6-dev-{}-cross", self.debian_name),
        }
    }

    /// A command that runs its next argument.
    pub fn emulator(self) -> Result<Command, MissingTool> {
        let name = format!("qemu-{}", self.architecture);
        let find = |name| installed(name, "qemu-user".into());
        let mut command =
            find(name.clone()).or_else(|missing| find(name + "-static").map_err(|_| missing))?;
        // A dynamic executable finds its libraries here.
        command.arg("-L").arg(format!("/usr/{}-linux-gnu", self.architecture));
        Ok(command)
    }
}

/// The command that starts an executable, whichever machine its bytes are for.
pub fn launcher(path: &Path, bytes: &[u8]) -> Result<Command, MissingTool> {
    let Some(machine) = Cross::of_file(bytes) else { return Ok(Command::new(path)) };
    let mut command = machine.emulator()?;
    command.arg(path);
    Ok(command)
}

fn installed(tool: String, packages: String) -> Result<Command, MissingTool> {
    let folders = env::var_os("PATH").unwrap_or_default();
    match env::split_paths(&folders).any(|folder| folder.join(&tool).is_file()) {
        true => Ok(Command::new(tool)),
        false => Err(MissingTool { tool, packages }),
    }
}
