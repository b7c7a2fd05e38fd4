//! Makes the index of what the checker has declared.

use super::{Entry, Index, Kind, Scope};
use crate::dialect::Service;
use crate::sema::Checker;
use crate::sema::record::{Definition, Record};
use crate::sema::scope::{Meaning, Symbol};
use crate::sema::signature::{Shape, Signature};
use crate::source::Span;
use crate::syntax::ast::Item;
use crate::typed::{Constant, Extent};

impl Checker<'_, '_> {
    pub(in crate::sema) fn index(&self) -> Index {
        let mut index = Index::default();
        // The depth and the number of each indexed scope around the current one.
        let mut around: Vec<(usize, usize)> = Vec::new();
        for scope in self.scopes.every_scope() {
            around.truncate(around.partition_point(|&(depth, _)| depth < scope.depth));
            if scope.symbols.is_empty() && scope.depth > 0 {
                continue;
            }
            let mut indexed = Scope {
                span: scope.span,
                parent: around.last().map(|&(_, number)| number),
                ..Scope::default()
            };
            for symbol in scope.symbols.iter().map(|&id| self.scopes.get(id)) {
                let entry = self.entry(symbol);
                let names = if entry.kind == Kind::Struct { &mut indexed.tags } else { &mut indexed.names };
                names.insert(symbol.name.to_owned(), index.add(entry));
            }
            around.push((scope.depth, index.scopes.len()));
            index.scopes.push(indexed);
        }
        self.add_members(&mut index);
        self.add_prototype_parameters(&mut index);
        index
    }

    fn entry(&self, symbol: &Symbol) -> Entry {
        let plain = |kind, declaration| entry(symbol.name, symbol.span, kind, declaration);
        match &symbol.meaning {
            Meaning::Variable(id, shape) => {
                let written = variable(symbol.name, shape, &self.variables[id.0].extents);
                let entry = match self.constants.get(id) {
                    Some(Some(Constant::Integer(value))) => {
                        plain(Kind::Constant, format!("const {written} = {value}"))
                    }
                    Some(Some(Constant::Floating(value))) => {
                        plain(Kind::Constant, format!("const {written} = {:?}", *value as f32))
                    }
                    Some(None) => plain(Kind::Constant, format!("const {written}")),
                    None => {
                        plain(if symbol.is_parameter { Kind::Parameter } else { Kind::Variable }, written)
                    }
                };
                Entry { record: record_in(shape), ..entry }
            }
            Meaning::Function(signature) => self
                .function_entry(plain(Kind::Function, format!("{}(...)", symbol.name)), signature.as_deref()),
            Meaning::Struct(Definition::Complete(record)) => Entry {
                record: Some(record.span),
                extent: Some(record.span),
                ..plain(Kind::Struct, definition(record))
            },
            Meaning::Struct(_) => plain(Kind::Struct, format!("struct {}", symbol.name)),
            Meaning::Faulty => plain(Kind::Variable, symbol.name.to_owned()),
        }
    }

    fn function_entry(&self, mut entry: Entry, signature: Option<&Signature>) -> Entry {
        let definition = self
            .definitions
            .get(entry.name.as_str())
            .map(|&(_, function)| function)
            .filter(|_| entry.span.is_some());
        if let Some(function) = definition {
            let start = function.signature.as_ref().map_or(function.name.span, |head| head.result.span);
            entry.span = Some(function.name.span);
            entry.extent = function.body.as_ref().map(|body| start.to(function.name.span).to(body.end));
        }
        let Some(signature) = signature else { return entry };
        let written = |span| self.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
        entry.parameters =
            match (signature.service, definition.and_then(|function| function.signature.as_ref())) {
                (Some(service), _) => library_parameters(service, signature),
                (None, Some(head)) => {
                    head.parameters.iter().map(|parameter| written(parameter.span())).collect()
                }
                (None, None) => {
                    signature.parameters.iter().filter_map(|parameter| parameter.span).map(written).collect()
                }
            };
        let list = if entry.parameters.is_empty() {
            self.rules.no_parameters().to_owned()
        } else {
            format!("({})", entry.parameters.join(", "))
        };
        Entry {
            declaration: format!("{} {}{list}", signature.result, entry.name),
            purpose: signature.service.map(purpose),
            ..entry
        }
    }

    fn add_members(&self, index: &mut Index) {
        let mut records: Vec<_> = self.records.values().flatten().collect();
        records.sort_by_key(|record| record.span);
        records.dedup();
        for record in records {
            let members = record.members.iter().map(|member| {
                let written = variable(&member.name, &member.shape, &member.extents);
                index.add(Entry {
                    record: record_in(&member.shape),
                    ..entry(&member.name, Some(member.span), Kind::Member, written)
                })
            });
            let members = members.collect();
            index.members.insert(record.span, members);
        }
    }

    /// These are in no scope, but must not be taken for globals of the same names.
    fn add_prototype_parameters(&self, index: &mut Index) {
        let heads = self.program.items.iter().filter_map(|item| match item {
            Item::Function(function) if function.body.is_none() => function.signature.as_ref(),
            _ => None,
        });
        for parameter in
            heads.flat_map(|head| &head.parameters).filter(|parameter| !parameter.name.text.is_empty())
        {
            index.add(entry(
                parameter.name.text,
                Some(parameter.name.span),
                Kind::Parameter,
                self.text(parameter.span()).to_owned(),
            ));
        }
    }
}

fn entry(name: &str, span: Option<Span>, kind: Kind, declaration: String) -> Entry {
    let visible_from = span.map_or(0, |span| span.start);
    Entry {
        name: name.to_owned(),
        kind,
        span,
        extent: span,
        declaration,
        parameters: Vec::new(),
        purpose: None,
        record: None,
        visible_from,
    }
}

fn record_in(shape: &Shape) -> Option<Span> {
    shape.record.as_ref().map(|record| record.span)
}

fn variable(name: &str, shape: &Shape, extents: &[Extent]) -> String {
    let brackets = |extent: &Extent| extent.fixed().map_or("[]".to_owned(), |length| format!("[{length}]"));
    format!("{} {name}{}", shape.element(), extents.iter().map(brackets).collect::<String>())
}

fn definition(record: &Record) -> String {
    let members = record
        .members
        .iter()
        .map(|member| format!("    {};\n", variable(&member.name, &member.shape, &member.extents)));
    format!("{record} {{\n{}}}", members.collect::<String>())
}

fn library_parameters(service: Service, signature: &Signature) -> Vec<String> {
    let written = |shape: &Shape| match (shape.dimensions, service) {
        (0, Service::PrintArray(_)) => "int count".to_owned(),
        (0, _) => format!("{} x", shape.ty),
        _ => format!("{} a[]", shape.ty),
    };
    match service {
        Service::PrintFormatted => vec!["format".to_owned(), "...".to_owned()],
        _ => signature.parameters.iter().map(|parameter| written(&parameter.shape)).collect(),
    }
}

fn purpose(service: Service) -> &'static str {
    match service {
        Service::Input(_) => "Reads a number. At the end of the input it is a fault.",
        Service::Output(_) => "Prints `x` and a newline.",
        Service::OutputGivingZero => "Prints `x` and a newline, and gives 0.",
        Service::Scan(_) => "Reads a number, and nothing after it.",
        Service::ReadByte => "Reads one byte, or gives -1 at the end of the input.",
        Service::ReadArray(_) => "Reads a count, and that many numbers into `a`. Gives the count.",
        Service::Print(_) => "Prints `x` without a newline; a `float` is printed in hexadecimal.",
        Service::PrintByte => "Prints the byte `x`.",
        Service::PrintArray(_) => "Prints `count`, and that many elements of `a`, on a line.",
        Service::PrintFormatted => "Prints the string, with a further argument for each `%d`, `%c` and `%f`.",
        Service::StartTimer => "Starts a timed region.",
        Service::StopTimer => "Ends a timed region.",
    }
}
