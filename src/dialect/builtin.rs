//! The functions that a dialect declares in the global scope before the program starts.

use super::Type;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub service: Service,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Synonym {
    pub name: &'static str,
    pub builtin: &'static str,
}

/// What a built-in function does. A type is that of the numbers that it reads or prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Service {
    /// Reads a word, which must be a number.
    Input(Type),
    /// Prints its argument and a newline.
    Output(Type),
    /// Prints an `int` and a newline, and gives 0.
    OutputGivingZero,
    /// Reads as much as makes a number, and leaves the next byte unread.
    Scan(Type),
    /// Gives the next byte, or -1 at the end of the input.
    ReadByte,
    /// Reads a count, and that many numbers into its argument; gives the count.
    ReadArray(Type),
    /// Prints an `int` in decimal or a `float` in hexadecimal, and nothing more.
    Print(Type),
    PrintByte,
    /// Takes a count and an array, and prints them on a line.
    PrintArray(Type),
    /// Takes a format, and a value for each of its conversions.
    PrintFormatted,
    StartTimer,
    StopTimer,
}

impl Service {
    pub const fn named(self, name: &'static str) -> Builtin {
        Builtin { name, service: self }
    }
}
