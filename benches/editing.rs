//! `cargo bench --bench editing`: the language server must answer an edit to a file of 5,000 lines within 50 ms.

#[path = "../tests/support/editor.rs"]
mod editor;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use editor::{Editor, range};

const FUNCTIONS: usize = 500;
const LINES_EACH: usize = 10;
const LIMIT: Duration = Duration::from_millis(50);
/// Typed a character at a time, so that the file has errors after most edits.
const TYPED: &str = "if (n > a[0]) { sum = sum + f0(a, n - 1); } ";

fn program() -> String {
    let function = |number: usize| {
        let before = if number == 0 { "0".to_owned() } else { format!("f{}(a, n)", number - 1) };
        format!(
            "int f{number}(int a[], int n) {{\n    int i; int sum;\n    i = 0; sum = {number};\n    while (i < n) {{\n        if (a[i] > sum) sum = sum + a[i] * 2;\n        else sum = sum - 1;\n        i = i + 1;\n    }}\n    return sum + {before};\n}}\n"
        )
    };
    let main = format!("void main(void) {{ int a[4]; output(f{}(a, 4)); }}\n", FUNCTIONS - 1);
    (0..FUNCTIONS).map(function).chain([main]).collect()
}

fn main() -> ExitCode {
    let mut editor = Editor::open("large.cm", &program());
    editor.diagnostics();
    let mut times = Vec::new();
    for function in [1, FUNCTIONS / 2, FUNCTIONS - 1] {
        let mut diagnostics = Vec::new();
        for (column, character) in TYPED.char_indices() {
            let start = Instant::now();
            editor.replace(range(function * LINES_EACH + 3, column, column), &character.to_string());
            diagnostics = editor.diagnostics();
            times.push(start.elapsed());
        }
        assert!(
            diagnostics.iter().all(|diagnostic| diagnostic["severity"] != 1),
            "the finished line has errors"
        );
    }
    editor.quit();
    times.sort();
    let percentile = |share: usize| times[(times.len() - 1) * share / 100];
    println!(
        "{} edits: median {:.1?}, 95th percentile {:.1?}, slowest {:.1?}",
        times.len(),
        percentile(50),
        percentile(95),
        percentile(100)
    );
    if percentile(95) <= LIMIT { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
