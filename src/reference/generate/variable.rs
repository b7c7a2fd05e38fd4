//! Declares variables, gives each a value before anything can read it, and prints them in the end.

use super::{Feature, Writer};
use crate::reference::dialect::Form;
use crate::reference::model::{
    Action, Expr, Extent, Initializer, Operator, Place, Stmt, Type, VarId, Variable,
};

impl Writer<'_> {
    pub(super) fn variable(&self, id: VarId) -> &Variable {
        &self.draft.program.variables[id]
    }

    /// The variables in scope that pass a test.
    pub(super) fn visible(&self, test: impl Fn(&Variable) -> bool) -> Vec<VarId> {
        self.draft.scope.variables.iter().copied().filter(|&id| test(self.variable(id))).collect()
    }

    pub(super) fn has_floats(&self) -> bool {
        self.recipe.allows(Feature::Floats) && self.recipe.dialect.number_types().contains(&Type::Float)
    }

    pub(super) fn new_type(&mut self) -> Type {
        if self.has_floats() && self.random.percent(25) { Type::Float } else { Type::Int }
    }

    /// Declares the globals and the variables of `main`, and gives the statements that set them.
    pub(super) fn first_variables(&mut self) -> Vec<Stmt> {
        let mut setup = vec![];
        if self.has(Form::Initializer) && self.tries(Feature::Globals, 50) {
            let constant = self.declare("limit", Type::Int, 0, &mut vec![]);
            let variable = &mut self.draft.program.variables[constant];
            variable.initial = Some(Initializer::Value(Expr::Int(self.random.between(2, 30))));
            variable.is_const = true;
            self.draft.program.globals.push(constant);
        }
        for (name, rank) in
            [("total", 0), ("level", 0), ("table", self.recipe.dialect.greatest_rank().min(2))]
        {
            if self.tries(Feature::Globals, 60) && (rank == 0 || self.recipe.allows(Feature::Arrays)) {
                let (ty, rank) = (self.new_type(), if self.random.percent(50) { rank } else { rank.min(1) });
                let global = self.declare(name, ty, rank, &mut setup);
                self.draft.program.globals.push(global);
            }
        }
        self.declare_local("a", Type::Int, 0, &mut setup);
        let ty = self.new_type();
        self.declare_local("b", ty, 0, &mut setup);
        if self.tries(Feature::Arrays, 65) {
            let ty = self.new_type();
            self.declare_local("list", ty, 1, &mut setup);
        }
        if self.has(Form::Structs) && self.tries(Feature::Structs, 80) {
            self.declare_structs(&mut setup);
        }
        setup
    }

    pub(super) fn declare_local(&mut self, name: &str, ty: Type, rank: usize, setup: &mut Vec<Stmt>) {
        let local = self.declare(name, ty, rank, setup);
        self.draft.scope.locals.push(local);
    }

    /// Brings a variable into scope, where it hides any of its name, and adds what sets it to `setup`.
    pub(super) fn declare(&mut self, name: &str, ty: Type, rank: usize, setup: &mut Vec<Stmt>) -> VarId {
        self.declare_shaped(name, ty, vec![Extent::Fixed(self.draft.length); rank], setup)
    }

    pub(super) fn declare_shaped(
        &mut self,
        name: &str,
        ty: Type,
        extents: Vec<Extent>,
        setup: &mut Vec<Stmt>,
    ) -> VarId {
        self.draft.scope.variables = self.visible(|other| other.name != name);
        let rank = extents.len();
        let id = self.draft.program.add_variable(name, ty, extents);
        let is_int = ty == Type::Int;
        if self.has(Form::Initializer) && self.random.percent(55) {
            self.draft.program.variables[id].initial = Some(self.initializer(ty, rank));
        } else if rank == 0
            && is_int
            && self.draft.program.functions.is_empty()
            && self.tries(Feature::Input, 40)
        {
            setup.push(Action::Read(Place::whole(id), self.random.between(0, 40)).into());
        } else if rank == 0 {
            setup.push(Place::whole(id).assign(self.literal(ty)).into());
        } else if rank == 1 && is_int && self.has(Form::ArrayIo) && self.tries(Feature::Input, 30) {
            let numbers = (0..self.draft.length).map(|_| self.random.between(0, 40)).collect();
            setup.push(Action::ReadArray(Place::whole(id), numbers).into());
        } else {
            setup.extend(self.each_element(Place::whole(id), &|writer, element| {
                let mut value = writer.literal(ty);
                for &counter in &writer.draft.scope.counters {
                    value = writer
                        .random
                        .pick(&[Operator::Add, Operator::Multiply])
                        .of(value, Expr::variable(counter));
                }
                element.assign(value).into()
            }));
        }
        self.draft.scope.variables.push(id);
        id
    }

    /// A list may stop short, which leaves zeros.
    fn initializer(&mut self, ty: Type, rank: usize) -> Initializer {
        if rank == 0 {
            return Initializer::Value(self.literal(ty));
        }
        let count = self.random.between(1, self.draft.length);
        Initializer::List((0..count).map(|_| self.initializer(ty, rank - 1)).collect())
    }

    pub(super) fn report(&mut self) -> Vec<Stmt> {
        let variables = self.visible(|variable| !variable.is_const);
        let report_one = |id| {
            if self.has(Form::ArrayIo) && self.variable(id).extents.len() == 1 {
                return vec![Action::PrintArray(Expr::Int(self.draft.length), Place::whole(id)).into()];
            }
            self.each_element(Place::whole(id), &|_, element| Action::Print(Expr::Load(element)).into())
        };
        variables.into_iter().flat_map(report_one).collect()
    }

    fn each_element(&mut self, part: Place, visit: &dyn Fn(&mut Self, Place) -> Stmt) -> Vec<Stmt> {
        if part.subscripts.len() == self.variable(part.variable).extents.len() {
            return vec![visit(self, part)];
        }
        let inner = |writer: &mut Self, subscript| {
            let mut row = part.clone();
            row.subscripts.push(subscript);
            writer.each_element(row, visit)
        };
        let members = self.variable(part.variable).extents[part.subscripts.len()].members();
        if members.is_none() && self.recipe.allows(Feature::Loops) {
            return self.loop_over_all(|writer, counter| inner(writer, Expr::variable(counter)));
        }
        (0..members.unwrap_or(self.draft.length)).flat_map(|index| inner(self, Expr::Int(index))).collect()
    }
}
