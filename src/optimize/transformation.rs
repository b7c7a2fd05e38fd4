//! The transformations by name, as `-fno-NAME`, `passes` and `--remarks` know them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transformation {
    Inline,
}

impl Transformation {
    /// In the order in which they run.
    pub const ALL: &[Transformation] = &[Transformation::Inline];

    pub fn name(self) -> &'static str {
        self.description().0
    }

    /// One sentence for a student.
    pub fn explanation(self) -> &'static str {
        self.description().1
    }

    fn description(self) -> (&'static str, &'static str) {
        match self {
            Transformation::Inline => (
                "inline-helpers",
                "Copies small functions into the loops that call them, so that each loop can be studied whole.",
            ),
        }
    }
}
