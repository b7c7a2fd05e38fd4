//! Reads an expanded kernel into the model.
//!
//! Kernels are written in MiniC, with these short forms:
//! - A name that is not declared is an `int` local of its function.
//! - `up (i, low, high) body` is a counted loop that stops short of `high`, in a random style. `down` runs
//!   backwards and `each` either way. A fourth argument is the stride.
//! - `given n = 7;` mostly reads 7 from the input and sometimes assigns it.
//! - `fill a = value;` sets every element; `q` is the element's last subscript.
//! - `m[rows, columns]` with constant sizes may become one row, and must where there is only one dimension.
//! - For SysY, `a[, 3]` is a parameter with rows of 3, `getarray a[1], 5;` reads five numbers into a row, and
//!   `putarray a[1], n;` prints some.

use std::collections::HashMap;

use crate::loops::{Counted, for_each_element};
use crate::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, Type, VarId,
};
use crate::random::Random;
use crate::value::Value;

const TYPES: [Type; 6] = [Type::Void, Type::Bool, Type::Char, Type::Int, Type::Uint, Type::Float];

/// Adds the globals and functions of `text` to the program. A malformed kernel is a panic.
pub fn read(text: &str, program: &mut Program, random: &mut Random) {
    let mut tokens = tokens(text);
    tokens.reverse();
    let (names, implicit, row_lengths) = Default::default();
    let mut reader = Reader { tokens, program, random, names, implicit, row_lengths };
    while let Some(ty) = reader.type_name() {
        reader.top_level(ty);
    }
    assert!(reader.tokens.is_empty(), "a declaration was expected at `{}` in\n{text}", reader.peek());
}

fn tokens(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '.';
    let (mut tokens, mut rest) = (vec![], text.trim_start());
    while !rest.is_empty() {
        let length = match rest.find(|c| !is_word(c)).unwrap_or(rest.len()) {
            0 if ["<=", ">=", "==", "!="].iter().any(|pair| rest.starts_with(pair)) => 2,
            length => length.max(1),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

fn constant(expr: &Expr) -> Option<i32> {
    match expr {
        Expr::Int(value) => Some(*value),
        Expr::Binary(operator, left, right) => {
            Some(Value::Int(constant(left)?).apply(*operator, Value::Int(constant(right)?))?.integer() as i32)
        }
        _ => None,
    }
}

struct Reader<'a> {
    /// The next one is last.
    tokens: Vec<&'a str>,
    program: &'a mut Program,
    random: &'a mut Random,
    names: HashMap<&'a str, VarId>,
    /// The undeclared locals of the function being read.
    implicit: Vec<VarId>,
    /// For each table that became one row.
    row_lengths: HashMap<VarId, i32>,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.last().copied().unwrap_or_default()
    }

    fn next(&mut self) -> &'a str {
        self.tokens.pop().expect("the kernel ends early")
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        let following: Vec<_> = self.tokens.iter().rev().take(12).copied().collect();
        assert!(self.eat(token), "`{token}` was expected at `{}`", following.join(" "));
    }

    /// Items between commas, and the token that closes them.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![];
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(",");
            }
            items.push(item(self));
        }
        items
    }

    fn type_name(&mut self) -> Option<Type> {
        TYPES.into_iter().find(|ty| self.eat(ty.name()))
    }

    fn top_level(&mut self, ty: Type) {
        if self.tokens[self.tokens.len() - 2] != "(" {
            let globals = self.list(";", |reader| reader.declarator(ty));
            return self.program.globals.extend(globals);
        }
        let (name, outer) = (self.next(), self.names.clone());
        self.expect("(");
        let parameters = self.list(")", |reader| {
            let ty = reader.type_name().expect("a parameter has a type");
            reader.declarator(ty)
        });
        let function = self.program.add_function(name, ty, parameters);
        let mut body = self.body();
        body.locals.append(&mut self.implicit);
        self.program.functions[function].body = body;
        self.names = outer;
    }

    fn declarator(&mut self, ty: Type) -> VarId {
        let name = self.next();
        let mut extents = if self.eat("[") { self.extents() } else { vec![] };
        if let [Extent::Fixed(rows), Extent::Fixed(columns)] = extents[..]
            && (self.program.dialect.greatest_rank() == 1
                || self.program.dialect == Dialect::Minic && self.random.percent(25))
        {
            extents = vec![Extent::Fixed(rows * columns)];
            self.row_lengths.insert(self.program.variables.len(), columns);
        }
        let variable = self.program.add_variable(name, ty, extents);
        self.names.insert(name, variable);
        variable
    }

    /// A parameter is `a[]`, `a[,]` or `a[, 3]`.
    fn extents(&mut self) -> Vec<Extent> {
        if self.eat("]") {
            return vec![Extent::Passed];
        } else if self.eat(",") {
            return [vec![Extent::Passed], self.extents()].concat();
        }
        self.list("]", |reader| match reader.expression() {
            Expr::Load(size) => Extent::Of(size.variable),
            size => Extent::Fixed(constant(&size).expect("a size is a constant or a variable")),
        })
    }

    /// A block in braces, or one statement.
    fn body(&mut self) -> Block {
        if !self.eat("{") {
            return self.statement().into();
        }
        let mut block = Block::default();
        while !self.eat("}") {
            match self.type_name() {
                Some(ty) => block.locals.extend(self.list(";", |reader| reader.declarator(ty))),
                None => block.statements.extend(self.statement()),
            }
        }
        block
    }

    fn statement(&mut self) -> Vec<Stmt> {
        let action = match self.peek() {
            "{" => Action::Block(self.body()),
            "up" | "down" | "each" => return self.counted_loop(),
            "fill" => return vec![self.fill()],
            _ if self.eat("if") => {
                let (condition, then) = (self.primary(), self.body());
                Action::If(condition, then, if self.eat("else") { self.body() } else { Block::default() })
            }
            _ if self.eat("while") => Action::While(self.primary(), self.body()),
            _ if self.eat(";") => return vec![],
            _ => {
                let action = self.simple_statement();
                self.expect(";");
                action
            }
        };
        vec![action.into()]
    }

    fn simple_statement(&mut self) -> Action {
        match self.peek() {
            _ if self.eat("break") => Action::Break,
            _ if self.eat("continue") => Action::Continue,
            _ if self.eat("print") => Action::Print(self.primary()),
            _ if self.eat("return") => Action::Return((self.peek() != ";").then(|| self.expression())),
            _ if self.eat("getarray") => {
                let (array, count) = self.array_and_count();
                let count = constant(&count).expect("the count is a constant");
                Action::ReadArray(array, (0..count).map(|_| self.random.between(-50, 300)).collect())
            }
            _ if self.eat("putarray") => {
                let (array, count) = self.array_and_count();
                Action::PrintArray(count, array)
            }
            _ if self.eat("given") => {
                let Expr::Assign(place, value) = self.expression() else {
                    panic!("`given` takes an assignment")
                };
                match constant(&value) {
                    Some(number) if self.random.percent(85) => Action::Read(place, number),
                    _ => Action::Eval(Expr::Assign(place, value)),
                }
            }
            _ => Action::Eval(self.expression()),
        }
    }

    fn array_and_count(&mut self) -> (Place, Expr) {
        let Expr::Load(array) = self.primary() else { panic!("an array was expected") };
        self.expect(",");
        (array, self.expression())
    }

    fn counted_loop(&mut self) -> Vec<Stmt> {
        let upward = match self.next() {
            "each" => self.random.percent(70),
            direction => direction == "up",
        };
        self.expect("(");
        let mut header = self.list(")", Self::expression).into_iter();
        let (Some(Expr::Load(counter)), Some(low), Some(high)) =
            (header.next(), header.next(), header.next())
        else {
            panic!("a counted loop has a counter and two bounds");
        };
        let stride = header.next().unwrap_or(Expr::Int(1));
        let body = self.body();
        Counted { counter: counter.variable, low, high, stride, upward }.around(
            body,
            self.program.dialect,
            self.random,
        )
    }

    fn fill(&mut self) -> Stmt {
        self.expect("fill");
        let array = self.next();
        let (array, position) = (self.variable(array), self.variable("q"));
        self.expect("=");
        let mut value = self.expression();
        self.expect(";");
        for_each_element(self.program, array, self.random, |element| {
            value.visit(&mut |part| {
                if *part == Expr::variable(position) {
                    *part = element.subscripts.last().expect("an array has a subscript").clone();
                }
            });
            vec![element.assign(value).into()]
        })
    }

    fn expression(&mut self) -> Expr {
        match self.binary(1) {
            Expr::Load(place) if self.eat("=") => place.assign(self.expression()),
            other => other,
        }
    }

    fn binary(&mut self, lowest: u8) -> Expr {
        let mut left = self.primary();
        let operators = [&Operator::ARITHMETIC[..], &Operator::COMPARISONS, &Operator::LOGICAL].concat();
        while let Some(operator) =
            operators.iter().find(|op| op.precedence() >= lowest && self.eat(op.symbol()))
        {
            left = operator.of(left, self.binary(operator.precedence() + 1));
        }
        left
    }

    fn primary(&mut self) -> Expr {
        match self.next() {
            "(" => self.list(")", Self::expression).remove(0),
            "!" => Expr::Not(Box::new(self.primary())),
            "-" => match self.primary() {
                Expr::Int(value) => Expr::Int(value.wrapping_neg()),
                other => Operator::Subtract.of(Expr::Int(0), other),
            },
            number if number.starts_with(|c: char| c.is_ascii_digit()) => match number.parse::<u32>() {
                Ok(value) => Expr::Int(value as i32),
                Err(_) => Expr::Float(number.parse().expect("a number")),
            },
            name if self.eat("(") => Expr::Call(self.function(name), self.list(")", Self::expression)),
            name => {
                let variable = self.variable(name);
                let mut subscripts = if self.eat("[") { self.list("]", Self::expression) } else { vec![] };
                if let ([row, column], Some(&length)) = (&subscripts[..], self.row_lengths.get(&variable)) {
                    let row_start = Operator::Multiply.of(row.clone(), Expr::Int(length));
                    subscripts = vec![Operator::Add.of(row_start, column.clone())];
                }
                Expr::Load(Place { variable, subscripts })
            }
        }
    }

    fn function(&self, name: &str) -> FunctionId {
        let found = self.program.functions.iter().rposition(|function| function.name == name);
        found.unwrap_or_else(|| panic!("there is no function `{name}`"))
    }

    fn variable(&mut self, name: &'a str) -> VarId {
        assert!(
            name.chars().all(|c| c.is_ascii_alphabetic()),
            "`{name}` is no name, before `{}`",
            self.peek()
        );
        *self.names.entry(name).or_insert_with(|| {
            let local = self.program.add_variable(name, Type::Int, vec![]);
            self.implicit.push(local);
            local
        })
    }
}
