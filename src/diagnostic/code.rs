//! The stable code of every diagnostic. A code is never renumbered or given another meaning.
//!
//! Each has a section in `docs/diagnostics.md`, which `cminus explain` prints.

macro_rules! codes {
    ($($id:ident $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($name,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn id(self) -> &'static str {
                match self {
                    $(Code::$name => stringify!($id),)*
                }
            }
        }
    };
}

codes! {
    E0101 InvalidCharacter,
    E0102 TypesetCharacter,
    E0103 UnclosedComment,
    E0104 UnclosedText,
    E0105 MalformedNumber,
    E0106 NumberTooLarge,
    E0107 MalformedText,
    E0108 NotText,

    E0201 MissingSemicolon,
    E0202 UnclosedDelimiter,
    E0203 UnopenedDelimiter,
    E0204 ExpectedExpression,
    E0205 UnexpectedToken,
    E0206 ExpectedName,
    E0207 ExpectedType,
    E0208 ElseWithoutIf,
    E0209 OutsideFunction,
    E0210 NestedFunction,
    E0211 ChainedComparison,
    E0212 NotAssignable,
    E0213 DeclarationAsBody,
    E0214 MisspeltKeyword,

    E0301 StrictExtension,
    E0302 AbsentStatement,
    E0303 AbsentOperator,
    E0304 Preprocessor,
    E0305 AbsentLibrary,
    E0306 Pointer,
    E0307 AbsentType,
    E0308 TooManyDimensions,
    E0309 AbsentForm,
    E0310 OtherLanguage,

    E0401 Undeclared,
    E0402 UsedBeforeDeclaration,
    E0403 Redeclared,
    E0404 PrototypeMismatch,
    E0405 NeverDefined,
    E0406 MissingMain,
    E0407 MainSignature,
    E0408 MainNotLast,

    E0501 VoidVariable,
    E0502 ArraySize,
    E0503 NotConstant,
    E0504 ArrayAsValue,
    E0505 NotAnArray,
    E0506 SubscriptCount,
    E0507 NotAFunction,
    E0508 FunctionAsValue,
    E0509 ArgumentCount,
    E0510 ArrayExpected,
    E0511 VoidValue,
    E0512 TypeMismatch,
    E0513 ReturnMismatch,
    E0514 MissingReturn,
    E0515 OutsideLoop,
    E0516 StringAsValue,
    E0517 FaultInConstant,
    E0518 InitializerShape,
    E0519 ConstantChanged,
    E0520 ConstantWithoutValue,
    E0521 Format,
    E0522 NoSuchMember,
    E0523 StructAsValue,
    E0524 StructDefinition,

    E0601 TooDeep,
    E0602 TooManyTokens,
    E0603 GlobalsTooLarge,
    E0604 FrameTooLarge,
    E0605 StructTooLarge,

    W0101 Extension,
    W0102 SkippedInput,

    W0201 ReadBeforeAssignment,
    W0202 UnusedVariable,
    W0203 UnusedFunction,
    W0204 Unreachable,
    W0205 AssignmentAsCondition,
    W0206 EmptyBody,
    W0207 SubscriptOutOfRange,
    W0208 DivisionByZero,
    W0209 UnusedComparison,
    W0210 ImplicitResult,
    W0211 EndlessRecursion,
    W0212 MisleadingIndentation,
    W0213 DoubledSign,
    W0214 RepeatedLabel,
}

impl Code {
    pub fn is_error(self) -> bool {
        self.id().starts_with('E')
    }
}
