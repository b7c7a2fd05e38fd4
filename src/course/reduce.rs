//! Shrinks a program that a compiler gets wrong, and keeps it a good test all the way.

use super::case::{Case, Exercise, Expectation, stream_bytes};
use super::examine::{AMPLE, QUICK, examine};
use super::verdict::Verdict;
use super::{Compiler, Error};
use crate::diagnostic::Diagnostic;
use crate::driver::front::{self, Analysis, Language, Warnings};
use crate::reference::interpret::{Budget, Unfairness};
use crate::reference::shrink::{shrink, shrink_input};
use crate::typed::Program;

/// A function that can reach its end without a result. Many compilers write invalid code for one.
const MISSING_RESULT: &str = "W0210";
/// A cut may make a program run a little longer, but one that runs much longer is most likely endless.
const SPARE_STEPS: usize = 5_000;

#[derive(Clone)]
pub struct Reduced {
    case: Case,
    pub verdict: Verdict,
    /// `None` if the interpreter could not follow the program, so that nothing is known of it.
    unfair: Option<Vec<Unfairness>>,
    steps: usize,
}

impl Reduced {
    pub fn exercise(&self) -> &Exercise {
        &self.case.exercise
    }

    /// `None` for an invalid program.
    pub fn expected_output(&self) -> Option<&[u8]> {
        match &self.case.expectation {
            Expectation::Run { stdout, .. } => Some(stdout),
            Expectation::Refusal(_) => None,
        }
    }

    /// Why the compiler may be right after all.
    pub fn caveat(&self) -> Option<String> {
        let Some(unfair) = &self.unfair else {
            return Some("the program is beyond the interpreter, so it was not checked for fairness".into());
        };
        let kinds: Vec<_> = unfair.iter().map(|kind| kind.describe()).collect();
        (!kinds.is_empty()).then(|| {
            format!("the program still depends on {}, which courses leave open", kinds.join(" and "))
        })
    }

    fn is_as_fair_as(unfair: &Option<Vec<Unfairness>>, standard: &Option<Vec<Unfairness>>) -> bool {
        let Some(allowed) = standard else { return true };
        unfair.as_ref().is_some_and(|kinds| kinds.iter().all(|kind| allowed.contains(kind)))
    }
}

pub struct Reducer<'a> {
    compiler: &'a Compiler,
    language: Language,
    /// The codes of the original's errors and, if it has none, of the warnings that matter.
    complaints: Vec<&'static str>,
    pub best: Reduced,
}

impl<'a> Reducer<'a> {
    /// Fails unless the compiler gets the program wrong.
    pub fn new(exercise: Exercise, compiler: &'a Compiler, language: Language) -> Result<Self, Error> {
        let (source, language) = (exercise.source(), exercise.language(language));
        let analysis = front::analyze(&source, Language { warnings: Warnings::Show, ..language });
        // The marks that gave the dialect away may be cut, and no extension may be brought in.
        let strictly =
            Language { dialect: Some(analysis.dialect), strict: true, warnings: Warnings::Show, ..language };
        let strict =
            language.strict || complaints(&front::analyze(&source, strictly)) == complaints(&analysis);
        let language = Language { strict, ..strictly };

        let best = judged(exercise, &analysis, compiler, AMPLE, &None)?
            .map_err(|reason| Error::Unusable(format!("the program cannot be a test: {reason}")))?;
        if !best.verdict.kind.is_failure() {
            return Err(Error::Unusable(
                "the compiler gets this program right, so there is nothing to reduce".into(),
            ));
        }
        Ok(Self { compiler, language, complaints: complaints(&analysis), best })
    }

    /// `on_progress` sees each smaller program. A fair one is looked for first, even if the original is not.
    pub fn reduce<E: From<Error>>(
        &mut self,
        mut on_progress: impl FnMut(&Reduced) -> Result<(), E>,
    ) -> Result<(), E> {
        let how_to_print = self.language.dialect.map_or("", |dialect| dialect.rules().how_to_print);
        let printer = how_to_print.split('(').next().unwrap_or_default();
        if let Ok(input) = String::from_utf8(self.best.exercise().input.clone()) {
            shrink_input(&input, |input| {
                let exercise = Exercise { input: input.into(), ..self.best.exercise().clone() };
                self.keep_if_failing(exercise, self.best.unfair.clone(), &mut on_progress)
            })?;
        }
        for must_be_fair in [true, false] {
            shrink(self.best.exercise().source().text(), printer, |text| {
                let standard = if must_be_fair { Some(vec![]) } else { self.best.unfair.clone() };
                let exercise = Exercise { text: text.into(), ..self.best.exercise().clone() };
                self.keep_if_failing(exercise, standard, &mut on_progress)
            })?;
            if self.best.caveat().is_none() {
                break;
            }
        }
        Ok(())
    }

    fn keep_if_failing<E: From<Error>>(
        &mut self,
        exercise: Exercise,
        standard: Option<Vec<Unfairness>>,
        on_progress: &mut impl FnMut(&Reduced) -> Result<(), E>,
    ) -> Result<bool, E> {
        let Some(smaller) = self.attempt(exercise, &standard)? else { return Ok(false) };
        self.best = smaller;
        on_progress(&self.best).map(|()| true)
    }

    fn attempt(
        &self,
        exercise: Exercise,
        standard: &Option<Vec<Unfairness>>,
    ) -> Result<Option<Reduced>, Error> {
        let analysis = front::analyze(&exercise.source(), self.language);
        let found = complaints(&analysis);
        let is_alike = match self.best.case.expectation {
            Expectation::Run { .. } => {
                analysis.value.is_some() && found.iter().all(|code| self.complaints.contains(code))
            }
            Expectation::Refusal(_) => {
                let is_known = found.iter().all(|code| self.complaints.contains(code));
                analysis.value.is_none()
                    && is_known
                    && found.len() <= self.complaints.len()
                    && found.first() == self.complaints.first()
            }
        };
        if !is_alike {
            return Ok(None);
        }
        let budget = Budget { steps: 2 * self.best.steps + SPARE_STEPS, ..AMPLE };
        let judged = judged(exercise, &analysis, self.compiler, budget, standard)?;
        Ok(judged.ok().filter(|smaller| smaller.verdict.is_like(&self.best.verdict)))
    }
}

fn complaints(analysis: &Analysis<Program>) -> Vec<&'static str> {
    let matters = |found: &&Diagnostic| {
        found.code().is_error() || analysis.value.is_some() && found.code().id() == MISSING_RESULT
    };
    analysis.diagnostics.iter().filter(matters).map(|found| found.code().id()).collect()
}

/// The inner error says why the program is no test. It must be as fair as `standard`.
fn judged(
    mut exercise: Exercise,
    analysis: &Analysis<Program>,
    compiler: &Compiler,
    budget: Budget,
    standard: &Option<Vec<Unfairness>>,
) -> Result<Result<Reduced, String>, Error> {
    let source = exercise.source();
    let Some(program) = &analysis.value else {
        let case = Case { exercise, expectation: Expectation::refusal(analysis, &source) };
        return Ok(Ok(Reduced { verdict: compiler.judge(&case)?, case, unfair: Some(vec![]), steps: 0 }));
    };
    let behaviour = examine(program, analysis.dialect, &source, &exercise.input, budget);
    let unfair = behaviour.as_ref().map(|run| run.unfair.iter().map(|&(kind, _)| kind).collect());
    if !Reduced::is_as_fair_as(&unfair, standard) {
        return Ok(Err("it is unfair".into()));
    }
    let steps = behaviour.as_ref().map_or(QUICK.steps, |run| run.steps);
    let expectation = match behaviour.filter(|run| run.fault.is_none()) {
        Some(run) => {
            exercise.input = trimmed_input(&exercise.input, stream_bytes(&run.stdin));
            Ok(Expectation::of(&run, program))
        }
        None => exercise.run_own_build(program, &source, compiler.timeout)?,
    };
    let case = match expectation {
        Ok(expectation) => Case { exercise, expectation },
        Err(reason) => return Ok(Err(reason)),
    };
    Ok(Ok(Reduced { verdict: compiler.judge(&case)?, case, unfair, steps }))
}

/// What was read, and the byte after it that ends a number.
fn trimmed_input(input: &[u8], mut read: Vec<u8>) -> Vec<u8> {
    if !read.is_empty() {
        read.extend(input.get(read.len()));
    }
    read
}
