//! Which passes changed each function, and how: first ours on the typed tree, then LLVM's on the IR.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, BufReader};

use serde::Serialize;

use super::diff::{self, Syntax};
use super::dump::{self, Dump};
use super::focus::{self, Omissions, Untraced};
use super::texts::{GLOBALS, Texts, ir_texts, tree_texts};
use super::versions::Versions;
use super::{glossary, ir};
use crate::driver::{self, Error, Options, Subject};
use crate::optimize::Transformation;
use crate::typed::Program;

/// One pass's change to one function.
#[derive(Serialize)]
pub struct Step {
    pub pass: String,
    pub explanation: &'static str,
    /// Whether it is one of ours, on the typed tree.
    pub own: bool,
    pub function: String,
    pub diff: Vec<String>,
    pub added: usize,
    pub removed: usize,
    /// The state that it led to. A pass over the whole program takes several steps to one.
    #[serde(skip)]
    pub(super) state: State,
}

impl Step {
    /// Whether it changed this function, or a copy of it.
    pub fn is_on(&self, name: &str) -> bool {
        self.function == name || ir::source_name(&self.function) == name
    }
}

/// The whole program at some point of its history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// A position in [`History::trees`].
    Tree(usize),
    /// A time of [`History::versions`].
    Ir(usize),
}

#[derive(Default)]
pub struct History {
    pub steps: Vec<Step>,
    /// The typed tree at the start, and after each pass that changed it.
    pub(super) trees: Vec<Program>,
    pub(super) versions: Versions,
    /// The latest text of everything that is followed.
    current: BTreeMap<String, Vec<String>>,
    /// Every function that existed at some point.
    pub functions: BTreeSet<String>,
    only: Option<String>,
    /// A pass that deletes its loop prints nothing, so its work shows only in the next dump of the function.
    silent_pass: Option<String>,
    omissions: Omissions,
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    name: &'a str,
    explanation: &'static str,
    syntax: Syntax,
}

impl<'a> Pass<'a> {
    fn of_llvm(class: &'a str) -> Self {
        let (name, explanation) = glossary::look_up(class);
        Self { name, explanation, syntax: Syntax::Ir }
    }
}

/// Compiles `subject`, following all functions or `only` one. If machine code is to be made before this,
/// [`focus::choose`] must come first.
pub fn history(subject: Subject<'_>, options: &Options, only: Option<&str>) -> Result<History, Error> {
    let [mut tree, mut llvm] =
        [(); 2].map(|()| History { only: only.map(str::to_owned), ..History::default() });
    llvm.omissions = focus::choose(&subject, options, only);
    if let Subject::Program(program, _) = &subject {
        tree.begin(tree_texts(program));
        tree.trees.push(program.clone());
    }
    let mut observer = |transformation: Transformation, program: &Program| {
        let (name, explanation) = (transformation.name(), transformation.explanation());
        let steps = tree.steps.len();
        tree.replace_all(tree_texts(program), Pass { name, explanation, syntax: Syntax::Tree });
        tree.trees.extend((tree.steps.len() > steps).then(|| program.clone()));
    };
    let last =
        driver::trace(subject, options, &mut observer, |first, log| llvm.follow(first, BufReader::new(log)))?;
    llvm.read_dump("Dump Before the end", &last);
    tree.steps.append(&mut llvm.steps);
    tree.functions.append(&mut llvm.functions);
    Ok(History { versions: llvm.versions, ..tree })
}

impl History {
    fn begin(&mut self, texts: Texts) {
        self.current = texts.into_iter().collect();
        self.functions.extend(self.current.keys().filter(|name| *name != GLOBALS).cloned());
    }

    /// Reads what LLVM printed around each pass that changed something.
    fn follow(&mut self, first: &str, log: impl BufRead) -> io::Result<()> {
        self.begin(ir_texts(first, true));
        self.versions.learn_declarations(first);
        self.current.iter().for_each(|(name, text)| self.versions.record(name, text));
        let (mut heading, mut dump) = (String::new(), String::new());
        for line in log.split(b'\n') {
            let line = line?;
            let line = String::from_utf8_lossy(&line);
            let Some(next_heading) = line.strip_prefix("*** IR ") else {
                dump.extend([&line, "\n"]);
                continue;
            };
            self.read_dump(&heading, &dump);
            let invalidating =
                next_heading.strip_prefix("Pass ").and_then(|rest| rest.strip_suffix(" invalidated ***"));
            if let Some(class) =
                invalidating.filter(|class| class.contains("Loop") && class.ends_with("Pass"))
            {
                self.silent_pass = Some(class.to_owned());
            }
            (heading, dump) = (next_heading.to_owned(), String::new());
        }
        self.read_dump(&heading, &dump);
        Ok(())
    }

    fn read_dump(&mut self, heading: &str, text: &str) {
        if dump::holds_module(text) {
            self.versions.learn_declarations(text);
        }
        self.versions.tick();
        let Dump { texts, is_module } = Dump::read(heading, text);
        match heading.split(' ').collect::<Vec<_>>()[..] {
            ["Dump", "Before", ..] => self.catch_up(texts, is_module),
            ["Dump", "After", class, ..] if is_module => self.replace_all(texts, Pass::of_llvm(class)),
            ["Dump", "After", class @ "ArgumentPromotionPass", ..] => {
                let changed: Vec<_> = texts.iter().map(|(name, _)| name.clone()).collect();
                self.update(texts, Pass::of_llvm(class));
                self.versions.expect_callers_to_change(&changed);
            }
            ["Dump", "After", class, ..] => self.update(texts, Pass::of_llvm(class)),
            _ => {}
        }
    }

    /// Accounts for changes that no pass announced. The inliner deletes functions in this way.
    fn catch_up(&mut self, texts: Texts, is_module: bool) {
        let opening = self.omissions.opening.take().filter(|_| is_module);
        if is_module {
            self.remove_all_but(&texts, Pass::of_llvm("InlinerPass"));
            self.versions.tick();
        }
        // A pass over one function prints only that, whatever constants it adds to the module.
        let (globals, functions): (Texts, Texts) = texts.into_iter().partition(|(name, _)| name == GLOBALS);
        globals.iter().for_each(|(name, text)| self.versions.record(name, text));
        self.current.extend(globals);
        // The pass that changes a function's parameters prints only that function, and not its callers.
        let (callers, functions): (Texts, Texts) =
            functions.into_iter().partition(|(name, _)| self.versions.is_out_of_date(name));
        self.update(callers, Pass::of_llvm("ArgumentPromotionPass"));
        let silent = self.silent_pass.clone();
        let silent = Pass::of_llvm(silent.as_deref().unwrap_or("LoopDeletionPass"));
        let untraced = opening.or(self.omissions.rest).map(|Untraced { name, explanation }| Pass {
            name,
            explanation,
            syntax: Syntax::Ir,
        });
        self.update(functions, untraced.unwrap_or(silent));
    }

    fn replace_all(&mut self, texts: Texts, pass: Pass<'_>) {
        self.remove_all_but(&texts, pass);
        self.update(texts, pass);
    }

    fn remove_all_but(&mut self, remaining: &Texts, pass: Pass<'_>) {
        let remaining: BTreeMap<_, _> = remaining.iter().map(|(name, text)| (name, text)).collect();
        let gone = self.current.keys().filter(|name| !remaining.contains_key(name));
        self.update(gone.map(|name| (name.clone(), Vec::new())).collect(), pass);
    }

    fn update(&mut self, texts: Texts, pass: Pass<'_>) {
        let state = if pass.syntax == Syntax::Tree {
            State::Tree(self.trees.len())
        } else {
            State::Ir(self.versions.now())
        };
        for (function, new) in texts {
            let old = self.current.entry(function.clone()).or_default();
            if pass.syntax == Syntax::Ir && (*old != new || self.versions.is_out_of_date(&function)) {
                self.versions.record(&function, &new);
            }
            let is_followed =
                self.only.as_ref().is_none_or(|only| *only == function || only == ir::source_name(&function));
            if is_followed && *old != new {
                let [before, after] =
                    [&*old, &new].map(|text| text.iter().map(String::as_str).collect::<Vec<_>>());
                let diff = diff::unified(&before, &after, pass.syntax);
                let [added, removed] =
                    ['+', '-'].map(|sign| diff.iter().filter(|line| line.starts_with(sign)).count());
                let (name, explanation, own) =
                    (pass.name.into(), pass.explanation, pass.syntax == Syntax::Tree);
                self.steps.extend((!diff.is_empty()).then_some(Step {
                    pass: name,
                    explanation,
                    own,
                    function,
                    diff,
                    added,
                    removed,
                    state,
                }));
            }
            *old = new;
        }
    }
}
