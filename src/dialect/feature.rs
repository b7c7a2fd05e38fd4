//! The forms that some dialects have and others lack, and how messages speak of them.

use crate::diagnostic::Code;

macro_rules! features {
    ($($name:ident: $code:ident, $what:literal, $instead:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $($name,)*
        }

        impl Feature {
            /// The error in a dialect that lacks the feature, the feature's name, and how to do without it.
            pub fn wording(self) -> (Code, &'static str, &'static str) {
                match self {
                    $(Feature::$name => (Code::$code, $what, $instead),)*
                }
            }
        }
    };
}

features! {
    DigitInName: AbsentForm, "a digit in a name", "use only letters";
    UnderscoreInName: AbsentForm, "`_` in a name", "join the words with capitals, as in `maxValue`";
    LineComment: AbsentForm, "a `//` comment", "write `/* ... */`";
    LeadingZero: AbsentForm, "a leading zero", "drop it: the number is decimal, never octal";
    OddSpace: AbsentForm, "a form feed or a lone carriage return as white space",
        "save the file with LF or CRLF line ends, and without page breaks";

    IntMain: MainSignature, "`int main`", "declare `main` as `void`, and return no value from it";
    VoidMain: MainSignature, "`void main`", "declare `main` as `int`: its result is the exit status";
    EmptyParameters: AbsentForm, "an empty parameter list", "write `(void)`";
    VoidParameters: AbsentForm, "`(void)` as a parameter list", "write `()`";
    UnsizedParameter: AbsentForm, "an array parameter without a size", "write a size between the brackets";
    SizedParameter: AbsentForm, "a size on an array parameter",
        "leave the brackets empty: the parameter takes an array of any length";
    Prototype: AbsentForm, "a prototype", "remove it, and define each function above its first call";
    SemicolonAfterFunction: UnexpectedToken, "a lone `;` outside a function", "remove it";
    NoFinalReturn: MissingReturn, "a function with a result but no final `return`",
        "end the function with a `return`, even though it cannot be reached";

    Initializer: AbsentForm, "an initial value in a declaration",
        "declare the variable, then assign to it in a statement";
    GlobalInitializer: AbsentForm, "an initial value for a global", "assign to it at the start of `main`";
    DeclarationList: AbsentForm, "a list of variables in one declaration",
        "give each variable a declaration of its own";
    RepeatedType: AbsentForm, "a `,` between declarations", "end each declaration with `;`";
    LateDeclaration: AbsentForm, "a declaration after a statement", "move it up, above the block's statements";
    InnerDeclaration: AbsentForm, "a declaration in an inner block", "move it to the top of the function";
    LateGlobal: AbsentForm, "a global variable after a function", "move it above the first function";
    TwoDimensions: TooManyDimensions, "an array of two dimensions",
        "use one dimension of rows * columns elements, and write `a[i * columns + j]`";
    CommaInBrackets: AbsentForm, "a `,` between brackets", "give each dimension brackets of its own";
    ComputedSize: ArraySize, "a computed array size", "write the size as a plain number, as in `int a[100];`";

    UnbracedBranch: AbsentForm, "a branch without braces", "put `{` and `}` around it";
    UnbracedLoop: AbsentForm, "a loop body without braces", "put `{` and `}` around it";
    ElseIf: AbsentForm, "`else if`", "write `else { if ... }`";
    BareReturn: AbsentForm, "`return` without a value", "give it a value, or let the function run to its end";
    EmptyStatement: AbsentForm, "an empty statement", "remove the `;`, or write `{ }`";
    AnyExpressionStatement: AbsentForm, "a statement that only computes a value",
        "assign the value to a variable, or print it";
    ForLoop: AbsentStatement, "a `for` loop", "write `start; while (condition) { ... step; }`";
    ForEach: AbsentStatement, "a `for` over a list", "put the values in an array, and go through it with `while`";
    Repeat: AbsentStatement, "a `repeat` loop", "write `done = 0; while (done == 0) { ... done = condition; }`";
    Break: AbsentStatement, "`break`", "make the loop's condition false instead, with a flag if need be";
    Continue: AbsentStatement, "`continue`", "put the rest of the loop's body under an `if`";
    ReadAndWrite: AbsentLibrary, "`read` or `write`", "call `input` and `output`";

    NestedAssignment: AbsentForm, "an assignment inside an expression", "make it a statement of its own";
    TestAsValue: AbsentForm, "a test used as a number",
        "write it directly in the condition of an `if` or a `while`; for its value, set a variable to 1 or 0 there";
    Negation: AbsentOperator, "unary `-`", "subtract from zero, as in `(0 - x)`";
    Plus: AbsentOperator, "unary `+`", "remove it";
    Remainder: AbsentOperator, "the `%` operator", "write `a - a / b * b` for `a % b`";
    AndOr: AbsentOperator, "`&&` or `||`", "use one `if` for each test";
    Not: AbsentOperator, "the `!` operator", "compare with zero, as in `x == 0`";
}
