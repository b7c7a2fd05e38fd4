//! Checks the assignment of a whole struct, and lowers it to a copy of each leaf.

use super::Checker;
use super::access::Access;
use super::convert::{assignment, load, statement, with_article, zero};
use super::signature::Shape;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Block, Check, Extent, Place, Subscript, Type, VarId};

/// A struct whose subscripts have been computed.
pub struct Located {
    pub part: VarId,
    pub shape: Shape,
    pub subscripts: Vec<Subscript>,
    pub span: Span,
}

impl<'a> Checker<'a, '_> {
    /// Whether the expression assigns to a whole struct. This reports nothing.
    pub(super) fn copies_struct(&self, expression: &ast::Expr) -> bool {
        let ast::ExprKind::Assign { target, .. } = &expression.unparenthesized().kind else { return false };
        let shape = match &target.kind {
            ast::ExprKind::Variable(name, _) => self.shape_of(name.text),
            ast::ExprKind::Member(steps) => self.shape_of(steps[0].name.text).and_then(|shape| {
                steps[1..].iter().try_fold(shape, |shape, step| {
                    let members = &shape.record.as_ref()?.members;
                    members.iter().find(|member| member.name == step.name.text).map(|member| &member.shape)
                })
            }),
            _ => None,
        };
        shape.is_some_and(|shape| shape.record.is_some())
    }

    /// Checks `a = b`, and gives `a`, from which a further assignment may copy.
    pub(super) fn assign_struct(
        &mut self,
        expression: &'a ast::Expr<'a>,
        block: &mut Block,
    ) -> Option<Located> {
        let ast::ExprKind::Assign { target, value, .. } = &expression.unparenthesized().kind else {
            return None;
        };
        let target = self.access(target)?;
        if target.shape.dimensions > 0 {
            let error = Diagnostic::new(
                Code::ArrayAsValue,
                target.span,
                format!("cannot assign to the whole array `{}`", self.text(target.span)),
            );
            return self.fail(error.help("assign to one element at a time"));
        }
        let target = self.locate(target, block);
        self.copy_into(&target, value, block).map(|()| target)
    }

    pub(super) fn copy_into(
        &mut self,
        target: &Located,
        value: &'a ast::Expr<'a>,
        block: &mut Block,
    ) -> Option<()> {
        let mismatch = |found: String| {
            Diagnostic::new(
                Code::TypeMismatch,
                value.span,
                format!("expected `{}`, found {found}", target.shape),
            )
            .help("assign a struct with the same definition, or one member at a time")
        };
        let source = if self.copies_struct(value) {
            self.assign_struct(value, block)?
        } else if self.involves_struct(value) {
            let access = self.access(value)?;
            self.locate(access, block)
        } else {
            let found = self.value(value)?.ty;
            return self.fail(mismatch(with_article(found)));
        };
        if source.shape != target.shape {
            return self.fail(mismatch(format!("`{}`", source.shape)));
        }
        let places = |this: &Self, at: &Located| -> Vec<Place> {
            let place =
                |leaf| Place { subscripts: at.subscripts.clone(), span: at.span, ..Place::whole(leaf) };
            this.leaves(at.part, &at.shape).into_iter().map(place).collect()
        };
        for (to, from) in places(self, target).into_iter().zip(places(self, &source)) {
            self.copy_elements(to, from, block);
        }
        Some(())
    }

    fn locate(&mut self, access: Access, block: &mut Block) -> Located {
        let (part, shape, span) = (access.part, access.shape.clone(), access.span);
        let settled = self.settle(access);
        block.extend(settled.effects.into_iter().map(statement));
        Located { part, shape, subscripts: settled.subscripts, span }
    }

    /// Makes a loop for each dimension that the places leave open.
    fn copy_elements(&mut self, mut to: Place, mut from: Place, block: &mut Block) {
        let (leaf, span) = (&self.variables[to.variable.0], to.span);
        let (ty, open) = (leaf.ty, leaf.extents[to.subscripts.len()..].to_vec());
        let mut counters = Vec::new();
        for extent in open {
            let index = match extent {
                Extent::Fixed(length @ 2..) => {
                    let counter = self.add_temporary("k", Type::Int, span);
                    counters.push((counter.clone(), length));
                    load(counter, Type::Int)
                }
                _ => zero(Type::Int, span),
            };
            from.subscripts.push(Subscript { index: index.clone(), check: Check::None });
            to.subscripts.push(Subscript { index, check: Check::None });
        }
        let copy = vec![statement(assignment(to, load(from, ty)))];
        block.extend(
            counters
                .into_iter()
                .rfold(copy, |body, (counter, length)| super::loops::counted(counter, length.into(), body)),
        );
    }
}
