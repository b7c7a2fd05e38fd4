//! The `cminus` command.

fn main() -> std::process::ExitCode {
    cminus::main()
}
