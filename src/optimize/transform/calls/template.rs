//! A function's body, made ready to stand in place of a call to it.
//!
//! A copy does what the call did: arguments are evaluated in order into fresh variables, locals start at zero,
//! and a fault keeps its position and the name that the callee gave the array.

use std::collections::HashMap;

use crate::optimize::context::Context;
use crate::optimize::tree::{Jump, Scalar, replace_statements, without_jumps};
use crate::typed::*;

pub struct Template {
    parameters: Vec<VarId>,
    /// Has no `return` and no declaration.
    pub body: Block,
    /// Holds the result at the end of the body.
    pub result: Option<Scalar>,
}

impl Template {
    /// `None` for a body that declares an array, which would swell the frame of its caller.
    pub fn new(context: &mut Context<'_>, function: FunctionId, mut body: Block) -> Option<Template> {
        if holds(&body, &mut |kind| context.declares_array(kind)) {
            return None;
        }
        let Function { parameters, result: ty, .. } = &context.program.functions[function.0];
        let (parameters, ty) = (parameters.clone(), *ty);
        let result = (ty != Type::Void).then(|| context.temporary("result", ty));
        replace_statements(&mut body, &mut |statement| match &statement.kind {
            StmtKind::Declare { variable, .. } => {
                Some(vec![context.scalar(*variable).set(Expr::zero(context.variable(*variable).ty))])
            }
            StmtKind::Return(Some(value)) => {
                Some(vec![result?.set(value.clone()).at(statement.span), Stmt::made(StmtKind::Return(None))])
            }
            _ => None,
        });
        // The first tells the analyses that it is always set, and the last is for reaching the end.
        let zero = || result.map(|result| result.set(Expr::zero(ty)));
        let body = zero().into_iter().chain(body).chain(zero()).collect();
        let returned = context.temporary("returned", Type::Bool);
        Some(Template { parameters, body: without_jumps(body, Jump::Return, returned), result })
    }

    /// What replaces a statement that calls this function. `None` if it passes a part of an array, which has no
    /// name of its own.
    pub fn expand(&self, context: &mut Context<'_>, statement: &Stmt) -> Option<Block> {
        let call = statement
            .call()
            .filter(|call| call.passed_arrays().iter().all(|array| array.subscripts.is_empty()))?;
        let ExprKind::Call(_, arguments) = &call.kind else { return None };
        let (mut out, mut renamed) = (Vec::new(), HashMap::new());
        for (&parameter, argument) in self.parameters.iter().zip(arguments) {
            let replacement = match argument {
                Argument::Array(array) => array.variable,
                Argument::Value(value) => {
                    let local = context.twin(parameter);
                    out.push(local.set(value.clone()).at(statement.span));
                    local.id
                }
            };
            renamed.insert(parameter, replacement);
        }
        let mut own = |id: VarId| {
            if context.is_global(id) { id } else { *renamed.entry(id).or_insert_with(|| context.twin(id).id) }
        };
        let mut body = self.body.clone();
        body.rewrite(&mut |expr| expr.rename(&mut own));
        out.append(&mut body);
        if let (Some((target, _)), Some(result)) = (statement.scalar_assignment(), self.result) {
            out.push(target.set(Scalar { id: own(result.id), ..result }.get()).at(statement.span));
        }
        Some(out)
    }

    /// For a template of the function at hand.
    pub fn expand_own_calls(&self, context: &mut Context<'_>, block: &mut Block) {
        replace_statements(block, &mut |statement| {
            statement.call().filter(|call| call.callee() == Some(context.function))?;
            self.expand(context, statement)
        });
    }
}
