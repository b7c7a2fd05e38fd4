//! `cargo bench --bench scale`: ten times the source must take at most 13 times the processor time and the peak
//! memory. Each figure is the least of three runs, or one long run. An argument keeps only the rows whose name
//! holds it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use wait4::Wait4;

const RUNS: usize = 3;
const LONG_RUN_SECONDS: f64 = 5.0;
const GREATEST_RATIO: f64 = 13.0;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Functions of ten lines, each of which calls the one before.
    Functions,
    /// The same with a syntax error, a type error and a misspelt name in each.
    Faulty,
    /// The bodies of those functions, one after another in `main`.
    OneFunction,
    /// In SysY, a global table and a local one, with ten initial values a line.
    Tables,
    /// In SysY, one `main` with a declaration on each line.
    Declarations,
}

const ROWS: [(&str, &str, Shape, usize); 9] = [
    ("check", "", Shape::Functions, 20_000),
    ("check", "with errors", Shape::Faulty, 20_000),
    ("check", "one function", Shape::OneFunction, 20_000),
    ("build -O0", "", Shape::Functions, 2_000),
    ("build -O2", "", Shape::Functions, 2_000),
    ("build -O0", "one function", Shape::OneFunction, 2_000),
    ("build -O2", "one function", Shape::OneFunction, 2_000),
    ("build -O2", "initial values", Shape::Tables, 2_000),
    ("build -O2", "declarations", Shape::Declarations, 10_000),
];

/// Digits are an extension, so a name spells its number in letters.
fn name(number: usize) -> String {
    "step".chars().chain(number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'A'))).collect()
}

/// Writes as it goes, because a child's peak memory starts from its parent's.
fn generate(path: &Path, shape: Shape, lines: usize) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    match shape {
        Shape::Tables => write_tables(&mut file, lines / 2)?,
        Shape::Declarations => write_declarations(&mut file, lines)?,
        _ => write_loops(&mut file, shape, lines)?,
    }
    file.flush()
}

fn write_tables(file: &mut impl Write, rows: usize) -> io::Result<()> {
    for head in ["int global", "int main() { int local"] {
        writeln!(file, "{head}[{rows}][10] = {{")?;
        (1..rows).try_for_each(|row| writeln!(file, "    {{{row}, 1, 2, 3, 4, 5, 6, 7, 8, -{row}}},"))?;
        writeln!(file, "{{}}}};")?;
    }
    writeln!(file, "getarray(local); putint(global[getint()][0] + local[getint()][9]); }}")
}

fn write_declarations(file: &mut impl Write, lines: usize) -> io::Result<()> {
    writeln!(file, "int main() {{ int v0 = getint();")?;
    (1..=lines).try_for_each(|line| writeln!(file, "    int v{line} = v{} + {line};", line - 1))?;
    writeln!(file, "putint(v{lines}); }}")
}

fn write_loops(file: &mut impl Write, shape: Shape, lines: usize) -> io::Result<()> {
    let main = "void main(void) { int a[100]; int n; n = input();";
    let first = format!("int {}(int a[], int n) {{ return n; }}", name(0));
    writeln!(file, "{}", if shape == Shape::OneFunction { main } else { &first })?;
    let (end, array, total) = if shape == Shape::Faulty { ("", "a", "totl") } else { (";", "a[i]", "total") };
    for number in 1..=lines / 10 {
        let (head, tail) = match shape {
            Shape::OneFunction => (String::new(), "output(total);".to_owned()),
            _ => (
                format!("int {}(int a[], int n) ", name(number)),
                format!("return total + {}(a, n);", name(number - 1)),
            ),
        };
        writeln!(
            file,
            "{head}{{
    int i; int total;
    i = 0; total = input(){end}
    while (i < n) {{
        if ({array} > {number}) total = total + a[i] * 2;
        else a[i] = {total} - 1; /* the other case */
        i = i + 1;
    }}
    {tail}
}}"
        )?;
    }
    match shape {
        Shape::OneFunction => writeln!(file, "}}"),
        _ => writeln!(file, "{main} output({}(a, n)); }}", name(lines / 10)),
    }
}

/// Seconds and MiB.
fn measure(command: &str, shape: Shape, lines: usize) -> io::Result<[f64; 2]> {
    let folder = tempfile::tempdir()?;
    generate(&folder.path().join("scale.cm"), shape, lines)?;
    let mut least = [f64::MAX; 2];
    for _ in 0..RUNS {
        let mut compiler = Command::new(env!("CARGO_BIN_EXE_cminus"));
        compiler.args(command.split(' ')).arg("scale.cm").current_dir(&folder).stderr(Stdio::null());
        let used = compiler.spawn()?.wait4()?;
        if used.status.code() != Some((shape == Shape::Faulty).into()) {
            return Err(io::Error::other(format!("`cminus {command}` ended with {}", used.status)));
        }
        let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
        least = [least[0].min(seconds), least[1].min(used.rusage.maxrss as f64 / f64::from(1 << 20))];
        if seconds > LONG_RUN_SECONDS {
            break;
        }
    }
    Ok(least)
}

fn main() -> io::Result<ExitCode> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut status = ExitCode::SUCCESS;
    println!("| Command | Lines | Seconds | Ratio | MiB | Ratio |\n|---|---|---|---|---|---|");
    for (command, remark, shape, lines) in ROWS {
        let row = format!("`{command}` {remark}");
        if !row.contains(&filter) {
            continue;
        }
        let (small, large) = (measure(command, shape, lines)?, measure(command, shape, lines * 10)?);
        let [time, memory] = [0, 1].map(|figure| large[figure] / small[figure]);
        println!(
            "| {} | {lines} to {} | {:.2} to {:.2} | {time:.1} | {:.0} to {:.0} | {memory:.1} |",
            row.trim_end(),
            lines * 10,
            small[0],
            large[0],
            small[1],
            large[1]
        );
        if time.max(memory) > GREATEST_RATIO {
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}
