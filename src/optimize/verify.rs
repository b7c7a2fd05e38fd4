//! Checks that a tree is well formed. A build with debug assertions, as the tests use, runs it after every pass.

use crate::typed::*;

/// `is_separated` says whether the form that `separate-effects` makes must hold too.
pub fn verify(program: &Program, is_separated: bool) -> Result<(), String> {
    program.functions.iter().try_for_each(|function| {
        let verifier = Verifier { program, function, is_separated };
        verifier.block(&function.body, false).map_err(|fault| format!("{fault} in `{}`", function.name))
    })
}

type Verdict = Result<(), &'static str>;

fn require(holds: bool, fault: &'static str) -> Verdict {
    holds.then_some(()).ok_or(fault)
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    is_separated: bool,
}

impl Verifier<'_> {
    fn block(&self, block: &[Stmt], in_loop: bool) -> Verdict {
        block.iter().try_for_each(|statement| self.statement(statement, in_loop))
    }

    fn statement(&self, statement: &Stmt, in_loop: bool) -> Verdict {
        match &statement.kind {
            StmtKind::Break | StmtKind::Continue => require(in_loop, "a jump stands outside any loop")?,
            StmtKind::Return(value) => {
                require(
                    value.as_ref().map_or(Type::Void, |value| value.ty) == self.function.result,
                    "a result has the wrong type",
                )?;
            }
            StmtKind::If { arms, .. } => {
                require(arms.iter().all(|arm| arm.condition.ty == Type::Bool), "a condition is no bool")?;
                require(!self.is_separated || arms.len() == 1, "an `if` has several arms")?;
            }
            StmtKind::Loop(repeated) => {
                require(repeated.condition.ty == Type::Bool, "a condition is no bool")?
            }
            _ => {}
        }
        let mut verdict = Ok(());
        statement.parts(&mut |part| {
            verdict = verdict.and_then(|()| match part {
                Part::Block(inner) => self.block(inner, in_loop || statement.kind.is_loop()),
                Part::Expr(expr) => self.whole(expr, matches!(statement.kind, StmtKind::Eval(_))),
            });
        });
        verdict
    }

    fn whole(&self, whole: &Expr, is_statement: bool) -> Verdict {
        let mut verdict = Ok(());
        whole.visit(&mut |expr| verdict = verdict.and_then(|()| self.types(expr)));
        let effect = match &whole.kind {
            ExprKind::Assign(place, value) if place.subscripts.is_empty() && value.is_call() => value,
            _ => whole,
        };
        let mut is_buried = !is_statement && whole.has_effects();
        effect.operands(&mut |operand| is_buried |= operand.has_effects());
        verdict.and(require(!self.is_separated || !is_buried, "an effect stands inside an expression"))
    }

    fn types(&self, expr: &Expr) -> Verdict {
        let mut operands = Vec::new();
        expr.operands(&mut |operand| operands.push(operand.ty));
        let all_are = |ty: Type| operands.iter().all(|&operand| operand == ty);
        match &expr.kind {
            ExprKind::Constant(value) => require(
                matches!(value, Constant::Floating(_)) == expr.ty.is_floating(),
                "a constant has the wrong type",
            ),
            ExprKind::Load(place) => self.place(place, expr.ty),
            ExprKind::Assign(place, value) => self.place(place, value.ty),
            ExprKind::Call(callee, arguments) => self.call(&self.program.functions[callee.0], arguments),
            ExprKind::Compare(..)
            | ExprKind::Primitive(Primitive::Vector(VectorOperation::Compare(_), _), _) => {
                require(all_are(operands[0]) && expr.ty == Type::Bool, "a comparison mixes types")
            }
            ExprKind::Conditional(..)
            | ExprKind::Primitive(Primitive::Select | Primitive::Vector(VectorOperation::Select, _), _) => {
                require(
                    operands[0] == Type::Bool && (expr.ty == Type::Void || operands[1..] == [expr.ty; 2]),
                    "a choice mixes types",
                )
            }
            _ if keeps_type(expr) => require(all_are(expr.ty), "an operation mixes types"),
            _ => Ok(()),
        }
    }

    fn place(&self, place: &Place, ty: Type) -> Verdict {
        let variable = &self.program.variables[place.variable.0];
        require(variable.ty == ty, "a variable is used with another type")?;
        require(
            variable.extents.len() == place.subscripts.len(),
            "a place has the wrong number of subscripts",
        )?;
        require(
            variable.storage != Storage::Parameter || self.function.parameters.contains(&place.variable),
            "another function's parameter is used",
        )
    }

    fn call(&self, callee: &Function, arguments: &[Argument]) -> Verdict {
        let fits = |(parameter, argument): (&VarId, &Argument)| {
            let parameter = &self.program.variables[parameter.0];
            match argument {
                Argument::Value(value) => value.ty == parameter.ty && !parameter.is_array(),
                Argument::Array(place) => {
                    let array = &self.program.variables[place.variable.0];
                    array.ty == parameter.ty
                        && array.extents.len() == place.subscripts.len() + parameter.extents.len()
                }
            }
        };
        require(
            arguments.len() == callee.parameters.len() && callee.parameters.iter().zip(arguments).all(fits),
            "a call has the wrong arguments",
        )
    }
}

/// Whether an operation's operands all have its own type.
fn keeps_type(expr: &Expr) -> bool {
    use {Primitive as P, VectorOperation as V};
    match expr.kind {
        ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Arithmetic(..) | ExprKind::Logical(..) => true,
        ExprKind::Primitive(P::Vector(operation, _), _) => {
            matches!(
                operation,
                V::Arithmetic(_) | V::And | V::Or | V::Min | V::Max | V::ShiftRight | V::Window(_)
            )
        }
        ExprKind::Primitive(primitive, _) => !matches!(primitive, P::Reinterpret | P::Truncate | P::Select),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;

    fn verdict(body: Block) -> Result<(), String> {
        let (span, name) = (Span::default(), String::from("main"));
        let main = Function {
            name,
            parameters: Vec::new(),
            result: Type::Int,
            body,
            recurses_forever: false,
            span,
            end: span,
        };
        verify(
            &Program {
                variables: Vec::new(),
                functions: vec![main],
                main: FunctionId(0),
                negative_subscript_notice: None,
            },
            true,
        )
    }

    fn returning(value: Expr) -> Block {
        vec![Stmt::made(StmtKind::Return(Some(value)))]
    }

    #[test]
    fn each_kind_of_damage_is_named() {
        let call = Expr::made(ExprKind::Call(FunctionId(0), Vec::new()), Type::Int);
        assert_eq!(verdict(returning(Expr::int(1) + Expr::int(2))), Ok(()));
        for (body, fault) in [
            (returning(Expr::int(1) + Expr::long(2)), "an operation mixes types"),
            (returning(Expr::boolean(true)), "a result has the wrong type"),
            (returning(call + Expr::int(1)), "an effect stands inside an expression"),
            (vec![Stmt::made(StmtKind::Break)], "a jump stands outside any loop"),
        ] {
            assert_eq!(verdict(body), Err(format!("{fault} in `main`")));
        }
    }
}
