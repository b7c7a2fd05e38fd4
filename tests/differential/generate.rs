//! Puts a whole program together from a seed: mutated kernels and free code, then checksums of all state.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use crate::loops::for_each_element;
use crate::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, Type, VarId,
};
use crate::random::Random;
use crate::reference::generate::{Recipe, Sample, fair};
use crate::template::Template;
use crate::{free, kernel, libc, mutate, rows};

const PRELUDE: &str = include_str!("prelude.txt");

/// One program in so many is from `cminus generate`. It is a prime, so that each dialect has its turn.
const COURSE_SHARE: u64 = 13;

/// The name and text of each file in `kernels/`.
pub static KERNELS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/differential/kernels");
    let mut kernels: Vec<_> = fs::read_dir(folder)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .expect("the kernels can be listed")
        .iter()
        .map(|entry| {
            let text = fs::read_to_string(entry.path()).expect("a kernel can be read");
            (entry.file_name().to_string_lossy().trim_end_matches(".txt").to_owned(), text)
        })
        .collect();
    kernels.sort();
    kernels
});

impl Sample {
    pub fn ends_early(&self) -> bool {
        self.expected.fault.is_some() || self.expected.bad_index.is_some()
    }
}

/// The only dialect that a kernel can be written in, if its name begins with one.
pub fn dialect_of(kernel: &str) -> Option<Dialect> {
    Dialect::ALL.into_iter().find(|dialect| kernel.starts_with(dialect.name()))
}

/// A dialect's own kernels are few, so they get a share of their own.
fn pick_kernel(dialect: Dialect, random: &mut Random) -> &'static (String, String) {
    let written_in =
        |wanted| KERNELS.iter().filter(|(name, _)| dialect_of(name) == wanted).collect::<Vec<_>>();
    let own = random.try_pick(&written_in(Some(dialect))).filter(|_| random.percent(35));
    own.unwrap_or_else(|| random.pick(&written_in(None)))
}

/// The `dialects` take turns. `only` names the one kernel to draw from.
pub fn generate(seed: u64, dialects: &[Dialect], only: Option<&str>) -> Sample {
    let random = &mut Random::new(seed);
    let dialect = only.and_then(dialect_of).unwrap_or(dialects[seed as usize % dialects.len()]);
    if only.is_none() && seed % COURSE_SHARE == COURSE_SHARE - 1 {
        return fair(&Recipe { dialect, size: 12, without: vec![] }, seed);
    }
    let mut program = Program::new(dialect);
    program.has_endif = dialect == Dialect::Sharif && random.percent(60);
    let parts = random.pick(&[1, 1, 2]);
    let wants_fault = random.percent(30);
    let mut entries = vec![];
    loop {
        let kernel = match only {
            Some(name) => Some(KERNELS.iter().find(|kernel| kernel.0 == name).expect("the kernel exists")),
            None => random.percent(78).then(|| pick_kernel(dialect, random)),
        };
        let is_last = entries.len() + 1 == parts;
        // Staying with a kernel for a while keeps those that often fail from becoming rare.
        for attempt in 0..12 {
            let mut longer = program.clone();
            let entry = add_part(&mut longer, kernel.map(|kernel| kernel.1.as_str()), random);
            let Some(sample) =
                Sample::new(with_main(longer.clone(), &[&entries[..], &[entry]].concat(), random))
            else {
                continue;
            };
            let fits = if sample.ends_early() {
                is_last && wants_fault
            } else {
                !(is_last && wants_fault) || attempt > 5
            };
            if fits && is_last {
                return sample;
            } else if fits {
                program = longer;
                entries.push(entry);
                break;
            }
        }
    }
}

/// Adds a kernel, or else free code, and returns the function that runs it and prints its state.
pub fn add_part(program: &mut Program, kernel: Option<&str>, random: &mut Random) -> FunctionId {
    let mut template = Template::default();
    template.define("T", random.pick(program.dialect.number_types()).name());
    let prelude = template.expand_file(PRELUDE, random);
    let (first_global, first_function) = (program.globals.len(), program.functions.len());
    kernel::read(&(prelude + &template.expand_file(kernel.unwrap_or_default(), random)), program, random);
    let own_functions =
        program.functions[first_function..].iter().rposition(|function| function.name == "rand");
    let own_functions = first_function + own_functions.expect("the prelude ends with `rand`") + 1;
    if kernel.is_none() {
        free::add_functions(program, random);
    }
    for _ in 0..random.pick(&[0, 0, 0, 1, 1, 1, 2, 3, 5]) {
        let function = own_functions + random.below(program.functions.len() - own_functions);
        let globals = program.globals[first_global..].to_vec();
        mutate::mutate(program, function, &globals, random);
    }
    let entry = program.functions.len() - 1;
    let state = [&program.globals[first_global..], &program.functions[entry].body.locals].concat();
    if program.dialect == Dialect::Sysy && kernel.is_some() && random.percent(70) {
        rows::reshape(program, &state, random);
    }
    if program.dialect == Dialect::Nanjing && kernel.is_some() && random.percent(70) {
        rows::put_in_structs(program, &state, random);
    }
    let used = used_by(program, entry);
    // State that nothing reads is a case too, as a store to it may be dropped but its fault may not.
    for variable in state.into_iter().filter(|variable| used.contains(variable)) {
        if random.percent(92) {
            let report = report(program, variable, random);
            program.functions[entry].body.statements.extend(report);
        }
    }
    entry
}

fn used_by(program: &Program, entry: FunctionId) -> Vec<VarId> {
    let mut alone = program.clone();
    alone.prune();
    [&alone.globals[..], &alone.functions[entry].body.locals].concat()
}

/// Prints a scalar, or a checksum of an array.
fn report(program: &mut Program, variable: VarId, random: &mut Random) -> Option<Stmt> {
    let extents = &program.variables[variable].extents;
    if extents.is_empty() {
        return Some(Action::Print(Expr::variable(variable)).into());
    } else if extents.iter().any(|extent| matches!(extent, Extent::Of(_))) {
        return None;
    }
    let is_float = program.variables[variable].ty == Type::Float;
    let [sum, bits] = ["sum", "bits"].map(|name| program.add_variable(name, Type::Int, vec![]));
    let summing = for_each_element(program, variable, random, |element| {
        let value = Expr::Load(element);
        let value = if is_float { Operator::Multiply.of(value, Expr::Int(4096)) } else { value };
        let mixed =
            Operator::Add.of(Operator::Multiply.of(Expr::variable(sum), Expr::Int(31)), Expr::variable(bits));
        vec![Place::whole(bits).assign(value).into(), Place::whole(sum).assign(mixed).into()]
    });
    let statements = vec![summing, Action::Print(Expr::variable(sum)).into()];
    Some(Action::Block(Block { locals: vec![sum, bits], statements }).into())
}

pub fn with_main(mut program: Program, entries: &[FunctionId], random: &mut Random) -> Program {
    // A second call finds the globals, and the stack, as the first one left them.
    let rounds = random.pick(&[1, 1, 1, 2]);
    let mut statements: Vec<Stmt> =
        entries.repeat(rounds).iter().map(|&id| Expr::Call(id, vec![]).into()).collect();
    let has_status = match program.dialect {
        Dialect::Louden | Dialect::CminusF => random.percent(20),
        other => other == Dialect::Sysy,
    };
    if random.percent(30) {
        libc::borrow_names(&mut program, random);
    }
    if has_status {
        statements.push(Action::Return(Some(Expr::Int(random.between(0, 60)))).into());
    }
    let main = program.add_function("main", if has_status { Type::Int } else { Type::Void }, vec![]);
    program.functions[main].body = statements.into();
    program
}
