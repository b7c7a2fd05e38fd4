//! Checks a call such as `putf("%d of %d", i, n)`, and lowers it to one write for each piece of the format.

use super::Checker;
use super::convert::{cast, with_article};
use super::io::io;
use crate::diagnostic::{Code, Diagnostic, count};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{self, Expr, ExprKind, Io};

enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

#[derive(Clone, Copy)]
struct Conversion {
    letter: char,
    ty: Type,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn print_formatted(
        &mut self,
        name: Name,
        written: &'a [ast::Expr<'a>],
        span: Span,
    ) -> Option<ExprKind> {
        let Some(pieces) = self.format(name, written, span) else {
            written.iter().for_each(|argument| self.check_alone(argument));
            return None;
        };
        let (format, arguments) = written.split_first()?;
        // Every argument is computed before anything is printed, as in any other call.
        let mut steps = Vec::new();
        let check = |(conversion, argument)| {
            let value = self.converted(conversion, argument, format.span)?;
            Some(self.set_aside(value, &mut steps))
        };
        let values: Vec<_> = conversions(&pieces).zip(arguments).map(check).collect();
        let mut values = values.into_iter();
        for piece in pieces {
            let write = match piece {
                Piece::Text(text) => Io::WriteText(text),
                Piece::Conversion(Conversion { letter: 'c', .. }) => {
                    Io::WriteByte { value: Box::new(values.next()??), newline: false }
                }
                Piece::Conversion(_) => Io::WriteNumber { value: Box::new(values.next()??), newline: false },
            };
            steps.push(io(write, typed::Type::Void, span));
        }
        Some(if steps.is_empty() {
            ExprKind::Io(Io::WriteText(Vec::new()))
        } else {
            ExprKind::Sequence(steps)
        })
    }

    /// The pieces of the first argument, if it is a format for the others.
    fn format(&mut self, name: Name, written: &[ast::Expr], call: Span) -> Option<Vec<Piece>> {
        let (text, span) = match written.first() {
            Some(ast::Expr { kind: ast::ExprKind::String(text), span }) => (text, *span),
            Some(ast::Expr { kind: ast::ExprKind::Error, .. }) => return None,
            first => {
                let message = format!("`{}` needs a format as its first argument", name.text);
                let error = Diagnostic::new(Code::Format, first.map_or(call, |first| first.span), message);
                return self
                    .fail(error.help(format!("begin with a string, as in `{}(\"%d\\n\", x);`", name.text)));
            }
        };
        let pieces = match split(text) {
            Ok(pieces) => pieces,
            Err(wrong) => {
                let offset = self.text(span).rfind(&wrong).map(|offset| span.range().start + offset);
                let place = offset.map_or(span, |start| Span::new(start, start + wrong.len()));
                let error = Diagnostic::new(
                    Code::Format,
                    place,
                    format!("`{}` has no conversion `{wrong}`", name.text),
                );
                return self.fail(error.help("write `%d` for an `int`, `%c` for a byte, `%f` for a `float`, or `%%` for a percent sign"));
            }
        };
        let (needed, given) = (conversions(&pieces).count(), written.len() - 1);
        if needed == given {
            return Some(pieces);
        }
        let message = format!("this format takes {}, but the call has {given}", count(needed, "value"));
        let error =
            Diagnostic::new(Code::Format, span, message).help("give one value for each `%d`, `%c` and `%f`");
        self.fail(match written.get(1 + needed) {
            Some(extra) => error.also(extra.span, "this has no conversion"),
            None => error,
        })
    }

    fn converted(
        &mut self,
        Conversion { letter, ty }: Conversion,
        argument: &'a ast::Expr<'a>,
        format: Span,
    ) -> Option<Expr> {
        let value = self.value(argument)?;
        if value.ty == ty {
            return Some(cast(value.expr, self.lower(ty)));
        }
        let message =
            format!("`%{letter}` prints {}, but this is {}", with_article(ty), with_article(value.ty));
        let fitting = if value.ty == Type::Float { "%f" } else { "%d" };
        let error = Diagnostic::new(Code::Format, argument.span, message).also(format, "the format is here");
        self.fail(
            error.help(format!(
                "print it with `{fitting}`, or assign it to {} variable first",
                with_article(ty)
            )),
        )
    }
}

fn conversions(pieces: &[Piece]) -> impl Iterator<Item = Conversion> {
    pieces
        .iter()
        .filter_map(|piece| if let Piece::Conversion(conversion) = piece { Some(*conversion) } else { None })
}

/// Fails with the text of a conversion that is unknown.
fn split(mut format: &[u8]) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::new();
    loop {
        let (byte, rest) = match format {
            [] => return Ok(pieces),
            [b'%', letter @ (b'd' | b'c' | b'f'), rest @ ..] => {
                let ty = if *letter == b'f' { Type::Float } else { Type::Int };
                pieces.push(Piece::Conversion(Conversion { letter: char::from(*letter), ty }));
                format = rest;
                continue;
            }
            [b'%', b'%', rest @ ..] => (b'%', rest),
            [b'%', rest @ ..] => {
                let flags = rest.iter().take_while(|byte| b"0123456789.-+#*lh".contains(byte)).count();
                let letter = usize::from(rest.get(flags).is_some_and(u8::is_ascii_alphabetic));
                return Err(format[..1 + flags + letter].escape_ascii().to_string());
            }
            [byte, rest @ ..] => (*byte, rest),
        };
        match pieces.last_mut() {
            Some(Piece::Text(text)) => text.push(byte),
            _ => pieces.push(Piece::Text(vec![byte])),
        }
        format = rest;
    }
}
