//! Names functions after those of the C library, whose meaning LLVM believes that it knows.

use crate::model::{Function, Program, Type};
use crate::random::Random;

/// LLVM may bring in calls of these by itself, whatever the program's own take.
const ANY_SIGNATURE: &[&str] =
    &["memset", "memcpy", "memmove", "memcmp", "bcmp", "memchr", "strlen", "malloc", "free"];

pub fn borrow_names(program: &mut Program, random: &mut Random) {
    for index in 0..program.functions.len() {
        let name = Some(random.pick(names_for(program, &program.functions[index])));
        if random.percent(50) && program.functions.iter().all(|function| function.alias != name) {
            program.functions[index].alias = name;
        }
    }
}

/// LLVM recognises a function only if its signature is the library's.
fn names_for(program: &Program, function: &Function) -> &'static [&'static str] {
    let scalar =
        |&id: &usize| Some(program.variables[id].ty).filter(|_| program.variables[id].extents.is_empty());
    let Some(parameters) = function.parameters.iter().map(scalar).collect::<Option<Vec<_>>>() else {
        return ANY_SIGNATURE;
    };
    match (function.result, &parameters[..]) {
        (Type::Int, []) => &["rand", "getchar", "fork"],
        (Type::Void, []) => &["abort"],
        (Type::Int, [Type::Int]) => {
            &["abs", "abs", "abs", "labs", "ffs", "isdigit", "isascii", "toascii", "putchar", "htonl"]
        }
        (Type::Float, [Type::Float]) => &["sqrtf", "fabsf", "floorf", "roundf", "sinf", "expf", "logf"],
        (Type::Float, [Type::Float, Type::Float]) => &["powf", "fminf", "fmaxf", "fmodf", "copysignf"],
        (Type::Float, [Type::Float, Type::Int]) => &["ldexpf"],
        _ => ANY_SIGNATURE,
    }
}
