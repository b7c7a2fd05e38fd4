//! The runtime reads any input, in pieces of any size, exactly as Rust's own parsers do.

#![no_main]

#[link(name = "input_reader", kind = "static")]
unsafe extern "C" {
    fn fake_set_input(bytes: *const u8, length: usize, piece: usize);
    fn fake_read(operation: i32, eof_allowed: i32, value: &mut f64) -> i32;
}

const FAULT_STATUS: i32 = 70;

/// Numbered as in `fake_os.c`.
#[derive(Clone, Copy, Debug)]
enum Operation {
    Int,
    Uint,
    Float,
    Byte,
    SkipSpace,
    SkipWord,
    ScanInt,
}
use Operation::*;

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn take_while<'a>(input: &mut &'a [u8], test: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *input) = input.split_at(input.iter().take_while(|byte| test(byte)).count());
    taken
}

fn decoded(input: &[u8]) -> Vec<u8> {
    match input {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
            encoding_rs::UTF_16LE.decode(input).0.into_owned().into_bytes()
        }
        _ => input.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(input).to_vec(),
    }
}

/// What an operation should give; `None` for a fault.
fn model(input: &mut &[u8], operation: Operation, eof_allowed: bool) -> Option<f64> {
    let at_end = eof_allowed.then_some(if let Uint = operation { u32::MAX.into() } else { -1.0 });
    if let Byte = operation {
        return input.split_off_first().map(|&byte| byte.into()).or(at_end);
    }
    take_while(input, is_space);
    if let SkipSpace = operation {
        return Some(0.0);
    }
    if let ScanInt = operation {
        let signs = usize::from(matches!(input.first(), Some(b'+' | b'-')));
        let digits = input[signs..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        return String::from_utf8_lossy(input.split_off(..signs + digits)?)
            .parse::<i32>()
            .ok()
            .map(f64::from);
    }
    let word = String::from_utf8_lossy(take_while(input, |byte| !is_space(byte)));
    match operation {
        SkipWord => Some(0.0),
        _ if word.is_empty() => at_end,
        Int => word.parse::<i32>().ok().map(f64::from),
        // Through `i64`, which takes `-0`.
        Uint => u32::try_from(word.parse::<i64>().ok()?).ok().map(f64::from),
        _ => word.parse::<f32>().ok().filter(|value| value.is_finite()).map(f64::from),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(([piece, plan @ ..], input)) = bytes.split_first_chunk::<4>() else { return };
    let piece = if *piece == 0 { usize::MAX } else { usize::from(*piece) };
    // SAFETY: `input` outlives the reads below, and the next run sets its own before it reads.
    unsafe { fake_set_input(input.as_ptr(), input.len(), piece) };
    let text = decoded(input);
    let mut rest = text.as_slice();
    for step in plan.iter().cycle().take(input.len() + 2) {
        let operation = [Int, Uint, Float, Byte, SkipSpace, SkipWord, ScanInt][usize::from(step % 7)];
        let (eof_allowed, mut value) = (step & 0x80 != 0, 0.0);
        // SAFETY: a fault jumps only over frames of C.
        let status = unsafe { fake_read(operation as i32, eof_allowed.into(), &mut value) };
        let Some(expected) = model(&mut rest, operation, eof_allowed) else {
            return assert_eq!(status, FAULT_STATUS, "{operation:?} gave {value}");
        };
        assert_eq!(
            (status, value.to_bits()),
            (0, expected.to_bits()),
            "{operation:?} gave {value}, not {expected}"
        );
    }
});
