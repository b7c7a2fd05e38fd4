//! Reads a number in any of C's forms: decimal, octal or hexadecimal, whole or floating, without a suffix.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numeral {
    /// A whole number. One beyond the range of `u64` is its greatest value.
    Decimal(u64),
    /// The same, in octal or hexadecimal.
    Bits(u64),
    /// Rounded to the nearest, which may be infinity.
    Float(f32),
}

pub fn read(text: &str) -> Option<Numeral> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => match digits.split_once(['p', 'P']) {
            Some((mantissa, exponent)) => hexadecimal_float(mantissa, exponent).map(Numeral::Float),
            None => whole(digits, 16).map(Numeral::Bits),
        },
        None if text.contains(['.', 'e', 'E']) => text.parse().ok().map(Numeral::Float),
        None if text.starts_with('0') => whole(text, 8).map(Numeral::Bits),
        None => whole(text, 10).map(Numeral::Decimal),
    }
}

fn whole(digits: &str, base: u32) -> Option<u64> {
    let append = |value: u64, digit: char| {
        Some(value.saturating_mul(base.into()).saturating_add(digit.to_digit(base)?.into()))
    };
    digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())
}

fn hexadecimal_float(mantissa: &str, exponent: &str) -> Option<f32> {
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if before.is_empty() && after.is_empty() {
        return None;
    }
    let magnitude = whole(exponent.strip_prefix(['+', '-']).unwrap_or(exponent), 10)?.min(1 << 40) as i64;
    let mut power = if exponent.starts_with('-') { -magnitude } else { magnitude } - 4 * after.len() as i64;
    let mut bits = 0_u64;
    for digit in before.chars().chain(after.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if bits < 1 << 48 {
            bits = bits << 4 | digit;
        } else {
            // A digit this far down can only break a tie, which the lowest bit does as well.
            bits |= u64::from(digit != 0);
            power += 4;
        }
    }
    // The product is exact as an `f64`, so it is rounded only once.
    let scale = f64::from_bits(((power.clamp(-400, 400) + 1023) as u64) << 52);
    Some((bits as f64 * scale) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hexadecimal_float_is_rounded_once_to_the_nearest() {
        for (text, bits) in [
            ("0x.AP-3", 0.078125_f32.to_bits()),
            ("0x1.000001p0", 0x3F80_0000),
            ("0x1.00000100000000000000001p0", 0x3F80_0001),
            ("0x1.000003p0", 0x3F80_0002),
            ("0x1p-149", 1),
            ("0x1p-150", 0),
            ("0x1.1p-150", 1),
            ("0x0p99999999999999999999999", 0),
            ("0x1.ffffffp127", f32::INFINITY.to_bits()),
        ] {
            assert_eq!(read(text), Some(Numeral::Float(f32::from_bits(bits))), "{text}");
        }
    }

    #[test]
    fn a_malformed_number_has_no_value() {
        for text in ["08", "0x", "0x1.8", "0x.p1", "0x1p", "0x1.2.3p0", "1e", "1.5f", "12u", "0b1"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
