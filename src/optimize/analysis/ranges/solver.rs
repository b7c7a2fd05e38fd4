//! Visits functions until nothing that they share grows any more.

use std::collections::{BTreeSet, HashMap};

use super::statements::Visit;
use super::{Range, Ranges, Site, Value};
use crate::optimize::analysis::aliases::Aliases;
use crate::optimize::analysis::effects::Effects;
use crate::optimize::tree::VarMap;
use crate::typed::*;

/// The scalars at one point of the program. One that is absent has not been assigned.
pub type State = VarMap<Value>;

/// The work allowed, for each expression of the program.
const FUEL: usize = 400;
/// A callee is visited on the spot unless this many visits are already waiting for theirs.
const DEEPEST_VISIT: usize = 32;
/// How often one place may make a value grow before the value is given up on.
const PATIENCE: u8 = 7;
/// The sizes at which an array's elements could be stored in less room, or two of them added.
const ROUND_LIMITS: [i64; 5] = [127, 255, 32767, 65535, (1 << 30) - 1];

#[derive(Default)]
pub struct Summary {
    pub entry: Option<State>,
    /// Its globals as it returns, if it has been seen to.
    pub exit: Option<State>,
    pub result: Option<Value>,
    /// The global scalars that it or its callees touch.
    pub globals: Vec<VarId>,
    callers: BTreeSet<FunctionId>,
}

#[derive(Default)]
pub struct LoopSummary {
    pub assigned: Vec<VarId>,
    pub round_end: State,
}

pub struct Solver<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects,
    pub aliases: &'a Aliases,
    pub functions: Vec<Summary>,
    pub loops: HashMap<Site, LoopSummary>,
    pub extents: HashMap<(VarId, usize), Range>,
    /// By region.
    elements: HashMap<VarId, Value>,
    readers: HashMap<VarId, BTreeSet<FunctionId>>,
    growths: HashMap<(Site, VarId), u8>,
    pub stale: BTreeSet<FunctionId>,
    visiting: Vec<FunctionId>,
    pub fuel: usize,
    /// Filled in the last visits only.
    pub recorded: Option<HashMap<Site, Value>>,
    grew_while_recording: bool,
}

impl<'a> Solver<'a> {
    pub fn new(program: &'a Program, effects: &'a Effects, aliases: &'a Aliases) -> Solver<'a> {
        let size: usize = program.functions.iter().map(|function| function.body.size()).sum();
        let summary = |index| {
            let touched = effects.summary(FunctionId(index));
            let scalars =
                touched.reads.union(&touched.writes).filter(|id| !program.variables[id.0].is_array());
            Summary { globals: scalars.copied().collect(), ..Summary::default() }
        };
        Solver {
            program,
            effects,
            aliases,
            functions: (0..program.functions.len()).map(summary).collect(),
            loops: HashMap::new(),
            extents: HashMap::new(),
            elements: initial_elements(program, aliases),
            readers: HashMap::new(),
            growths: HashMap::new(),
            stale: BTreeSet::from([program.main]),
            visiting: Vec::new(),
            fuel: FUEL * (size + 1000),
            recorded: None,
            grew_while_recording: false,
        }
    }

    pub fn solve(mut self) -> Option<Ranges> {
        self.functions[self.program.main.0].entry = Some(self.initial_globals());
        while let Some(&function) = self.stale.first() {
            self.visit(function);
            self.fuel = self.fuel.checked_sub(1)?;
        }
        self.recorded = Some(HashMap::new());
        (0..self.functions.len()).for_each(|index| self.visit(FunctionId(index)));
        let recorded = self.recorded.filter(|_| self.fuel > 0 && !self.grew_while_recording)?;
        let in_order = |function: &Function| {
            let mut values = Vec::new();
            function.body.visit(&mut |expr| values.push(recorded.get(&Site::of(expr)).copied()));
            values
        };
        Some(Ranges {
            expressions: self.program.functions.iter().map(in_order).collect(),
            elements: self.elements.into_iter().map(|(region, value)| (region, value.range)).collect(),
            extents: self.extents,
            round_ends: self.loops.into_iter().map(|(site, summary)| (site, summary.round_end)).collect(),
        })
    }

    fn initial_globals(&self) -> State {
        let mut state = State::default();
        for &id in &self.functions[self.program.main.0].globals {
            let variable = &self.program.variables[id.0];
            let initial = if let Storage::Global(initial) = variable.storage { initial } else { None };
            state.insert(id, constant(initial.unwrap_or(Constant::Integer(0)), variable.ty));
        }
        state
    }

    /// Brings a callee's summary up to date if that can be done now. If not, its callers are visited again later.
    pub fn consult(&mut self, callee: FunctionId, caller: FunctionId) {
        self.functions[callee.0].callers.insert(caller);
        if self.stale.contains(&callee)
            && self.visiting.len() < DEEPEST_VISIT
            && !self.visiting.contains(&callee)
        {
            self.visit(callee);
        }
    }

    fn visit(&mut self, function: FunctionId) {
        self.stale.remove(&function);
        let Some(entry) = self.functions[function.0].entry.clone() else { return };
        self.visiting.push(function);
        let returned = Visit::function(self, function, entry);
        self.visiting.pop();
        let Some((state, result)) = returned else { return };

        let definition = &self.program.functions[function.0];
        // Only on a cycle of calls can a result feed itself.
        let site = self.effects.is_recursive(function).then(|| Site::of(definition));
        let mut exit = self.functions[function.0].exit.take();
        let mut grew = exit.is_none();
        for id in self.functions[function.0].globals.clone() {
            grew |= self.absorb(exit.get_or_insert_default(), id, state.get(id), site);
        }
        let grown = self.grown(
            self.functions[function.0].result,
            result,
            definition.result,
            site.map(|site| (site, RESULT)),
        );
        let summary = &mut self.functions[function.0];
        (summary.exit, summary.result) = (Some(exit.unwrap_or_default()), grown.or(summary.result));
        if grew || grown.is_some() {
            self.stale.extend(&summary.callers);
        }
    }

    /// Lets a variable of `into` hold `value` too. True if it did not already.
    pub fn absorb(&mut self, into: &mut State, id: VarId, value: Option<Value>, site: Option<Site>) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        let (ty, key) = (self.program.variables[id.0].ty, site.map(|site| (site, id)));
        let grown = value.and_then(|value| self.grown(into.get(id), value, ty, key));
        grown.inspect(|&value| into.insert(id, value)).is_some()
    }

    pub fn load(&mut self, array: VarId, reader: FunctionId) -> Value {
        let region = self.aliases.region(array);
        self.readers.entry(region).or_default().insert(reader);
        self.elements.get(&region).copied().unwrap_or(Value::any(self.program.variables[array.0].ty))
    }

    pub fn store(&mut self, array: VarId, value: Value, site: Site) {
        let (region, ty) = (self.aliases.region(array), self.program.variables[array.0].ty);
        if let Some(grown) = self.grown(self.elements.get(&region).copied(), value, ty, Some((site, region)))
        {
            self.elements.insert(region, grown);
            self.stale.extend(self.readers.get(&region).into_iter().flatten());
        }
    }

    /// True if the extent's range grew.
    pub fn allow_extent(&mut self, array: VarId, dimension: usize, range: Range) -> bool {
        let old = self.extents.get(&(array, dimension)).copied();
        let grew = old.is_none_or(|old| !range.is_within(old));
        self.extents.insert((array, dimension), old.map_or(range, |old| old.join(range)));
        self.grew_while_recording |= grew && self.recorded.is_some();
        grew
    }

    /// A value that covers both, unless `old` does. One that keeps growing at the same place is *widened*: it
    /// leaps to where it seems to be going, and in the end to all that its type holds.
    fn grown(
        &mut self,
        old: Option<Value>,
        new: Value,
        ty: Type,
        key: Option<(Site, VarId)>,
    ) -> Option<Value> {
        if old.is_some_and(|old| old.covers(new)) {
            return None;
        }
        self.grew_while_recording |= self.recorded.is_some();
        let (Some(old), Some(key)) = (old, key) else { return Some(old.map_or(new, |old| old.join(new))) };
        let mut joined = old.join(new);
        let is_array = self.program.variables.get(key.1.0).is_some_and(Variable::is_array);
        let growths = self.growths.entry(key).or_default();
        let mut leap = |end: i64, trend: i64, limit: i64| {
            let has_trend = trend != end;
            *growths = growths.saturating_add(if has_trend || is_array { 1 } else { 2 });
            match *growths {
                ..=1 => end,
                2..=PATIENCE if has_trend => trend,
                4..=PATIENCE if is_array => next_round_limit(end, limit),
                2..=PATIENCE => end,
                _ => limit,
            }
        };
        let all = Range::of(ty);
        if new.range.least < old.range.least {
            joined.range.least = leap(new.range.least, new.trend.least, all.least).max(all.least);
        }
        if new.range.most > old.range.most {
            joined.range.most = leap(new.range.most, new.trend.most, all.most).min(all.most);
        }
        joined.trend = joined.trend.join(joined.range);
        Some(joined)
    }
}

/// Stands for a function's result among the variables.
const RESULT: VarId = VarId(usize::MAX);

/// The first from `end` on, in the direction of `limit`.
fn next_round_limit(end: i64, limit: i64) -> i64 {
    let next = |from: i64| ROUND_LIMITS.into_iter().find(|&round| round >= from);
    if limit > 0 { next(end) } else { next(-end).map(|round| -round) }.unwrap_or(limit)
}

pub fn constant(value: Constant, ty: Type) -> Value {
    match value {
        Constant::Integer(number) => Value::only(number).wrapped(ty),
        Constant::Floating(_) => Value::any(ty),
    }
}

fn initial_elements(program: &Program, aliases: &Aliases) -> HashMap<VarId, Value> {
    let mut elements = HashMap::new();
    for (index, array) in program.variables.iter().enumerate() {
        if !array.is_array() || array.storage == Storage::Parameter {
            continue;
        }
        let given = array.initial_elements.iter().map(|element| element.value);
        let has_zeros = array.fixed_bytes() != Some(given.len() as u64 * array.ty.bytes());
        for value in given.chain(has_zeros.then_some(Constant::Integer(0))) {
            let value = constant(value, array.ty);
            elements
                .entry(aliases.region(VarId(index)))
                .and_modify(|known: &mut Value| *known = known.join(value))
                .or_insert(value);
        }
    }
    elements
}
