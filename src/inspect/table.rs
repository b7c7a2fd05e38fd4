//! A comparison in words, for the terminal and the report alike.

use super::summary::{Figures, Summary};

fn time(ms: f64) -> String {
    match ms {
        ..10.0 => format!("{ms:.2} ms"),
        ..100.0 => format!("{ms:.1} ms"),
        ..10_000.0 => format!("{ms:.0} ms"),
        _ => format!("{:.1} s", ms / 1000.0),
    }
}

impl Summary {
    /// A row for each measure and a column for each level, with their headings.
    pub fn table(&self) -> Vec<Vec<String>> {
        type Cell = fn(&Figures) -> Option<String>;
        let times: [(&str, Cell); 5] = [
            ("", |level| Some(format!("-{}", level.level))),
            ("compile time", |level| Some(time(level.compile_ms))),
            ("run time (median)", |level| level.stopped.map(|_| "stopped".into()).or(level.run_ms.map(time))),
            ("spread", |level| Some(format!("±{:.1}%", 100.0 * level.spread_ms? / level.run_ms?))),
            ("speed-up", |level| Some(format!("{:.2}x", level.speedup?))),
        ];
        let regions: [(&str, Cell); 2] = [
            ("timed region", |level| level.region_ms.map(time)),
            ("region speed-up", |level| Some(format!("{:.2}x", level.region_speedup?))),
        ];
        let sizes: [(&str, Cell); 6] = [
            ("code size (bytes)", |level| Some(level.code_bytes.to_string())),
            ("IR instructions", |level| Some(level.ir_instructions.to_string())),
            ("loads", |level| Some(level.loads.to_string())),
            ("stores", |level| Some(level.stores.to_string())),
            ("checks left", |level| Some(level.checks.to_string())),
            ("vectorised loops", |level| Some(level.vectorized_loops.to_string())),
        ];
        let row = |(heading, cell): (&str, Cell)| {
            let cells = self.levels.iter().map(|level| cell(level).unwrap_or_else(|| "-".into()));
            [heading.to_owned()].into_iter().chain(cells).collect()
        };
        let is_timed = self.levels.iter().any(|level| level.region_ms.is_some());
        times.into_iter().chain(regions.into_iter().filter(|_| is_timed)).chain(sizes).map(row).collect()
    }

    /// What was verified, if the levels agree.
    pub fn verdict(&self) -> Option<String> {
        let first = self.levels.first().filter(|_| self.agree)?;
        let runs = match first.runs_ms.len() {
            1 => "1 run".to_owned(),
            runs => format!("{runs} runs"),
        };
        Some(format!("Every level gave the same output and status {}, in {runs} each.", first.status?))
    }
}
