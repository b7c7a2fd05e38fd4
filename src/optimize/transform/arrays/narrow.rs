//! Stores a large array in one or two bytes an element when every value ever stored fits: flags, letters, and
//! the numbers of a graph's nodes.
//!
//! ```text
//! int seen[100000]; ... seen[i] = 1;      becomes      uchar seen[100000]; ... seen[i] = uchar(1);
//! ```
//!
//! Legal because no program can see how an element is stored, and an array changes together with every
//! parameter that it can reach. An array whose size is computed, or that may not fit the stack, is left alone,
//! since a smaller one would lose its fault.

use std::collections::{BTreeSet, HashMap};

use crate::optimize::analysis::ranges::Range;
use crate::optimize::context::Context;
use crate::typed::*;

const LARGEST_LOCAL_BYTES: u64 = STACK_BYTES / 16;

pub fn run(context: &mut Context<'_>) {
    context.analyze_again();
    let narrowed = narrow_types(context);
    for id in (0..context.program.variables.len()).map(VarId) {
        let Some(&ty) = narrowed.get(&id) else { continue };
        context.program.variables[id.0].ty = ty;
        if let Variable { name, span, storage: Storage::Global(_) | Storage::Local, .. } =
            context.variable(id)
        {
            let size = if ty.bytes() == 1 { "one byte" } else { "two bytes" };
            context
                .done(*span, format!("stored each element of `{name}` in {size}, since all its values fit"));
        }
    }
    for function in &mut context.program.functions {
        function.body.rewrite(&mut |expr| convert(expr, &narrowed));
    }
}

fn convert(expr: &mut Expr, narrowed: &HashMap<VarId, Type>) {
    use VectorOperation::{Convert, Gather, Load, Store};
    let in_lanes = |value: Expr, ty, lanes| {
        Expr::made(ExprKind::Primitive(Primitive::Vector(Convert, lanes), vec![value]), ty)
    };
    let mut narrow = None;
    expr.each_name(&mut |id| narrow = narrowed.get(&id).copied());
    let (Some(narrow), wide) = (narrow, expr.ty) else { return };
    match &mut expr.kind {
        ExprKind::Load(_) => *expr = Expr { ty: narrow, ..expr.take() }.to(wide),
        // Effects are separated, so nobody uses the value of a store to an element.
        ExprKind::Assign(_, value) => (**value, expr.ty) = (value.take().to(narrow), narrow),
        &mut ExprKind::Primitive(Primitive::Vector(Load(_) | Gather(_), lanes), _) => {
            *expr = in_lanes(Expr { ty: narrow, ..expr.take() }, wide, lanes)
        }
        ExprKind::Primitive(Primitive::Vector(Store(_), lanes), operands) => {
            operands[1] = in_lanes(operands[1].take(), narrow, *lanes)
        }
        _ => {}
    }
}

fn narrow_types(context: &Context<'_>) -> HashMap<VarId, Type> {
    let arrays =
        || (0..).map(VarId).zip(&context.program.variables).filter(|(_, variable)| variable.is_array());
    let region = |id: VarId| context.aliases.region(id);
    let (mut pinned, mut large, mut ranges) =
        (used_by_runtime(context), BTreeSet::new(), HashMap::<VarId, Range>::new());
    for (id, array) in arrays().filter(|(_, array)| array.storage != Storage::Parameter) {
        let may_not_fit = array.storage == Storage::Local
            && array.fixed_bytes().is_none_or(|bytes| bytes > LARGEST_LOCAL_BYTES);
        match context.element_ranges.get(&id).filter(|_| array.ty.is_word() && !may_not_fit) {
            Some(&range) => {
                _ = ranges.entry(region(id)).and_modify(|known| *known = known.join(range)).or_insert(range)
            }
            None => _ = pinned.insert(region(id)),
        }
        large.extend(context.cost().strains_cache(array).then(|| region(id)));
    }
    let narrow_type = |region: VarId| {
        let range = ranges.get(&region).filter(|_| large.contains(&region) && !pinned.contains(&region))?;
        [Type::Uchar, Type::Char, Type::Ushort, Type::Short]
            .into_iter()
            .find(|&ty| range.is_within(Range::of(ty)))
    };
    arrays().filter_map(|(id, _)| Some((id, narrow_type(region(id))?))).collect()
}

/// The regions whose arrays are read or printed whole.
fn used_by_runtime(context: &Context<'_>) -> BTreeSet<VarId> {
    let mut regions = BTreeSet::new();
    for function in &context.program.functions {
        function.body.visit(&mut |expr| {
            if matches!(expr.kind, ExprKind::Io(_)) {
                expr.each_name(&mut |id| _ = regions.insert(context.aliases.region(id)));
            }
        });
    }
    regions
}
