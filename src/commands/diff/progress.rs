//! The progress bar, which shows only on a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rexamine_differential::Progress;

use crate::output::grouped;

pub struct Bar {
    bar: ProgressBar,
    time: Option<Duration>,
    /// When the drivers were ready.
    began: Option<Instant>,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

impl Bar {
    pub fn new(time: Option<Duration>) -> Bar {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        bar.set_style(style("{spinner} {elapsed} {wide_msg}"));
        bar.set_message("looking for engines, and building their drivers on first use");
        bar.enable_steady_tick(Duration::from_millis(100));
        Bar { bar, time, began: None }
    }

    pub fn show(&mut self, progress: Progress) {
        let length = self.time.map(|time| time.as_millis() as u64).or(progress.total_patterns);
        let began = self.began.get_or_insert_with(|| {
            self.bar.reset_elapsed();
            if let Some(length) = length {
                self.bar.set_length(length);
                self.bar.set_style(style("{bar:30} {elapsed} {wide_msg}"));
            }
            Instant::now()
        });
        self.bar.set_position(
            self.time.map_or(progress.patterns, |_| began.elapsed().as_millis() as u64),
        );
        self.bar.set_message(format!(
            "{} pairs, {} findings",
            grouped(progress.pairs),
            progress.findings
        ));
    }
}
