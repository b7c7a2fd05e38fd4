//! Several programs compared alike, and their geometric means.

use serde::Serialize;

use super::summary::{Figures, Summary};
use super::table::{self, Table};
use super::timing::Noise;

#[derive(Serialize)]
pub struct Assignment {
    /// Every file was built, and its columns agree.
    pub agree: bool,
    pub files: Vec<Summary>,
    /// One for each column.
    pub geometric_means: Vec<Means>,
}

/// Of ratios to the first column, over the files that agree and have the measure in both.
#[derive(Serialize)]
pub struct Means {
    pub level: String,
    #[serde(skip)]
    heading: String,
    pub work: Option<Mean>,
    /// Runs that are too short are left out, and those too close to tell apart count as 1.
    pub speedup: Option<Mean>,
    pub speedup_noise: Option<Noise>,
    pub code_size: Option<Mean>,
    pub compile_time: Option<Mean>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Mean {
    pub ratio: f64,
    pub files: usize,
}

impl Assignment {
    /// All `files` have the same columns. `is_whole` says that none was lost to an error.
    pub fn new(files: Vec<Summary>, is_whole: bool) -> Self {
        let columns = files.first().map_or(&[][..], |file| &file.levels);
        let geometric_means =
            columns.iter().enumerate().map(|(at, column)| means(column, at, &files)).collect();
        Self { agree: is_whole && files.iter().all(|file| file.agree), files, geometric_means }
    }

    pub fn table(&self) -> Table {
        let means = &self.geometric_means;
        let times = |mean: Option<Mean>| Some(format!("{:.2}x", mean?.ratio));
        let speedup = |means: &Means| match (means.speedup, means.speedup_noise) {
            (None, None) => None,
            (mean, noise) => Some(table::speedup(mean.map_or(1.0, |mean| mean.ratio), noise)),
        };
        let rows = vec![
            table::row("work saved", means.iter().map(|means| Some(table::saving(means.work?.ratio)))),
            table::row("speed-up", means.iter().map(speedup)),
            table::row(
                "files long enough",
                means.iter().map(|means| Some(means.speedup.map_or(0, |mean| mean.files).to_string())),
            ),
            table::row("code size", means.iter().map(|means| times(means.code_size))),
            table::row("compile time", means.iter().map(|means| times(means.compile_time))),
        ];
        Table {
            headings: table::row("", means.iter().map(|means| Some(means.heading.clone()))),
            sections: vec![rows],
        }
    }

    pub fn title(&self) -> String {
        let agreeing = self.files.iter().filter(|file| file.agree).count();
        let files = if agreeing == 1 { "1 file".to_owned() } else { format!("{agreeing} files") };
        format!("Summary: geometric means over {files}, against the first column")
    }
}

fn means(column: &Figures, at: usize, files: &[Summary]) -> Means {
    let pairs = || files.iter().filter(|file| file.agree).map(|file| (&file.levels[at], &file.levels[0]));
    let relative = |measure: fn(&Figures) -> Option<f64>| {
        geometric_mean(pairs().filter_map(|(own, first)| Some(measure(own)? / measure(first)?)))
    };
    let speedup = geometric_mean(pairs().filter_map(|(own, _)| match own.speedup_noise {
        None => own.speedup,
        Some(Noise::TooClose) => Some(1.0),
        Some(Noise::TooShort) => None,
    }));
    let is_told_apart = pairs().any(|(own, _)| own.speedup_noise.is_none());
    let noise = if speedup.is_some() { Noise::TooClose } else { Noise::TooShort };
    Means {
        level: column.level.clone(),
        heading: column.heading.clone(),
        work: geometric_mean(pairs().filter_map(|(own, _)| own.work)),
        speedup,
        speedup_noise: (!is_told_apart && pairs().next().is_some()).then_some(noise),
        code_size: relative(|figures| Some(figures.code_bytes? as f64)),
        compile_time: relative(|figures| figures.compile_ms),
    }
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<Mean> {
    let logarithms: Vec<_> = ratios.map(f64::ln).filter(|logarithm| logarithm.is_finite()).collect();
    let files = logarithms.len();
    (files > 0).then(|| Mean { ratio: (logarithms.iter().sum::<f64>() / files as f64).exp(), files })
}
