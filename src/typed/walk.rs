//! Walks over the typed tree, all in order of evaluation.

use super::*;

/// Defines a walk over direct children twice: by shared and by mutable reference.
macro_rules! children {
    ($operands:ident, $parts:ident $(, $mutable:tt)?) => {
        impl Expr {
            pub fn $operands<'a>(&'a $($mutable)? self, each: &mut impl FnMut(&'a $($mutable)? Expr)) {
                match &$($mutable)? self.kind {
                    ExprKind::Load(place) | ExprKind::Io(Io::ReadArray(place)) => for subscript in &$($mutable)? place.subscripts {
                        each(&$($mutable)? subscript.index);
                    },
                    ExprKind::Assign(place, value) => {
                        for subscript in &$($mutable)? place.subscripts {
                            each(&$($mutable)? subscript.index);
                        }
                        each(value);
                    }
                    ExprKind::Io(Io::WriteArray { count, array }) => {
                        each(count);
                        for subscript in &$($mutable)? array.subscripts {
                            each(&$($mutable)? subscript.index);
                        }
                    }
                    ExprKind::Negate(operand)
                    | ExprKind::Io(Io::WriteHexFloat(operand))
                    | ExprKind::Not(operand)
                    | ExprKind::Convert(operand)
                    | ExprKind::Io(Io::WriteNumber { value: operand, .. } | Io::WriteByte { value: operand, .. }) => {
                        each(operand)
                    }
                    ExprKind::Arithmetic(_, left, right)
                    | ExprKind::Compare(_, left, right)
                    | ExprKind::Logical(_, left, right) => [left, right].into_iter().for_each(|operand| each(operand)),
                    ExprKind::Conditional(condition, yes, no) => {
                        [condition, yes, no].into_iter().for_each(|operand| each(operand))
                    }
                    ExprKind::Sequence(operands) | ExprKind::Primitive(_, operands) => for operand in operands {
                        each(operand);
                    },
                    ExprKind::Call(_, arguments) => for argument in arguments {
                        match argument {
                            Argument::Value(value) => each(value),
                            Argument::Array(array) => for subscript in &$($mutable)? array.subscripts {
                                each(&$($mutable)? subscript.index);
                            },
                        }
                    },
                    ExprKind::Constant(_) | ExprKind::Io(_) => {}
                }
            }
        }

        impl Stmt {
            pub fn $parts<'a>(
                &'a $($mutable)? self,
                each: &mut impl FnMut(Part<&'a $($mutable)? Expr, &'a $($mutable)? Block>),
            ) {
                match &$($mutable)? self.kind {
                    StmtKind::Declare { sizes, .. } => for size in sizes {
                        each(Part::Expr(size));
                    },
                    StmtKind::Eval(expr) | StmtKind::Return(Some(expr)) => each(Part::Expr(expr)),
                    StmtKind::Block(block) => each(Part::Block(block)),
                    StmtKind::If { arms, otherwise } => {
                        for Arm { condition, body } in arms {
                            each(Part::Expr(condition));
                            each(Part::Block(body));
                        }
                        each(Part::Block(otherwise));
                    }
                    StmtKind::Loop(repeated) => {
                        let Loop { condition, body, step, .. } = &$($mutable)? **repeated;
                        each(Part::Expr(condition));
                        each(Part::Block(body));
                        each(Part::Block(step));
                    }
                    StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) | StmtKind::Exit => {}
                }
            }
        }
    };
}

children!(operands, parts);
children!(operands_mut, parts_mut, mut);

pub enum Part<E, B> {
    Expr(E),
    Block(B),
}

/// Anything that holds expressions. Operands come before the expression that they belong to.
pub trait Walk {
    fn visit<'a>(&'a self, each: &mut impl FnMut(&'a Expr));
    fn rewrite(&mut self, each: &mut impl FnMut(&mut Expr));

    fn any(&self, mut test: impl FnMut(&Expr) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found = found || test(expr));
        found
    }

    /// The number of expressions: a rough measure of code size.
    fn size(&self) -> usize {
        let mut count = 0;
        self.visit(&mut |_| count += 1);
        count
    }
}

impl Walk for Expr {
    fn visit<'a>(&'a self, each: &mut impl FnMut(&'a Expr)) {
        self.operands(&mut |operand| operand.visit(each));
        each(self);
    }

    fn rewrite(&mut self, each: &mut impl FnMut(&mut Expr)) {
        self.operands_mut(&mut |operand| operand.rewrite(each));
        each(self);
    }
}

impl Walk for Stmt {
    fn visit<'a>(&'a self, each: &mut impl FnMut(&'a Expr)) {
        self.parts(&mut |part| match part {
            Part::Expr(expr) => expr.visit(each),
            Part::Block(block) => block.visit(each),
        });
    }

    fn rewrite(&mut self, each: &mut impl FnMut(&mut Expr)) {
        self.parts_mut(&mut |part| match part {
            Part::Expr(expr) => expr.rewrite(each),
            Part::Block(block) => block.rewrite(each),
        });
    }
}

impl Walk for [Stmt] {
    fn visit<'a>(&'a self, each: &mut impl FnMut(&'a Expr)) {
        self.iter().for_each(|statement| statement.visit(each));
    }

    fn rewrite(&mut self, each: &mut impl FnMut(&mut Expr)) {
        self.iter_mut().for_each(|statement| statement.rewrite(each));
    }
}

impl Walk for Loop {
    fn visit<'a>(&'a self, each: &mut impl FnMut(&'a Expr)) {
        self.condition.visit(each);
        self.body.visit(each);
        self.step.visit(each);
    }

    fn rewrite(&mut self, each: &mut impl FnMut(&mut Expr)) {
        self.condition.rewrite(each);
        self.body.rewrite(each);
        self.step.rewrite(each);
    }
}

impl Stmt {
    pub fn blocks_mut(&mut self, each: &mut impl FnMut(&mut Block)) {
        self.parts_mut(&mut |part| {
            if let Part::Block(block) = part {
                each(block);
            }
        });
    }
}

/// Whether any statement of the block, at any depth, passes the test.
pub fn holds(block: &[Stmt], test: &mut impl FnMut(&StmtKind) -> bool) -> bool {
    block.iter().any(|statement| {
        let mut found = test(&statement.kind);
        statement
            .parts(&mut |part| found = found || matches!(part, Part::Block(inner) if holds(inner, test)));
        found
    })
}
