//! A comparison in words, for the terminal, Markdown and the report alike.

use super::profile::Executed;
use super::summary::{COUNT_IS_NO_TIME, Figures, Summary};
use super::timing::Noise;

/// A heading, and then a cell for each column.
pub type Row = Vec<String>;
type Cell = fn(&Figures) -> Option<String>;

const EMPTY: &str = "-";
const HOT_LINES: usize = 3;

pub struct Table {
    pub headings: Row,
    /// Groups of rows that belong together.
    pub sections: Vec<Vec<Row>>,
}

const COUNTS: [(&str, Cell); 7] = [
    ("executed instructions", |level| executed(level, |executed| executed.instructions)),
    ("work saved", |level| level.work.map(saving)),
    ("executed loads", |level| executed(level, |executed| executed.loads)),
    ("executed stores", |level| executed(level, |executed| executed.stores)),
    ("executed branches", |level| executed(level, |executed| executed.branches)),
    ("executed calls", |level| executed(level, |executed| executed.calls)),
    ("executed checks", |level| executed(level, |executed| executed.checks)),
];
const TIMES: [(&str, Cell); 4] = [
    ("compile time", |level| level.compile_ms.map(time)),
    ("run time (median)", |level| level.stopped.map(|_| "stopped".into()).or(level.run_ms.map(time))),
    ("spread", |level| Some(format!("±{:.1}%", 100.0 * level.spread_ms? / level.run_ms?))),
    ("speed-up", |level| Some(speedup(level.speedup?, level.speedup_noise))),
];
const REGIONS: [(&str, Cell); 2] = [
    ("timed region", |level| level.region_ms.map(time)),
    ("region speed-up", |level| Some(speedup(level.region_speedup?, level.region_speedup_noise))),
];
const SIZES: [(&str, Cell); 6] = [
    ("code size (bytes)", |level| Some(level.code_bytes?.to_string())),
    ("IR instructions", |level| Some(level.ir_instructions?.to_string())),
    ("loads", |level| Some(level.loads?.to_string())),
    ("stores", |level| Some(level.stores?.to_string())),
    ("checks left", |level| Some(level.checks?.to_string())),
    ("vectorised loops", |level| Some(level.vectorized_loops?.to_string())),
];

fn executed(level: &Figures, kind: fn(Executed) -> u64) -> Option<String> {
    Some(kind(level.executed?).to_string())
}

fn time(ms: f64) -> String {
    match ms {
        ..10.0 => format!("{ms:.2} ms"),
        ..100.0 => format!("{ms:.1} ms"),
        ..10_000.0 => format!("{ms:.0} ms"),
        _ => format!("{:.1} s", ms / 1000.0),
    }
}

/// Some work is always left, so this never rounds up to all of it.
pub(super) fn saving(work: f64) -> String {
    format!("{:.1}%", (100.0 * (1.0 - work)).min(99.9))
}

pub(super) fn speedup(ratio: f64, noise: Option<Noise>) -> String {
    match noise {
        None => format!("{ratio:.2}x"),
        Some(Noise::TooShort) => "too short".into(),
        Some(Noise::TooClose) => "too close".into(),
    }
}

pub(super) fn row(heading: &str, cells: impl Iterator<Item = Option<String>>) -> Row {
    [heading.to_owned()].into_iter().chain(cells.map(|cell| cell.unwrap_or_else(|| EMPTY.into()))).collect()
}

impl Summary {
    /// Whether no column ran long enough for its time to mean anything.
    pub fn is_too_short_to_time(&self) -> bool {
        self.levels.iter().filter_map(|level| level.run).all(|run| run.is_short)
    }

    fn is_counted(&self) -> bool {
        self.levels.iter().any(|level| level.executed.is_some())
    }

    /// A row for each measure. The counts lead where the times say nothing.
    pub fn measures(&self) -> Table {
        let rows = |measures: &[(&str, Cell)]| -> Vec<Row> {
            measures.iter().map(|(heading, cell)| row(heading, self.levels.iter().map(cell))).collect()
        };
        let mut times = rows(&TIMES);
        if self.levels.iter().any(|level| level.region_ms.is_some()) {
            times.extend(rows(&REGIONS));
        }
        let mut sections = vec![times, rows(&SIZES)];
        if self.is_counted() {
            sections.insert(if self.is_too_short_to_time() { 0 } else { 1 }, rows(&COUNTS));
        }
        Table { headings: row("", self.levels.iter().map(|level| Some(level.heading.clone()))), sections }
    }

    /// The measures, and then where the work is.
    pub fn table(&self) -> Table {
        let mut table = self.measures();
        let hot_lines = self.hot_lines.iter().take(HOT_LINES).map(|hot| {
            let cells = hot.instructions.iter().map(|count| count.map(|count| count.to_string()));
            row(&format!("executed on line {}", hot.line), cells)
        });
        table.sections.extend(Some(Vec::from_iter(hot_lines)).filter(|rows| !rows.is_empty()));
        table
    }

    /// What was verified, if the columns agree.
    pub fn verdict(&self) -> Option<String> {
        let first = self.levels.first().filter(|_| self.agree)?;
        let runs = match first.runs_ms.len() {
            1 => "1 run".to_owned(),
            runs => format!("{runs} runs"),
        };
        Some(format!("Every level gave the same output and status {}, in {runs} each.", first.status?))
    }

    pub fn caveat(&self) -> Option<&'static str> {
        self.is_counted().then_some(COUNT_IS_NO_TIME)
    }
}
