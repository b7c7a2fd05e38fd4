//! Which of the source's functions each line is in.

use super::ir::source_name;
use crate::source::SourceFile;
use crate::typed::Program;

pub struct Extent {
    pub name: String,
    pub first: u32,
    pub last: u32,
}

#[derive(Default)]
pub struct Outline {
    /// In the order of the source.
    pub functions: Vec<Extent>,
}

impl Outline {
    pub fn of(program: &Program, source: &SourceFile) -> Self {
        let extents = program.functions.iter().map(|function| Extent {
            name: function.name.clone(),
            first: source.position(function.span.start).line,
            last: source.position(function.end.start).line,
        });
        let mut functions: Vec<_> = extents.collect();
        functions.sort_by_key(|function| (function.first, function.last));
        Self { functions }
    }

    pub fn function_at(&self, line: u32) -> Option<&str> {
        self.functions_at(line).next()
    }

    /// As [`Self::function_at`], for code that stands in `symbol`. Several functions may share a line.
    pub fn author(&self, line: u32, symbol: &str) -> Option<&str> {
        self.functions_at(line).find(|&name| name == source_name(symbol)).or_else(|| self.function_at(line))
    }

    fn functions_at(&self, line: u32) -> impl Iterator<Item = &str> {
        let begun = &self.functions[..self.functions.partition_point(|function| function.first <= line)];
        begun
            .iter()
            .rev()
            .take_while(move |function| line <= function.last)
            .map(|function| function.name.as_str())
    }
}
