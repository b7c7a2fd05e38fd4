//! The values of numbers, and what is wrong with those that have none.

use super::Literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Feature, Type};
use crate::source::Span;
use crate::syntax::ast::ExprKind;
use crate::syntax::context::Context;
use crate::syntax::numeral::{self, Numeral};

pub fn value(context: &mut Context, span: Span, negative: bool) -> Literal {
    let text = context.text(span);
    if context.rules.full_numbers {
        full_number(text, span, negative)
    } else if !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        Err(malformed_number(text, span).into())
    } else if text.contains('.') {
        float(context, span, negative)
    } else {
        integer(context, span, negative)
    }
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
    value.map(ExprKind::Int).ok_or_else(|| too_large_for_int(span))
}

fn too_large_for_int(span: Span) -> Box<Diagnostic> {
    let error = Diagnostic::new(Code::NumberTooLarge, span, "this number is too large for an `int`");
    error.note("an `int` holds -2147483648 to 2147483647").into()
}

fn full_number(text: &str, span: Span, negative: bool) -> Literal {
    let sign = if negative { -1 } else { 1 };
    let value = match numeral::read(text).ok_or_else(|| malformed_full_number(text, span))? {
        Numeral::Float(value) => return finite_float(value, span, negative),
        Numeral::Decimal(value) => i32::try_from(i128::from(value) * i128::from(sign)).ok(),
        // Octal and hexadecimal may set the sign bit, as in `0x80000000`.
        Numeral::Bits(bits) => u32::try_from(bits).ok().map(|bits| bits.cast_signed().wrapping_mul(sign)),
    };
    value.map(ExprKind::Int).ok_or_else(|| too_large_for_int(span))
}

fn malformed_full_number(text: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(Code::MalformedNumber, span, format!("`{text}` is not a number"));
    let unsuffixed = [text.trim_end_matches(['u', 'U', 'l', 'L']), text.trim_end_matches(['f', 'F'])];
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        error
            .note("a leading zero makes a number octal, with digits from 0 to 7")
            .help("for a decimal number, drop the zero")
            .edit(span, text.trim_start_matches('0'))
    } else if let Some(plain) = unsuffixed.into_iter().find(|plain| numeral::read(plain).is_some()) {
        error.help("numbers take no suffix").edit(span, plain)
    } else if text.contains('.') && numeral::read(&format!("{text}p0")).is_some() {
        error.help("a hexadecimal `float` ends in a power of two").edit(Span::at(span.end), "p0")
    } else if text.eq_ignore_ascii_case("0x") {
        error.help("write hexadecimal digits after it, as in `0x1F`")
    } else if numeral::read(&format!("{text}0")).is_some() {
        error.help("an exponent needs digits, as in `1e9` or `0x1p-3`")
    } else {
        malformed_number(text, span)
    }
}

fn float(context: &Context, span: Span, negative: bool) -> Literal {
    if !context.rules.types.contains(&Type::Float) {
        let message = format!("{} has no floating-point numbers", context.rules.title);
        let help = "use whole numbers, scaled if need be; `--dialect cminus-f` has `float`";
        return Err(Diagnostic::new(Code::AbsentType, span, message).help(help).into());
    }
    finite_float(context.text(span).parse().unwrap_or(f32::INFINITY), span, negative)
}

fn finite_float(value: f32, span: Span, negative: bool) -> Literal {
    if value.is_finite() {
        return Ok(ExprKind::Float(if negative { -value } else { value }));
    }
    let error = Diagnostic::new(Code::NumberTooLarge, span, "this number is too large for a `float`");
    Err(error.note("the largest `float` has 39 digits before its point").into())
}

fn malformed_number(text: &str, span: Span) -> Diagnostic {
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
