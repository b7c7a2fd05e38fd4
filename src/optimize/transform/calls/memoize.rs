//! Remembers recent results of a branching recursion in a table of fixed size: *memoisation*.
//!
//! ```text
//! int f.1(int n) {
//!     if (credit <= 0) return f(n);
//!     if (table[slot(n)] holds n) { credit grows; return its result; }
//!     credit shrinks; run the body, which calls f.1; put n and the result in the table;
//! }
//! ```
//!
//! Legal in a function that does no input or output and writes nothing that outlives it, since memory then stands
//! still while it runs: a call with the same arguments must give the same result, and cannot fault or run for
//! ever if the first did not. A global that it only adds to, such as a count of calls, is one more result. If the
//! function reads memory, each call from outside starts a new *era*, and older entries are void.
//!
//! Whether calls repeat is seen as the program runs. Each hit earns credit for the calls that it saved, and when
//! the credit is gone the function as written takes over for good.

use std::collections::HashMap;

use super::base_cases::call_with_parameters;
use super::template::Template;
use super::uses::{branches_out, rename_all};
use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_RECURSION;
use crate::optimize::transform::arrays::room_for_globals;
use crate::optimize::tree::{Scalar, all, replace_statements};
use crate::typed::*;

const SLOT_BITS: i32 = 15;
const MOST_KEYS: usize = 6;
/// In calls of the function as written.
const FIRST_CREDIT: i64 = 1 << 16;
const MOST_CREDIT: i32 = 1 << 19;
const LOOKUP_COST: i32 = 2;
const MOST_SAVED: i32 = 1 << 13;
/// 2^32 over the golden ratio, which spreads neighbouring keys over the table.
const SCATTER: i32 = 0x9E37_79B9_u32.cast_signed();

pub fn run(context: &mut Context<'_>) {
    let mut room = room_for_globals(context.program);
    let functions = context.program.functions.len();
    for function in (0..functions).map(FunctionId) {
        if let Some(counters) = counters_if_pure(context, function) {
            memoize(context, function, &counters, &mut room);
        }
    }
    if context.program.functions.len() > functions {
        context.analyze_again();
    }
}

/// The globals that the function adds to, if it has no other effect.
fn counters_if_pure(context: &Context<'_>, id: FunctionId) -> Option<Vec<Scalar>> {
    let (function, summary) = (&context.program.functions[id.0], context.effects.summary(id));
    let suits =
        context.effects.is_directly_recursive(id) && !function.recurses_forever && id != context.program.main;
    if !suits
        || summary.does_io
        || function.body.size() > LARGEST_RECURSION
        || !branches_out(id, &function.body)
    {
        return None;
    }
    let changes_arrays = |expr: &Expr| match &expr.kind {
        ExprKind::Call(callee, arguments) if *callee == id => {
            let mut passed = function
                .parameters
                .iter()
                .zip(arguments)
                .filter_map(|(&parameter, argument)| Some((parameter, argument.array()?)));
            passed.any(|(parameter, array)| array.variable != parameter || !array.subscripts.is_empty())
        }
        _ => false,
    };
    let is_counter = |&counter: &VarId| {
        let helper_touches = |expr: &Expr| {
            let helper = expr
                .callee()
                .filter(|&callee| callee != id && callee.0 < context.effects.bottom_up.len())
                .map(|callee| context.effects.summary(callee));
            helper.is_some_and(|helper| helper.reads.contains(&counter) || helper.writes.contains(&counter))
        };
        !context.variable(counter).is_array()
            && reduction(&function.body, context.scalar(counter)) == Some(Reduction::Sum)
            && !function.body.any(helper_touches)
    };
    let calls_table =
        |expr: &Expr| expr.callee().is_some_and(|callee| callee.0 >= context.effects.bottom_up.len());
    let is_pure = summary.writes.iter().all(is_counter)
        && !function.body.any(|expr| changes_arrays(expr) || calls_table(expr));
    is_pure.then(|| summary.writes.iter().map(|&counter| context.scalar(counter)).collect())
}

struct Table {
    array: VarId,
    era: Scalar,
    credit: Scalar,
    /// Counts every call, made or saved, so that an entry can say how many it stands for.
    calls: Scalar,
}

fn memoize(
    context: &mut Context<'_>,
    function: FunctionId,
    counters: &[Scalar],
    room: &mut u64,
) -> Option<()> {
    let original = context.program.functions[function.0].clone();
    let key_count = original.parameters.iter().filter(|&&id| !context.variable(id).is_array()).count();
    let columns = (key_count + counters.len() + 3).next_power_of_two() as u32;
    let mut template =
        Template::new(context, function, original.body).filter(|_| (1..=MOST_KEYS).contains(&key_count))?;
    *room = room.checked_sub(u64::from(4 * columns) << SLOT_BITS)?;

    let mut renamed = HashMap::new();
    let mut own = |id: VarId| match context.variable(id).storage {
        Storage::Global(_) => id,
        Storage::Parameter => *renamed.entry(id).or_insert_with(|| context.duplicate(id)),
        _ => *renamed.entry(id).or_insert_with(|| context.twin(id).id),
    };
    let parameters: Vec<_> = original.parameters.iter().map(|&id| own(id)).collect();
    template.result.iter_mut().for_each(|result| result.id = own(result.id));
    rename_all(&mut template.body, &mut own);

    let name = |part: &str| format!("{}.{part}", original.name);
    let table = Table {
        array: context.add_variable(
            &name("table"),
            Type::Int,
            vec![Extent::Fixed(1 << SLOT_BITS), Extent::Fixed(columns)],
            Storage::Global(None),
        ),
        era: context.global(&name("era"), Type::Int, Some(Constant::Integer(1))),
        credit: context.global(&name("credit"), Type::Int, Some(Constant::Integer(FIRST_CREDIT))),
        calls: context.global(&name("calls"), Type::Int, None),
    };
    let remembering = context.add_function(function, parameters.clone(), original.result, Vec::new());
    template.body.rewrite(&mut |expr| redirect(expr, function, remembering));
    let summary = context.effects.summary(function);
    let reads_memory = summary.reads.iter().any(|id| !summary.writes.contains(id));
    for caller in (0..remembering.0).filter(|&caller| caller != function.0) {
        replace_statements(&mut context.program.functions[caller].body, &mut |statement| {
            statement.call().filter(|call| call.callee() == Some(function))?;
            statement.rewrite(&mut |expr| redirect(expr, function, remembering));
            reads_memory.then(|| [table.new_era(), vec![statement.clone()]].concat())
        });
    }
    context.program.functions[remembering.0].body =
        table.consulted_by(context, function, &parameters, counters, template);
    let name = context.program.functions[function.0].source_name();
    context
        .done(original.span, format!("merged calls of `{name}` that have equal arguments, through a table"));
    Some(())
}

fn redirect(expr: &mut Expr, from: FunctionId, to: FunctionId) {
    if let ExprKind::Call(callee, _) = &mut expr.kind
        && *callee == from
    {
        *callee = to;
    }
}

impl Table {
    /// An era that came round again would revive old entries, so the last one ends all credit.
    fn new_era(&self) -> Block {
        let is_last = self.era.get().equals(Expr::int(i32::MAX));
        vec![
            self.era.set(self.era.get() + Expr::int(1)),
            Stmt::when(is_last, vec![self.credit.set(Expr::int(0))]),
        ]
    }

    /// A row holds the era, the keys, the calls that it stands for, what each counter gained, and the result.
    fn consulted_by(
        &self,
        context: &mut Context<'_>,
        plain: FunctionId,
        parameters: &[VarId],
        counters: &[Scalar],
        template: Template,
    ) -> Block {
        let leave = |result: Option<Expr>| Stmt::made(StmtKind::Return(result));
        let call = call_with_parameters(context, plain, parameters);
        let plain_call = template.result.map_or(Stmt::eval(call.clone()), |result| result.set(call));
        let mut out = vec![Stmt::when(
            self.credit.get().below(Expr::int(1)),
            vec![plain_call, leave(template.result.map(Scalar::get))],
        )];

        let scalars: Vec<_> = parameters
            .iter()
            .filter(|&&id| !context.variable(id).is_array())
            .map(|&id| context.scalar(id))
            .collect();
        let mut keys = vec![self.era.get()];
        keys.extend(
            scalars
                .into_iter()
                .map(|parameter| context.bind("key", to_bits(parameter.get()), &mut out).get()),
        );
        let hash = keys[1..].iter().fold(Expr::int(0), |hash, key| (hash + key.clone()) * Expr::int(SCATTER));
        let slot = context.bind(
            "slot",
            hash.to(Type::Uint).primitive(Primitive::ShiftRight, Expr::uint((32 - SLOT_BITS) as u32)),
            &mut out,
        );
        let cell = |column: usize| {
            let subscripts =
                [slot.get(), Expr::int(column as i32)].map(|index| Subscript { index, check: Check::None });
            Place { subscripts: subscripts.into(), ..Place::whole(self.array) }
        };
        let (saved_calls, first_gain, result_cell) =
            (|| cell(keys.len()), keys.len() + 1, || cell(keys.len() + 1 + counters.len()));
        out.push(self.calls.set(self.calls.get() + Expr::int(1)));
        out.push(self.credit.set(self.credit.get() - Expr::int(LOOKUP_COST)));

        let saved = || saved_calls().load(Type::Int);
        let mut hit = vec![
            self.calls.set(self.calls.get() + saved()),
            self.credit.set((self.credit.get() + saved()).min(Expr::int(MOST_CREDIT))),
        ];
        hit.extend(
            counters
                .iter()
                .zip(first_gain..)
                .map(|(it, column)| it.set(it.get() + cell(column).load(Type::Int).to(it.ty))),
        );
        hit.push(leave(template.result.map(|result| from_bits(result_cell().load(Type::Int), result.ty))));
        let matches =
            keys.iter().enumerate().map(|(column, key)| cell(column).load(Type::Int).equals(key.clone()));
        out.push(Stmt::when(all(matches), hit));

        let calls_before = context.bind("calls.before", self.calls.get(), &mut out);
        let before: Vec<_> =
            counters.iter().map(|counter| context.bind("before", counter.get(), &mut out)).collect();
        out.extend(template.body);
        out.extend(keys.iter().enumerate().map(|(column, key)| cell(column).store(key.clone())));
        let made = (self.calls.get() - calls_before.get()).to(Type::Uint).min(Expr::uint(MOST_SAVED as u32));
        out.push(saved_calls().store(made.to(Type::Int)));
        out.extend(
            counters
                .iter()
                .zip(before)
                .zip(first_gain..)
                .map(|((it, before), column)| cell(column).store((it.get() - before.get()).to(Type::Int))),
        );
        out.extend(template.result.map(|result| result_cell().store(to_bits(result.get()))));
        out.push(leave(template.result.map(Scalar::get)));
        out
    }
}

fn to_bits(value: Expr) -> Expr {
    if value.ty == Type::Float { value.unary(Primitive::Reinterpret, Type::Int) } else { value.to(Type::Int) }
}

fn from_bits(bits: Expr, ty: Type) -> Expr {
    match ty {
        Type::Float => bits.unary(Primitive::Reinterpret, ty),
        Type::Bool => bits.compare(Comparison::NotEqual, Expr::int(0)),
        _ => bits.to(ty),
    }
}
