//! Copies a function for the global arrays that it is given.
//!
//! ```text
//! sort(keys, n); sort(ages, n);      becomes      sort.1(n); sort.2(n);
//! ```
//!
//! In each copy an array has a known length, overlaps nothing else, and has its own range of values. The large
//! arrays of `main` become globals first. Legal because a parameter is only another name for its argument, and
//! `main` runs once.

use std::collections::{BTreeSet, HashMap};

use super::uses::{clear_unused, rename_all};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::SPECIALIZATION_BUDGET;
use crate::optimize::transform::arrays::room_for_globals;
use crate::typed::*;

/// A smaller array may be better off in registers.
const SMALLEST_MOVED_BYTES: u64 = 256;

/// For each parameter, the global that it is given.
type Binding = Vec<Option<VarId>>;

pub fn run(context: &mut Context<'_>) {
    clear_unused(context);
    move_arrays_out_of_main(context);
    let originals = context.program.functions.iter().map(|function| function.body.clone()).collect();
    let mut specializer = Specializer { context, originals, copies: HashMap::new(), spent: HashMap::new() };
    let (mut waiting, mut seen) = (vec![specializer.context.program.main], BTreeSet::new());
    while let Some(caller) = waiting.pop() {
        if !seen.insert(caller) {
            continue;
        }
        let mut body = std::mem::take(&mut specializer.context.program.functions[caller.0].body);
        body.rewrite(&mut |expr| {
            specializer.redirect(expr);
            waiting.extend(expr.callee());
        });
        specializer.context.program.functions[caller.0].body = body;
    }
    clear_unused(context);
}

fn move_arrays_out_of_main(context: &mut Context<'_>) {
    let main = context.program.main;
    if context.effects.is_recursive(main) {
        return;
    }
    let mut room = room_for_globals(context.program);
    let Program { functions, variables, .. } = &mut *context.program;
    functions[main.0].body.retain(|statement| {
        let StmtKind::Declare { variable, .. } = statement.kind else { return true };
        let Some(bytes) =
            variables[variable.0].fixed_bytes().filter(|bytes| (SMALLEST_MOVED_BYTES..=room).contains(bytes))
        else {
            return true;
        };
        room -= bytes;
        variables[variable.0].storage = Storage::Global(None);
        false
    });
}

struct Specializer<'a, 'p> {
    context: &'a mut Context<'p>,
    originals: Vec<Block>,
    copies: HashMap<(FunctionId, Binding), FunctionId>,
    /// The size of each function's copies so far.
    spent: HashMap<FunctionId, usize>,
}

impl Specializer<'_, '_> {
    fn redirect(&mut self, call: &mut Expr) {
        let ExprKind::Call(callee, arguments) = &mut call.kind else { return };
        let global = |argument: &Argument| {
            argument
                .array()
                .filter(|array| array.subscripts.is_empty())
                .map(|array| array.variable)
                .filter(|&id| self.context.is_global(id))
        };
        let binding: Binding = arguments.iter().map(global).collect();
        if binding.iter().all(Option::is_none) {
            return;
        }
        let Some(copy) =
            self.copies.get(&(*callee, binding.clone())).copied().or_else(|| self.copy(*callee, &binding))
        else {
            return;
        };
        let mut is_bound = binding.iter().map(Option::is_some);
        arguments.retain(|_| is_bound.next() != Some(true));
        let name = self.context.program.functions[callee.0].source_name();
        self.context.done(call.span, format!("called a copy of `{name}` that is made for these arrays"));
        *callee = copy;
    }

    fn copy(&mut self, function: FunctionId, binding: &Binding) -> Option<FunctionId> {
        let (body, spent) = (&self.originals[function.0], self.spent.entry(function).or_default());
        let works_long = holds(body, &mut StmtKind::is_loop) || body.any(|expr| expr.callee().is_some());
        if !works_long || (*spent > 0 && *spent + body.size() > SPECIALIZATION_BUDGET) {
            return None;
        }
        *spent += body.size();
        let (mut body, original) = (body.clone(), &self.context.program.functions[function.0]);
        let (parameters, result) = (original.parameters.clone(), original.result);
        let mut renamed: HashMap<_, _> =
            parameters.iter().zip(binding).filter_map(|(&id, &global)| Some((id, global?))).collect();
        let context = &mut *self.context;
        let mut own = |id: VarId| {
            if context.is_global(id) {
                id
            } else {
                *renamed.entry(id).or_insert_with(|| context.duplicate(id))
            }
        };
        let parameters = parameters
            .iter()
            .zip(binding)
            .filter(|(_, global)| global.is_none())
            .map(|(&id, _)| own(id))
            .collect();
        rename_all(&mut body, &mut own);
        let copy = self.context.add_function(function, parameters, result, body);
        self.copies.insert((function, binding.clone()), copy);
        Some(copy)
    }
}
