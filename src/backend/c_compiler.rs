//! Builds a program that is also C with a C compiler, and gives it the built-in functions.

use std::fs;
use std::process::Command;

use super::Code;
use super::link::{self, LinkError};
use crate::os::Scratch;

/// As `runtime/builtins.c` defines them, and the other names that some dialects have for them.
const BUILTINS: [(&str, &str); 18] = [
    ("input", "int input(void);"),
    ("output", "void output(int);"),
    ("outputFloat", "void outputFloat(float);"),
    ("read", "int input(void);\n#define read() input()"),
    ("write", "void output(int);\n#define write(value) output(value)"),
    ("getint", "int getint(void);"),
    ("getch", "int getch(void);"),
    ("getfloat", "float getfloat(void);"),
    ("getarray", "int getarray(int[]);"),
    ("getfarray", "int getfarray(float[]);"),
    ("putint", "void putint(int);"),
    ("putch", "void putch(int);"),
    ("putfloat", "void putfloat(float);"),
    ("putarray", "void putarray(int, int[]);"),
    ("putfarray", "void putfarray(int, float[]);"),
    ("putf", "void putf(const char *, ...);"),
    ("starttime", "void starttime(void);"),
    ("stoptime", "void stoptime(void);"),
];

/// C would take the status of a `void main` from whatever a register held.
const RENAME_MAIN: &str = "#define main cminus_void_main\n";
const CALL_MAIN: &str = "\n#undef main\nint main(void) { cminus_void_main(); return 0; }\n";

pub struct CProgram<'a> {
    pub text: &'a str,
    /// What the program itself defines, which hides a built-in function.
    pub own_names: Vec<&'a str>,
    pub main_is_void: bool,
}

impl CProgram<'_> {
    fn translation_unit(&self) -> String {
        let visible = BUILTINS.iter().filter(|(name, _)| !self.own_names.contains(name));
        let declarations: String = visible.flat_map(|(_, declaration)| [declaration, "\n"]).collect();
        let [open, close] =
            ["extern \"C\" {", "}"].map(|line| format!("#ifdef __cplusplus\n{line}\n#endif\n"));
        let (before, after) = if self.main_is_void { (RENAME_MAIN, CALL_MAIN) } else { ("", "") };
        format!("{open}{declarations}{close}{before}#line 1\n{}\n{after}", self.text)
    }

    /// `command` is a compiler and its flags.
    pub fn compile(&self, command: &[String]) -> Result<Vec<u8>, LinkError> {
        let scratch = Scratch::new()?;
        fs::write(scratch.path().join("program.c"), self.translation_unit())?;
        link::run_tool(compiler(command).args(["-w", "-c", "program.c", "-o", "program.o"]), scratch.path())?;
        Ok(fs::read(scratch.path().join("program.o"))?)
    }
}

/// The compiler links its own object, since flags such as `-flto` and `-fsanitize` matter there too.
pub fn link_c(object: &[u8], command: &[String]) -> Result<Vec<u8>, LinkError> {
    link::run_linker(compiler(command), &["-lm"], link::LIBC_RUNTIME, object, Code::Object)
}

fn compiler(command: &[String]) -> Command {
    link::command_of(command.iter().map(Into::into).collect())
}
