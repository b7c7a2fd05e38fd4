//! The values of characters and strings.

use super::Literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::ExprKind;
use crate::syntax::context::Context;

pub fn text(context: &Context, span: Span) -> Literal {
    let written = context.text(span);
    let is_single = written.starts_with('\'');
    let inner = written.get(1..written.len().saturating_sub(1)).unwrap_or_default();
    if !context.rules.has_strings() || is_single && !context.rules.types.contains(&Type::Char) {
        return Err(no_text(context, span, inner, is_single).into());
    }
    if !context.rules.escapes {
        return Ok(match context.source.encode(&inner.replace("\r\n", "\n")) {
            bytes if is_single && bytes.len() == 1 => ExprKind::Char(bytes[0]),
            bytes => ExprKind::String(bytes),
        });
    }
    if is_single && inner == "-1" {
        return Ok(ExprKind::EndOfFile);
    }
    match unescape(&context.source.encode(inner)) {
        Ok(bytes) if !is_single => Ok(ExprKind::String(bytes)),
        Ok(bytes) if bytes.len() == 1 => Ok(ExprKind::Char(bytes[0])),
        Ok(_) => {
            let error =
                Diagnostic::new(Code::MalformedText, span, "single quotes must hold exactly one byte");
            Err(error.help("write a string in double quotes").edit(span, format!("\"{inner}\"")).into())
        }
        Err(escape) => {
            let error = Diagnostic::new(Code::MalformedText, span, format!("`\\{escape}` is not an escape"));
            Err(error.help("write `\\\\` for a backslash").into())
        }
    }
}

fn no_text(context: &Context, span: Span, inner: &str, is_single: bool) -> Diagnostic {
    let title = context.rules.title;
    match unescape(inner.as_bytes()).unwrap_or_default()[..] {
        [byte] if is_single => Diagnostic::new(Code::AbsentType, span, format!("{title} has no characters"))
            .help("use the character's code")
            .edit(span, byte.to_string()),
        _ if context.rules.has_strings() => {
            Diagnostic::new(Code::AbsentType, span, format!("{title} has no characters"))
                .help("write a string in double quotes")
        }
        _ => Diagnostic::new(Code::AbsentType, span, format!("{title} has no strings"))
            .help(format!("a program can print only numbers, with `{}`", context.rules.how_to_print)),
    }
}

/// Replaces C's escapes. Fails with what follows the backslash of one that is wrong.
fn unescape(mut rest: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(rest.len());
    while let [first, tail @ ..] = rest {
        let (byte, length) = if *first == b'\\' { escape(tail)? } else { (*first, 0) };
        bytes.push(byte);
        rest = &tail[length..];
    }
    Ok(bytes)
}

/// The byte that the text after a backslash stands for, and how long the escape is.
fn escape(text: &[u8]) -> Result<(u8, usize), String> {
    let numeric = |skip: usize, base: u32, most: usize| {
        let digits = text[skip..].iter().take(most).map_while(|&digit| char::from(digit).to_digit(base));
        let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * base + digit, count + 1));
        let byte = u8::try_from(value).ok().filter(|_| count > 0);
        byte.map(|byte| (byte, skip + count)).ok_or_else(|| text[..skip + count].escape_ascii().to_string())
    };
    let byte = match text.first().copied().unwrap_or_default() {
        b'0'..=b'7' => return numeric(0, 8, 3),
        b'x' => return numeric(1, 16, 2),
        b'a' => 7,
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 11,
        b'f' => 12,
        b'r' => b'\r',
        same @ (b'\\' | b'\'' | b'"' | b'?') => same,
        other => return Err(other.escape_ascii().to_string()),
    };
    Ok((byte, 1))
}
