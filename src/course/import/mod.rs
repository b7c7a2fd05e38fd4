//! The typed tree as a model for the reference interpreter, which has no parser of its own.
//!
//! Variables and functions keep their numbers. Programs that read files, or have arrays of more dimensions than
//! the model's, cannot be imported.

mod expression;

use super::examine::AMPLE;
use crate::dialect::Dialect;
use crate::reference::model::{self, Action, Expr, Extent, Initializer, MAX_RANK, Place, Stmt, Type};
use crate::source::{SourceFile, Span};
use crate::typed::{self, StmtKind, Storage};

pub fn import(typed: &typed::Program, dialect: Dialect, source: &SourceFile) -> Option<model::Program> {
    // The typed tree spells out nearly all that a dialect decides.
    let dialect = model::Dialect::named(dialect.name()).unwrap_or(model::Dialect::Louden);
    let mut importer = Importer { typed, source, program: model::Program::new(dialect), temporaries: vec![] };
    typed.variables.iter().try_for_each(|variable| importer.variable(variable))?;
    typed.functions.iter().try_for_each(|function| importer.function(function))?;
    importer.program.defined = vec![typed.main.0];
    Some(importer.program)
}

struct Importer<'a> {
    typed: &'a typed::Program,
    source: &'a SourceFile,
    program: model::Program,
    /// Those that the current function has used.
    temporaries: Vec<model::VarId>,
}

fn model_type(ty: typed::Type) -> Option<Type> {
    Some(match ty {
        typed::Type::Void => Type::Void,
        typed::Type::Bool => Type::Bool,
        typed::Type::Char => Type::Char,
        typed::Type::Int => Type::Int,
        typed::Type::Uint => Type::Uint,
        typed::Type::Float => Type::Float,
        _ => return None,
    })
}

impl Importer<'_> {
    fn line(&self, span: Span) -> usize {
        self.source.position(span.start).line as usize
    }

    fn variable(&mut self, variable: &typed::Variable) -> Option<()> {
        let extent = |extent: &typed::Extent| {
            extent.fixed().map_or(Extent::Passed, |length| Extent::Fixed(length as i32))
        };
        let extents =
            (variable.extents.len() <= MAX_RANK).then(|| variable.extents.iter().map(extent).collect())?;
        let id = self.program.add_variable(&variable.name, model_type(variable.ty)?, extents);
        let is_global = matches!(variable.storage, Storage::Global(_));
        self.program.globals.extend(is_global.then_some(id));
        self.program.variables[id].line = self.line(variable.span);
        self.program.variables[id].initial = match variable.storage {
            Storage::Global(Some(value)) => Some(Initializer::Value(expression::constant(value))),
            _ if (is_global || variable.is_array()) && self.has_initializer(variable) => {
                Some(elements(variable)?)
            }
            _ => None,
        };
        Some(())
    }

    /// The typed tree does not tell the zeros that a list leaves from those of a variable that nothing has set.
    fn has_initializer(&self, variable: &typed::Variable) -> bool {
        let rest = self.source.text().get(variable.span.end as usize..).unwrap_or_default();
        !variable.initial_elements.is_empty() || rest.chars().find(|next| "=,;".contains(*next)) == Some('=')
    }

    fn function(&mut self, function: &typed::Function) -> Option<()> {
        let parameters = function.parameters.iter().map(|parameter| parameter.0).collect();
        let id = self.program.add_function(&function.name, model_type(function.result)?, parameters);
        let mut body = self.block(&function.body)?;
        body.locals.append(&mut self.temporaries);
        self.program.functions[id].body = body;
        Some(())
    }

    fn block(&mut self, statements: &[typed::Stmt]) -> Option<model::Block> {
        let mut block = model::Block::default();
        for (at, statement) in statements.iter().enumerate() {
            let line = self.line(statement.span);
            match &statement.kind {
                StmtKind::Declare { variable, sizes } if sizes.is_empty() => block.locals.push(variable.0),
                StmtKind::Declare { variable, sizes } => {
                    self.compute_sizes(variable.0, sizes, line, &mut block)?;
                    let mut rest = self.block(&statements[at + 1..])?;
                    rest.locals.insert(0, variable.0);
                    block.statements.push(Stmt { action: Action::Block(rest), line });
                    break;
                }
                kind => block.statements.push(Stmt { action: self.action(kind)?, line }),
            }
        }
        Some(block)
    }

    /// The model takes each computed size from a variable.
    fn compute_sizes(
        &mut self,
        array: model::VarId,
        sizes: &[typed::Expr],
        line: usize,
        block: &mut model::Block,
    ) -> Option<()> {
        for size in sizes {
            let holder = self.program.add_variable("size", model_type(size.ty)?, vec![]);
            *self.program.variables[array].extents.iter_mut().find(|extent| **extent == Extent::Passed)? =
                Extent::Of(holder);
            block.locals.push(holder);
            block.statements.push(Stmt {
                action: Action::Eval(Place::whole(holder).assign(self.expression(size)?)),
                line,
            });
        }
        Some(())
    }

    fn action(&mut self, kind: &StmtKind) -> Option<Action> {
        Some(match kind {
            StmtKind::Eval(expr) => Action::Eval(self.expression(expr)?),
            StmtKind::Block(block) => Action::Block(self.block(block)?),
            StmtKind::If { arms, otherwise } => {
                let mut rest = self.block(otherwise)?;
                for arm in arms.iter().rev() {
                    let action = Action::If(self.expression(&arm.condition)?, self.block(&arm.body)?, rest);
                    rest = vec![Stmt { action, line: self.line(arm.condition.span) }].into();
                }
                rest.statements.pop()?.action
            }
            StmtKind::Loop(repeated) => {
                let step = match &repeated.step[..] {
                    [] => Expr::Int(0),
                    [typed::Stmt { kind: StmtKind::Eval(step), .. }] => self.expression(step)?,
                    _ => return None,
                };
                Action::For(
                    [Expr::Int(0), self.expression(&repeated.condition)?, step],
                    self.block(&repeated.body)?,
                )
            }
            StmtKind::Break => Action::Break,
            StmtKind::Continue => Action::Continue,
            StmtKind::Return(None) => Action::Return(None),
            StmtKind::Return(Some(value)) => Action::Return(Some(self.expression(value)?)),
            StmtKind::Exit => Action::Exit,
            _ => return None,
        })
    }
}

fn elements(variable: &typed::Variable) -> Option<Initializer> {
    let mut values = vec![];
    for element in &variable.initial_elements {
        let offset = usize::try_from(element.offset).ok().filter(|&offset| offset < AMPLE.cells)?;
        values.resize(offset, Initializer::Value(Expr::Int(0)));
        values.push(Initializer::Value(expression::constant(element.value)));
    }
    Some(Initializer::List(values))
}
