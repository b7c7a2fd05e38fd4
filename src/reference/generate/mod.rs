//! Makes small, readable and fair programs that use no extension.
//!
//! A program grows by one piece at a time: a statement of `main`, or a function with a call of it. The
//! interpreter runs it after each, and a piece that makes it unfair or slow is taken out again.

mod expression;
mod function;
mod invalid;
mod sharif;
mod statement;
mod structs;
mod variable;

pub use invalid::{Mistake, invalid};

use super::dialect::{Dialect, Form};
use super::interpret::{Behaviour, Budget, interpret};
use super::model::{Action, Expr, FunctionId, Program, Spelling, Stmt, Type, VarId};
use super::print::print;
use super::random::Random;

/// So many pieces are tried for each that is wanted.
const ATTEMPTS: usize = 30;
const STEPS_PER_PIECE: usize = 500;

/// What a student may not have built yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Arrays,
    Branches,
    Calls,
    Division,
    Floats,
    Globals,
    Input,
    Loops,
    Recursion,
    Structs,
}

#[derive(Clone, Debug)]
pub struct Recipe {
    pub dialect: Dialect,
    /// How many pieces a program has.
    pub size: usize,
    pub without: Vec<Feature>,
}

impl Recipe {
    fn allows(&self, feature: Feature) -> bool {
        !self.without.contains(&feature)
    }
}

/// A valid program with its text and what it must do.
#[derive(Clone)]
pub struct Sample {
    pub program: Program,
    pub source: String,
    pub expected: Behaviour,
}

impl Sample {
    /// `None` if the model is no valid program, or runs for too long.
    pub fn new(mut program: Program) -> Option<Self> {
        program.prune();
        let source = print(&mut program)?;
        let expected = interpret(&program, &[], Budget::SMALL)?;
        Some(Self { program, source, expected })
    }
}

pub fn fair(recipe: &Recipe, seed: u64) -> Sample {
    let random = &mut Random::new(seed);
    loop {
        if let Some(sample) = grow(recipe, random) {
            return sample;
        }
    }
}

fn grow(recipe: &Recipe, random: &mut Random) -> Option<Sample> {
    let mut draft = Draft::new(recipe, random);
    let mut sample = draft.finished(recipe)?;
    for _ in 0..recipe.size {
        let wants_function = recipe.allows(Feature::Calls) && random.percent(35);
        let mut attempts = (0..ATTEMPTS).filter_map(|_| {
            let mut longer = draft.clone();
            let mut writer = Writer { recipe, random, draft: &mut longer };
            let piece = if wants_function { writer.function_and_call()? } else { writer.statement(2) };
            longer.statements.extend(piece);
            Some((longer.finished(recipe)?, longer))
        });
        if let Some(grown) = attempts.next() {
            (sample, draft) = grown;
        }
    }
    Some(sample)
}

/// What the code that is being written can see.
#[derive(Clone, Default)]
struct Scope {
    /// All of these have a value.
    variables: Vec<VarId>,
    /// Those of the enclosing loops, each a good subscript of any array.
    counters: Vec<VarId>,
    /// The function's own variables, with all its counters.
    locals: Vec<VarId>,
    /// What an early `return` gives, where there may be one.
    result: Option<Type>,
}

/// A program whose `main` is still open.
#[derive(Clone)]
struct Draft {
    program: Program,
    scope: Scope,
    statements: Vec<Stmt>,
    /// The functions whose first argument says how deep they recurse.
    recursive: Vec<FunctionId>,
    /// Of every array, in each dimension.
    length: i32,
}

impl Draft {
    fn new(recipe: &Recipe, random: &mut Random) -> Self {
        let program = Program {
            spelling: Spelling::Textbook,
            has_endif: recipe.dialect.has(Form::SharifStatements),
            ..Program::new(recipe.dialect)
        };
        let length = if recipe.allows(Feature::Loops) { random.between(3, 7) } else { 3 };
        let mut draft =
            Draft { program, scope: Scope::default(), statements: vec![], recursive: vec![], length };
        draft.statements = Writer { recipe, random, draft: &mut draft }.first_variables();
        draft
    }

    /// Closes `main`, which ends by printing its variables. `None` unless the program is fair and quick.
    fn finished(&self, recipe: &Recipe) -> Option<Sample> {
        let mut draft = self.clone();
        let report = Writer { recipe, random: &mut Random::new(0), draft: &mut draft }.report();
        let Draft { mut program, mut statements, scope, .. } = draft;
        statements.extend(report);
        let result = if recipe.dialect.has(Form::IntMain) { Type::Int } else { Type::Void };
        statements.extend((result == Type::Int).then(|| Action::Return(Some(Expr::Int(0))).into()));
        let main = program.add_function("main", result, vec![]);
        program.functions[main].body.locals = scope.locals;
        program.functions[main].body.statements = statements;
        let most_steps = STEPS_PER_PIECE * (recipe.size + 1);
        Sample::new(program)
            .filter(|sample| sample.expected.unfair.is_empty() && sample.expected.steps <= most_steps)
    }
}

struct Writer<'a> {
    recipe: &'a Recipe,
    random: &'a mut Random,
    draft: &'a mut Draft,
}

impl Writer<'_> {
    fn has(&self, form: Form) -> bool {
        self.recipe.dialect.has(form)
    }

    /// True this often in a hundred, unless the feature is left out.
    fn tries(&mut self, feature: Feature, chance: usize) -> bool {
        self.recipe.allows(feature) && self.random.percent(chance)
    }
}
