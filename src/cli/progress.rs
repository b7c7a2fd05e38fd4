//! Progress on standard error. It is drawn only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub fn counter(length: u64) -> ProgressBar {
    styled(ProgressBar::new(length), "{bar:30} {pos}/{len} {wide_msg}")
}

/// Gives a function that shows an activity, and the share of it that is over.
pub fn shares() -> impl Fn(String, f64) {
    const STEPS: u64 = 100;
    let bar = styled(ProgressBar::new(STEPS), "{msg:24} {bar:40}");
    move |activity, share| {
        bar.set_position((share * STEPS as f64) as u64);
        bar.set_message(activity);
    }
}

pub fn spinner() -> ProgressBar {
    styled(ProgressBar::new_spinner(), "{spinner} {wide_msg}")
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
