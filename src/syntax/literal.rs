//! The values of numbers, characters and strings.

use super::ast::ExprKind;
use super::context::Context;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Feature, Type};
use crate::source::Span;

type Literal = Result<ExprKind<'static>, Box<Diagnostic>>;

/// The number at `span`, after a minus sign if `negative`.
pub fn number(context: &mut Context, span: Span, negative: bool) -> ExprKind<'static> {
    let text = context.text(span);
    let value = if !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        Err(malformed_number(text, span).into())
    } else if text.contains('.') {
        float(context, span, negative)
    } else {
        integer(context, span, negative)
    };
    or_report(context, span, value)
}

/// The character or string at `span`.
pub fn quoted(context: &mut Context, span: Span) -> ExprKind<'static> {
    let value = text(context, span);
    or_report(context, span, value)
}

fn or_report(context: &mut Context, span: Span, literal: Literal) -> ExprKind<'static> {
    literal.unwrap_or_else(|error| {
        // A line of strings or of fractions has one mistake, however many it holds.
        if error.code() == Code::AbsentType {
            context.error(span, *error)
        } else {
            context.slip(span, *error)
        }
        ExprKind::Error
    })
}

fn integer(context: &mut Context, span: Span, negative: bool) -> Literal {
    let text = context.text(span);
    let digits = &text[text[..text.len() - 1].bytes().take_while(|&digit| digit == b'0').count()..];
    if digits.len() < text.len() {
        context.feature_with(Feature::LeadingZero, span, |diagnostic| diagnostic.edit(span, digits));
    }
    let value = digits
        .parse::<i64>()
        .ok()
        .and_then(|value| i32::try_from(if negative { -value } else { value }).ok());
    value.map(ExprKind::Int).ok_or_else(|| {
        let error = Diagnostic::new(Code::NumberTooLarge, span, "this number is too large for an `int`");
        error.note("an `int` holds -2147483648 to 2147483647").into()
    })
}

fn float(context: &Context, span: Span, negative: bool) -> Literal {
    if !context.rules.types.contains(&Type::Float) {
        let message = format!("{} has no floating-point numbers", context.rules.title);
        let help = "use whole numbers, scaled if need be; `--dialect cminus-f` has `float`";
        return Err(Diagnostic::new(Code::AbsentType, span, message).help(help).into());
    }
    match context.text(span).parse::<f32>() {
        Ok(value) if value.is_finite() => Ok(ExprKind::Float(if negative { -value } else { value })),
        _ => {
            let error = Diagnostic::new(Code::NumberTooLarge, span, "this number is too large for a `float`");
            Err(error.note("the largest `float` has 39 digits before its point").into())
        }
    }
}

pub fn malformed_number(text: &str, span: Span) -> Diagnostic {
    let error =
        Diagnostic::new(Code::MalformedNumber, span, format!("`{text}` is neither a number nor a name"));
    let lowercase = text.to_ascii_lowercase();
    let in_base = |prefix, base| i32::from_str_radix(lowercase.strip_prefix(prefix)?, base).ok();
    let unsuffixed = lowercase.trim_end_matches(['u', 'l', 'f']);
    if let Some(value) = in_base("0x", 16).or_else(|| in_base("0b", 2)) {
        error.help("write the number in decimal").edit(span, value.to_string())
    } else if unsuffixed.contains('e') && unsuffixed.trim_end_matches('e').parse::<f64>().is_ok() {
        error.help("numbers take no exponent: write all the digits")
    } else if unsuffixed.parse::<f64>().is_ok() {
        error.help("numbers take no suffix").edit(span, unsuffixed)
    } else {
        error.help("a name must begin with a letter, and a product needs its `*`")
    }
}

fn text(context: &Context, span: Span) -> Literal {
    let written = context.text(span);
    let is_single = written.starts_with('\'');
    let inner = written.get(1..written.len().saturating_sub(1)).unwrap_or_default();
    if !context.rules.types.contains(&Type::Char) {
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
    match inner.as_bytes() {
        [byte] if is_single => Diagnostic::new(Code::AbsentType, span, format!("{title} has no characters"))
            .help("use the character's code")
            .edit(span, byte.to_string()),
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
