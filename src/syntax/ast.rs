//! The abstract syntax tree, which all dialects share. Names are not resolved and nothing has a type.
//!
//! Chains of operators and of `else if` are flat, so the tree is only as deep as the source nests. Code
//! with a syntax error is an `Error` node or is left out.

use std::collections::HashSet;
use std::rc::Rc;

use crate::dialect::Type;
use crate::source::Span;

#[derive(Debug)]
pub struct Program<'s> {
    pub items: Vec<Item<'s>>,
    /// Names that code with a syntax error may have been meant to declare.
    pub doubtful_names: HashSet<&'s str>,
    /// False if braces went wrong, so that the items may not be the ones that the author meant.
    pub outline_is_sound: bool,
}

#[derive(Debug)]
pub enum Item<'s> {
    Variable(Variable<'s>),
    Function(Function<'s>),
    /// A struct that is defined without a variable.
    Struct(Struct<'s>),
}

impl<'s> Item<'s> {
    /// The variable or function that it declares.
    pub fn name(&self) -> Option<Name<'s>> {
        match self {
            Item::Variable(variable) => Some(variable.name),
            Item::Function(function) => Some(function.name),
            Item::Struct(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct TypeName {
    pub ty: Type,
    pub span: Span,
}

/// `struct Tag`, or a definition.
#[derive(Debug)]
pub struct Struct<'s> {
    pub tag: Option<Name<'s>>,
    /// None where a struct is only named.
    pub members: Option<Vec<Variable<'s>>>,
    /// Whether a syntax error has left out some of it.
    pub is_faulty: bool,
    pub span: Span,
}

/// A global, a local, a parameter or a member.
#[derive(Debug)]
pub struct Variable<'s> {
    pub is_const: bool,
    pub ty: TypeName,
    /// Which struct, if the type is one. The variables of a declaration share it.
    pub structure: Option<Rc<Struct<'s>>>,
    /// Empty for a prototype's unnamed parameter.
    pub name: Name<'s>,
    pub dimensions: Vec<Dimension<'s>>,
    pub initializer: Option<Box<Initializer<'s>>>,
}

impl Variable<'_> {
    /// From its type to its last bracket.
    pub fn span(&self) -> Span {
        self.ty.span.to(self.dimensions.last().map_or(self.name.span, |dimension| dimension.span))
    }
}

#[derive(Debug)]
pub enum Initializer<'s> {
    Value(Expr<'s>),
    /// The span runs from brace to brace.
    List(Vec<Initializer<'s>>, Span),
}

impl Initializer<'_> {
    pub fn span(&self) -> Span {
        match self {
            Initializer::Value(value) => value.span,
            Initializer::List(_, span) => *span,
        }
    }
}

#[derive(Debug)]
pub struct Dimension<'s> {
    pub size: Option<Expr<'s>>,
    /// The brackets.
    pub span: Span,
}

#[derive(Debug)]
pub struct Function<'s> {
    pub name: Name<'s>,
    /// None after a syntax error in the function's head.
    pub signature: Option<Signature<'s>>,
    /// None for a prototype.
    pub body: Option<Block<'s>>,
}

#[derive(Debug)]
pub struct Signature<'s> {
    pub result: TypeName,
    pub parameters: Vec<Variable<'s>>,
    /// The parameters with their parentheses.
    pub span: Span,
}

#[derive(Debug)]
pub struct Block<'s> {
    pub statements: Vec<Stmt<'s>>,
    /// The closing brace.
    pub end: Span,
}

#[derive(Debug)]
pub struct Stmt<'s> {
    pub kind: StmtKind<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind<'s> {
    Declare(Vec<Variable<'s>>),
    Struct(Box<Struct<'s>>),
    Expr(Expr<'s>),
    Empty,
    Block(Block<'s>),
    If {
        arms: Vec<Arm<'s>>,
        otherwise: Option<Box<Stmt<'s>>>,
    },
    While(Box<Arm<'s>>),
    For(Box<For<'s>>),
    ForEach(Box<ForEach<'s>>),
    /// Runs the body, and stops once the condition holds.
    Repeat(Box<Arm<'s>>),
    Switch(Box<Switch<'s>>),
    Break,
    Continue,
    Return(Option<Expr<'s>>),
    Exit,
    /// `read(x);`
    Read(Expr<'s>),
    /// `write(x);` ends the line, and `print(x);` does not.
    Print {
        value: Expr<'s>,
        newline: bool,
    },
    /// Has the names that it may have been meant to declare.
    Error(Vec<Name<'s>>),
}

/// A condition and the statement that it controls.
#[derive(Debug)]
pub struct Arm<'s> {
    pub condition: Expr<'s>,
    pub body: Stmt<'s>,
}

#[derive(Debug)]
pub struct For<'s> {
    pub start: Option<Stmt<'s>>,
    pub condition: Option<Expr<'s>>,
    pub step: Option<Expr<'s>>,
    pub body: Stmt<'s>,
}

/// `for target = a, b, c body`
#[derive(Debug)]
pub struct ForEach<'s> {
    pub target: Expr<'s>,
    pub values: Vec<Expr<'s>>,
    pub body: Stmt<'s>,
}

#[derive(Debug)]
pub struct Switch<'s> {
    pub value: Expr<'s>,
    pub cases: Vec<Case<'s>>,
}

#[derive(Debug)]
pub struct Case<'s> {
    /// None for `default`.
    pub label: Option<Expr<'s>>,
    pub keyword: Span,
    /// A block of the statements up to the next label.
    pub body: Stmt<'s>,
}

#[derive(Debug)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
}

impl Expr<'_> {
    pub fn unparenthesized(&self) -> &Self {
        if let ExprKind::Parenthesized(inner) = &self.kind { inner.unparenthesized() } else { self }
    }
}

#[derive(Debug)]
pub enum ExprKind<'s> {
    /// A minus sign written directly before a number is part of it.
    Int(i32),
    Float(f32),
    Char(u8),
    Bool(bool),
    String(Vec<u8>),
    EndOfFile,
    /// A name with its subscripts, if it has any.
    Variable(Name<'s>, Box<[Expr<'s>]>),
    /// `a[i].b.c[j]`: a variable, and then at least one member.
    Member(Box<[Step<'s>]>),
    Call(Name<'s>, Box<[Expr<'s>]>),
    Parenthesized(Box<Expr<'s>>),
    Plus(Box<Expr<'s>>),
    Negate(Box<Expr<'s>>),
    Not(Box<Expr<'s>>),
    /// Operators of one precedence, which group to the left.
    Chain(Box<Expr<'s>>, Vec<Link<'s>>),
    /// The target is a `Variable` or a `Member`.
    Assign {
        target: Box<Expr<'s>>,
        operator: Span,
        value: Box<Expr<'s>>,
    },
    /// `cond(c) a : b`
    Choice(Box<[Expr<'s>; 3]>),
    /// `read()`
    Read,
    /// `readfile(name)`
    ReadFile(Box<Expr<'s>>),
    Error,
}

/// One name on the way to a member, with its subscripts.
#[derive(Debug)]
pub struct Step<'s> {
    pub name: Name<'s>,
    pub subscripts: Box<[Expr<'s>]>,
    /// From the start of the whole path to the end of this step.
    pub span: Span,
}

#[derive(Debug)]
pub struct Link<'s> {
    pub operator: Operator,
    /// The operator.
    pub span: Span,
    pub operand: Expr<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    pub fn spelt(text: &str) -> Option<Operator> {
        Some(match text {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "/" => Operator::Divide,
            "%" => Operator::Remainder,
            "<" => Operator::Less,
            "<=" => Operator::LessEqual,
            ">" => Operator::Greater,
            ">=" => Operator::GreaterEqual,
            "==" => Operator::Equal,
            "!=" => Operator::NotEqual,
            "&&" | "and" | "AND" => Operator::And,
            "||" | "or" | "OR" => Operator::Or,
            _ => return None,
        })
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }
}
