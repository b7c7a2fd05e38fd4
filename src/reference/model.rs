//! The reference's own form of a program, wide enough for every dialect.
//!
//! A model need not be valid: the printer refuses what its dialect cannot say. That lets mutation edit
//! freely.

pub use super::dialect::Dialect;

pub const MAX_RANK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    Bool,
    Char,
    Int,
    Uint,
    Float,
}

impl Type {
    pub fn name(self) -> &'static str {
        ["void", "bool", "char", "int", "uint", "float"][self as usize]
    }

    pub fn bytes(self) -> i64 {
        if matches!(self, Type::Bool | Type::Char) { 1 } else { 4 }
    }

    /// The type in which two operands meet.
    pub fn common(self, other: Type) -> Type {
        [Type::Float, Type::Uint].into_iter().find(|&wide| self == wide || other == wide).unwrap_or(Type::Int)
    }
}

pub type VarId = usize;
pub type FunctionId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// Every name ends in a number of its own, and extensions are used freely.
    Numbered,
    /// Names stand as they are and may hide each other, and the printer brings in no extension.
    Textbook,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub dialect: Dialect,
    pub spelling: Spelling,
    /// Whether `endif` closes every `if`.
    pub has_endif: bool,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub globals: Vec<VarId>,
    /// The functions to print, in order. The last one is `main`.
    pub defined: Vec<FunctionId>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub extents: Vec<Extent>,
    pub initial: Option<Initializer>,
    pub is_const: bool,
    /// Set by the printer.
    pub line: usize,
}

impl Variable {
    /// How many subscripts make an argument of this variable for a parameter, if any number does.
    pub fn subscripts_to_fit(&self, parameter: &Variable) -> Option<usize> {
        let count = self.extents.len().checked_sub(parameter.extents.len())?;
        let mut rows = self.extents[count..].iter().zip(&parameter.extents).skip(1);
        let rows_agree = rows.all(|(given, wanted)| given == wanted || *wanted == Extent::Passed);
        let (given, wanted) = (self.extents.get(count), parameter.extents.first());
        let kinds_agree =
            given.and_then(|extent| extent.members()) == wanted.and_then(|extent| extent.members());
        (self.ty == parameter.ty && !self.is_const && rows_agree && kinds_agree).then_some(count)
    }

    /// Each number of subscripts that leaves a struct.
    pub fn struct_depths(&self) -> Vec<usize> {
        (0..self.extents.len()).filter(|&depth| self.extents[depth].members().is_some()).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Initializer {
    Value(Expr),
    List(Vec<Initializer>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Fixed(i32),
    /// A variable's value when the declaration is reached.
    Of(VarId),
    /// A parameter has its argument's extent. In SysY only the first is passed.
    Passed,
    /// A struct of so many members, which all have the extents that follow. A constant subscript picks one.
    Members(i32),
}

impl Extent {
    pub fn members(self) -> Option<i32> {
        if let Extent::Members(count) = self { Some(count) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// A name from the C library, which it is printed under.
    pub alias: Option<&'static str>,
    pub result: Type,
    pub parameters: Vec<VarId>,
    pub body: Block,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub locals: Vec<VarId>,
    pub statements: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub action: Action,
    /// Set by the printer.
    pub line: usize,
}

#[derive(Clone, Debug)]
pub enum Action {
    Eval(Expr),
    /// Reads this number. The interpreter writes the input as it goes, so no edit puts it out of step.
    Read(Place, i32),
    Print(Expr),
    /// Reads these numbers, after their count, into an array or a row.
    ReadArray(Place, Vec<i32>),
    /// Prints so many elements of an array or a row.
    PrintArray(Expr, Place),
    Block(Block),
    If(Expr, Block, Block),
    While(Expr, Block),
    /// Start, condition and step.
    For([Expr; 3], Block),
    /// Runs the body after each of these assignments, which copy variables into one.
    ForEach(Vec<Expr>, Block),
    /// The printer sets the line.
    Repeat {
        body: Block,
        until: Expr,
        until_line: usize,
    },
    Switch(Expr, Vec<Arm>),
    /// Assigns the second struct to the first.
    Copy(Place, Place),
    Break,
    Continue,
    Return(Option<Expr>),
    Exit,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// None for `default`.
    pub label: Option<i32>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Int(i32),
    Float(f32),
    /// A scalar, an element or, as an argument, an array or a row.
    Load(Place),
    Assign(Place, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Choose(Box<[Expr; 3]>),
    Call(FunctionId, Vec<Expr>),
    // These three are in programs that were read from a file, and are never printed.
    Convert(Type, Box<Expr>),
    /// Evaluates each in turn and gives the last.
    Sequence(Vec<Expr>),
    Library(Routine, Vec<Expr>),
}

/// Input and output, as a program that is given its input does them.
#[derive(Clone, Debug, PartialEq)]
pub enum Routine {
    ReadNumber(Type),
    ReadByte,
    SkipSpace,
    ReadArray,
    WriteNumber,
    /// A float is hexadecimal.
    WriteExactly,
    WriteByte,
    WriteText(Vec<u8>),
    WriteArray,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub variable: VarId,
    pub subscripts: Vec<Expr>,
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
    pub const ARITHMETIC: [Self; 5] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder];
    pub const COMPARISONS: [Self; 6] =
        [Self::Less, Self::LessEqual, Self::Greater, Self::GreaterEqual, Self::Equal, Self::NotEqual];
    pub const LOGICAL: [Self; 2] = [Self::And, Self::Or];

    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "and", "or"][self as usize]
    }

    pub fn precedence(self) -> u8 {
        match self {
            Self::And | Self::Or => 1,
            Self::Add | Self::Subtract => 3,
            Self::Multiply | Self::Divide | Self::Remainder => 4,
            _ => 2,
        }
    }

    pub fn of(self, left: Expr, right: Expr) -> Expr {
        Expr::Binary(self, Box::new(left), Box::new(right))
    }
}

impl Program {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            spelling: Spelling::Numbered,
            has_endif: false,
            variables: vec![],
            functions: vec![],
            globals: vec![],
            defined: vec![],
        }
    }

    pub fn add_variable(&mut self, name: &str, ty: Type, extents: Vec<Extent>) -> VarId {
        self.variables.push(Variable {
            name: name.to_owned(),
            ty,
            extents,
            initial: None,
            is_const: false,
            line: 0,
        });
        self.variables.len() - 1
    }

    /// Adds a function with an empty body.
    pub fn add_function(&mut self, name: &str, result: Type, parameters: Vec<VarId>) -> FunctionId {
        self.defined.push(self.functions.len());
        self.functions.push(Function {
            name: name.to_owned(),
            alias: None,
            result,
            parameters,
            body: Block::default(),
        });
        self.functions.len() - 1
    }

    pub fn main(&self) -> FunctionId {
        *self.defined.last().expect("a program has a function")
    }

    pub fn type_of(&self, expr: &Expr) -> Type {
        match expr {
            Expr::Int(_) => Type::Int,
            Expr::Float(_) => Type::Float,
            Expr::Load(place) | Expr::Assign(place, _) => self.variables[place.variable].ty,
            Expr::Negate(operand) => self.type_of(operand).common(Type::Int),
            Expr::Binary(operator, left, right) if Operator::ARITHMETIC.contains(operator) => {
                self.type_of(left).common(self.type_of(right))
            }
            Expr::Not(_) | Expr::Binary(..) => Type::Bool,
            Expr::Choose(parts) => match self.type_of(&parts[1]) {
                Type::Bool => Type::Int,
                other => other,
            },
            Expr::Call(function, _) => self.functions[*function].result,
            Expr::Convert(ty, _) | Expr::Library(Routine::ReadNumber(ty), _) => *ty,
            Expr::Sequence(steps) => steps.last().map_or(Type::Void, |last| self.type_of(last)),
            Expr::Library(..) => Type::Int,
        }
    }
}

impl Place {
    pub fn whole(variable: VarId) -> Self {
        Self { variable, subscripts: vec![] }
    }

    pub fn assign(self, value: Expr) -> Expr {
        Expr::Assign(self, Box::new(value))
    }
}

impl Expr {
    pub fn variable(variable: VarId) -> Self {
        Expr::Load(Place::whole(variable))
    }
}

impl From<Action> for Stmt {
    fn from(action: Action) -> Self {
        Self { action, line: 0 }
    }
}

impl From<Expr> for Stmt {
    fn from(expr: Expr) -> Self {
        Action::Eval(expr).into()
    }
}

impl From<Vec<Stmt>> for Block {
    fn from(statements: Vec<Stmt>) -> Self {
        Self { locals: vec![], statements }
    }
}
