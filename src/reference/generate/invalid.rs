//! Plants exactly one error in a fair program, as one more line of its `main`.

use super::{Feature, Recipe, fair};
use crate::reference::dialect::Form;
use crate::reference::random::Random;

/// The error of an invalid program.
pub struct Mistake {
    pub kind: &'static str,
    pub line: usize,
}

/// A way to be wrong in every dialect. `a` is an `int` that each `main` declares.
struct Plant {
    kind: &'static str,
    wrong: &'static str,
    is_declaration: bool,
    /// Right declarations that go before `main`, and before its own. `SIZE` is an array parameter's.
    function: &'static str,
    local: &'static str,
    needs: &'static [Feature],
}

const fn statement(kind: &'static str, wrong: &'static str) -> Plant {
    Plant { kind, wrong, is_declaration: false, function: "", local: "", needs: &[] }
}

const fn with_function(kind: &'static str, wrong: &'static str, function: &'static str) -> Plant {
    Plant { function, needs: &[Feature::Calls], ..statement(kind, wrong) }
}

const ADD: &str = "int add(int x, int y) {\n    return x + y;\n}\n";
const ARRAYS_AND_CALLS: &[Feature] = &[Feature::Arrays, Feature::Calls];

const PLANTS: &[Plant] = &[
    statement("stray-character", "a = a @ 2;"),
    statement("missing-operand", "a = a * ;"),
    statement("unclosed-parenthesis", "a = (a + 2;"),
    statement("missing-semicolon", "a = 1 a = 2;"),
    statement("assignment-to-value", "a + 1 = 2;"),
    statement("undeclared-variable", "a = missing + 1;"),
    Plant { is_declaration: true, ..statement("declared-twice", "int a;") },
    Plant { is_declaration: true, ..statement("void-variable", "void nothing;") },
    Plant { needs: &[Feature::Arrays], ..statement("not-an-array", "a[1] = 2;") },
    Plant { local: "int row[4];", needs: &[Feature::Arrays], ..statement("array-as-value", "a = row * 2;") },
    with_function("undeclared-function", "a = absent(1);", ""),
    with_function("not-a-function", "a = a(1);", ""),
    with_function("too-few-arguments", "a = add(1);", ADD),
    with_function("too-many-arguments", "a = add(1, 2, 3);", ADD),
    with_function("function-as-value", "a = add * 2;", ADD),
    with_function("void-as-value", "a = rest(1);", "void rest(int x) {\n    x = 0;\n}\n"),
    with_function("name-out-of-scope", "a = x;", ADD),
    Plant {
        needs: ARRAYS_AND_CALLS,
        ..with_function(
            "number-for-array",
            "a = first(a);",
            "int first(int v[SIZE]) {\n    return v[0];\n}\n",
        )
    },
    Plant {
        local: "int row[4];",
        needs: ARRAYS_AND_CALLS,
        ..with_function("array-for-number", "a = add(row, 1);", ADD)
    },
];

/// Gives the program's text, and its error.
pub fn invalid(recipe: &Recipe, seed: u64) -> (String, Mistake) {
    let sample = fair(recipe, seed);
    let random = &mut Random::new(!seed);
    let possible = PLANTS.iter().filter(|plant| plant.needs.iter().all(|&feature| recipe.allows(feature)));
    let has_void = |plant: &Plant| [plant.wrong, plant.function].iter().any(|text| text.starts_with("void"));
    let possible = possible.filter(|plant| recipe.dialect.has_void() || !has_void(plant));
    let plant = random.pick(&possible.collect::<Vec<_>>());

    let main = &sample.program.functions[sample.program.main()].body;
    let first_local = sample.program.variables[main.locals[0]].line;
    let last_local =
        main.locals.iter().map(|&id| sample.program.variables[id].line).max().unwrap_or(first_local);
    let starts: Vec<_> = main.statements.iter().map(|statement| statement.line).collect();
    let wrong_before = if plant.is_declaration { last_local + 1 } else { random.pick(&starts) };
    let size = if recipe.dialect.has(Form::SizedParameter) { "4" } else { "" };

    let (mut text, mut line) = (String::new(), 0);
    for (number, original) in (1..).zip(sample.source.lines()) {
        if number + 1 == first_local && !plant.function.is_empty() {
            text += &(plant.function.replace("SIZE", size) + "\n");
        } else if number == first_local && !plant.local.is_empty() {
            text += &format!("    {}\n", plant.local);
        } else if number == wrong_before {
            text += &format!("    {}\n", plant.wrong);
            line = text.lines().count();
        }
        text += &format!("{original}\n");
    }
    (text, Mistake { kind: plant.kind, line })
}
