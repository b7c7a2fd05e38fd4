//! Checks the way to a member, such as `shapes[i].corner[j].x`, and finds its places among the leaves.
//!
//! A place has one name for a fault. So where several arrays lie on the way, each earlier one is checked under its
//! own name, by a load whose value is dropped:
//!
//! ```text
//! shapes.corner.x[(shapes.corner.x[t = i][0][0], t)][j][0]
//! ```

use super::convert::{assignment, constant, load, zero};
use super::record::Record;
use super::signature::Shape;
use super::{Checker, constant::evaluate};
use crate::diagnostic::{Code, Diagnostic, closest, count};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{Check, Constant, Expr, ExprKind, Place, Subscript, Type, VarId};

/// A struct, or a member of one, with the subscripts that lead to it.
pub struct Access {
    pub part: VarId,
    pub shape: Shape,
    /// The subscripts of each array on the way.
    selections: Vec<Selection>,
    pub span: Span,
}

struct Selection {
    array: VarId,
    subscripts: Vec<Subscript>,
}

/// Subscripts that have been computed and checked, and so can be used many times.
#[derive(Default)]
pub struct Settled {
    pub effects: Vec<Expr>,
    pub subscripts: Vec<Subscript>,
}

impl<'a> Checker<'a, '_> {
    /// Whether the expression is a member, a struct or an array of structs.
    pub(super) fn involves_struct(&self, expression: &ast::Expr) -> bool {
        match &expression.unparenthesized().kind {
            ast::ExprKind::Member(_) => true,
            ast::ExprKind::Variable(name, _) => {
                self.shape_of(name.text).is_some_and(|shape| shape.record.is_some())
            }
            _ => false,
        }
    }

    pub(super) fn access(&mut self, expression: &'a ast::Expr<'a>) -> Option<Access> {
        let expression = expression.unparenthesized();
        let (name, subscripts, span, members) = match &expression.kind {
            ast::ExprKind::Variable(name, subscripts) => (*name, subscripts, expression.span, &[][..]),
            ast::ExprKind::Member(steps) => {
                let (first, members) = steps.split_first()?;
                (first.name, &first.subscripts, first.span, members)
            }
            _ => return None,
        };
        let (_, part, shape) = self.variable(name)?;
        let mut access =
            self.select(Access { part, shape, selections: Vec::new(), span: name.span }, subscripts, span)?;
        for step in members {
            access = self.enter(access, step.name)?;
            access = self.select(access, &step.subscripts, step.span)?;
        }
        Some(access)
    }

    fn select(&mut self, mut access: Access, written: &'a [ast::Expr<'a>], span: Span) -> Option<Access> {
        if written.len() > access.shape.dimensions {
            let text = self.text(access.span);
            let error = match access.shape.dimensions {
                0 => Diagnostic::new(Code::NotAnArray, span, format!("`{text}` is not an array")),
                needed => Diagnostic::new(
                    Code::SubscriptCount,
                    span,
                    format!("`{text}` takes {}, not {}", count(needed, "subscript"), written.len()),
                ),
            };
            return self
                .fail(error.note(format!("it is `{}`", access.shape)).help("remove the last subscript"));
        }
        if !written.is_empty() {
            let earlier = access.selections.iter().map(|selection| selection.subscripts.len()).sum();
            let subscripts = self.subscripts(access.part, earlier, written)?;
            access.selections.push(Selection { array: access.part, subscripts });
        }
        Some(Access { shape: access.shape.subscripted(written.len()), span, ..access })
    }

    fn enter(&mut self, access: Access, name: Name) -> Option<Access> {
        let Some(record) = access.shape.record.clone().filter(|_| access.shape.dimensions == 0) else {
            let text = self.text(access.span);
            let error = Diagnostic::new(
                Code::NoSuchMember,
                access.span,
                format!("`{text}` is not a struct, so it has no members"),
            )
            .label(format!("this is `{}`", access.shape));
            return self.fail(match access.shape.record {
                Some(_) => error.help(format!(
                    "choose one element first, as in `{text}{}.{}`",
                    "[0]".repeat(access.shape.dimensions),
                    name.text
                )),
                None => error.help(format!("remove `.{}`", name.text)),
            });
        };
        let Some(member) = record.members.iter().find(|member| member.name == name.text) else {
            return self.fail(no_such_member(&record, name));
        };
        Some(Access {
            part: VarId(access.part.0 + member.offset),
            shape: member.shape.clone(),
            span: access.span.to(name.span),
            ..access
        })
    }

    /// The place of a member that is one number.
    pub(super) fn number_at(&mut self, access: Access) -> Option<Place> {
        let (text, shape) = (self.text(access.span), &access.shape);
        let error = match &shape.record {
            _ if shape.dimensions > 0 => Diagnostic::new(Code::ArrayAsValue, access.span, format!("the array `{text}` needs a subscript"))
                .help(format!("choose one element, as in `{text}{}`; a whole array can only be passed to an array parameter", "[0]".repeat(shape.dimensions))),
            Some(record) => Diagnostic::new(Code::StructAsValue, access.span, format!("the struct `{text}` is not a number"))
                .note("a whole struct can only be an argument, or be assigned in a statement of its own")
                .help(format!("choose one member, as in `{text}.{}`", record.members.first()?.name)),
            None => return self.places(access).pop().map(|place| self.first_element(place)),
        };
        self.fail(error.label(format!("this is `{shape}`")))
    }

    /// A place for each leaf. The first computes the subscripts, and so must be evaluated first.
    pub(super) fn places(&mut self, mut access: Access) -> Vec<Place> {
        let (leaves, span) = (self.leaves(access.part, &access.shape), access.span);
        // What only one place uses need not be kept.
        let last = if leaves.len() == 1 { access.selections.pop() } else { None };
        let named = last.as_ref().map(|last| last.array);
        let Settled { mut effects, mut subscripts } = self.settle(access);
        subscripts.extend(last.into_iter().flat_map(|last| last.subscripts));
        let place = |leaf| Place {
            variable: leaf,
            named: named.unwrap_or(leaf),
            subscripts: subscripts.clone(),
            span,
        };
        let mut places: Vec<_> = leaves.into_iter().map(place).collect();
        if let Some(first) =
            places.first_mut().and_then(|place| place.subscripts.first_mut()).filter(|_| !effects.is_empty())
        {
            effects.push(first.index.clone());
            first.index.kind = ExprKind::Sequence(effects);
        }
        places
    }

    pub(super) fn settle(&mut self, access: Access) -> Settled {
        let mut settled = Settled::default();
        let Some(&leaf) = self.leaves(access.part, &access.shape).first() else { return settled };
        for Selection { array, subscripts } in access.selections {
            let mut probe = Place {
                variable: leaf,
                named: array,
                subscripts: settled.subscripts.clone(),
                span: access.span,
            };
            let mut needs_probe = false;
            for Subscript { index, check } in subscripts {
                let (computed, again) = match self.known_to_fit(&index, leaf, probe.subscripts.len()) {
                    Some(known) => (known.clone(), known),
                    None => {
                        needs_probe = true;
                        let kept = self.add_temporary("subscript", Type::Int, index.span);
                        (assignment(kept.clone(), index), load(kept, Type::Int))
                    }
                };
                probe.subscripts.push(Subscript { index: computed, check });
                settled.subscripts.push(Subscript { index: again, check });
            }
            if needs_probe {
                settled.effects.push(load(self.first_element(probe), self.variables[leaf.0].ty));
            }
        }
        settled
    }

    fn known_to_fit(&self, index: &Expr, array: VarId, dimension: usize) -> Option<Expr> {
        let value @ Constant::Integer(number) = evaluate(index)? else { return None };
        let length = self.variables[array.0].extents[dimension].fixed()?;
        (0..i64::from(length)).contains(&number).then(|| constant(value, Type::Int, index.span))
    }

    /// Gives the place a zero for each subscript that it lacks.
    fn first_element(&self, mut place: Place) -> Place {
        let first = Subscript { index: zero(Type::Int, place.span), check: Check::None };
        place.subscripts.resize(self.variables[place.variable.0].extents.len(), first);
        place
    }
}

fn no_such_member(record: &Record, Name { text, span }: Name) -> Diagnostic {
    const MOST_LISTED: usize = 8;
    let error = Diagnostic::new(Code::NoSuchMember, span, format!("`{record}` has no member `{text}`"));
    let names = || record.members.iter().map(|member| member.name.as_str());
    if let Some(meant) = closest(text, names()) {
        return error.help(format!("did you mean `{meant}`?")).edit(span, meant);
    }
    let listed: Vec<_> = names().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    error.help(format!(
        "it has {}{}",
        listed.join(", "),
        if record.members.len() > MOST_LISTED { " and more" } else { "" }
    ))
}
