//! Runs a model in the plainest way, and says what the compiled program must do.

mod expression;
mod fairness;
mod library;
mod memory;
mod statement;

pub use fairness::Unfairness;
use fairness::{Sequencing, Uses};
use memory::{Binding, Cell};

use serde::{Deserialize, Serialize};

use crate::reference::model::Program;

const FAULT_STATUS: i32 = 70;
/// Of blocks and expressions, through all calls. The interpreter's own stack must hold them.
const MAX_NESTING: usize = 30_000;

/// How much a run may take.
#[derive(Clone, Copy)]
pub struct Budget {
    /// About one for each statement.
    pub steps: usize,
    pub call_depth: usize,
    pub cells: usize,
}

impl Budget {
    /// For programs that are made up, which should be quick anywhere.
    pub const SMALL: Budget = Budget { steps: 150_000, call_depth: 120, cells: 1 << 20 };
}

/// In the two streams, each character stands for one byte.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Behaviour {
    /// What was read.
    pub stdin: String,
    pub stdout: String,
    pub status: i32,
    /// With its line.
    pub fault: Option<(Fault, usize)>,
    /// A bad subscript ended the program, whether as a fault or with `cminus-f`'s notice.
    pub bad_index: Option<i64>,
    /// Each kind that the run depended on, with the first line that did.
    #[serde(skip)]
    pub unfair: Vec<(Unfairness, usize)>,
    pub steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fault {
    Subscript { index: i64, length: i64 },
    DivisionByZero,
    ArraySize,
}

/// `None` if the run is of no use: it is over budget, lacks input, or overruns an array in the library.
pub fn interpret(program: &Program, input: &[u8], budget: Budget) -> Option<Behaviour> {
    let mut machine = Machine {
        program,
        input,
        budget,
        cells: vec![],
        bindings: vec![Binding::default(); program.variables.len()],
        behaviour: Behaviour::default(),
        sequencing: Sequencing::default(),
        world: Uses::default(),
        lacks_result: false,
        line: 0,
        steps: 0,
        depth: 0,
        nesting: 0,
    };
    let declared = program.globals.iter().try_for_each(|&global| machine.declare(global));
    machine.behaviour.status = match declared.and_then(|()| machine.call(program.main(), &[])) {
        Ok(result) => {
            machine.note(machine.lacks_result.then_some(Unfairness::MissingResult));
            (result.integer() & 0xFF) as i32
        }
        Err(Stop::Exit) => 0,
        Err(Stop::Fault(fault)) => {
            machine.behaviour.fault = Some((fault, machine.line));
            machine.note(Some(Unfairness::Fault));
            FAULT_STATUS
        }
        Err(Stop::Useless) => return None,
    };
    Some(Behaviour { steps: machine.steps, ..machine.behaviour })
}

enum Stop {
    Exit,
    Fault(Fault),
    Useless,
}

struct Machine<'a> {
    program: &'a Program,
    /// What is still unread.
    input: &'a [u8],
    budget: Budget,
    cells: Vec<Cell>,
    bindings: Vec<Binding>,
    behaviour: Behaviour,
    sequencing: Sequencing,
    /// Input and output count as writes to this.
    world: Uses,
    /// The call that has just ended should have given a result, and did not.
    lacks_result: bool,
    line: usize,
    steps: usize,
    depth: usize,
    nesting: usize,
}

impl Machine<'_> {
    fn note(&mut self, unfairness: Option<Unfairness>) {
        let known = &mut self.behaviour.unfair;
        if let Some(new) = unfairness.filter(|new| known.iter().all(|(old, _)| old != new)) {
            known.push((new, self.line));
        }
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        if self.nesting == MAX_NESTING {
            return Err(Stop::Useless);
        }
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }
}
