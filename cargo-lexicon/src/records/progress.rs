//! The line that shows, on a terminal only, how far a long run has come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(100);

pub struct ProgressLine {
    /// When to draw the line next, or `None` if standard error is not a terminal.
    due: Option<Instant>,
    /// The length of the line on the screen.
    drawn: usize,
}

impl ProgressLine {
    pub fn new() -> Self {
        ProgressLine { due: io::stderr().is_terminal().then(Instant::now), drawn: 0 }
    }

    /// Redraws the line, at most once in each `INTERVAL`. `size` is the size of the file, or 0 for a
    /// pipe.
    pub fn show(&mut self, records: usize, offset: u64, size: u64) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + INTERVAL);
        let line = match offset.saturating_mul(100).checked_div(size) {
            Some(percent) => format!("record {records}, {}% of this file", percent.min(100)),
            None => format!("record {records}"),
        };
        // A failure to write is ignored, so that reading continues if the terminal has closed.
        let _ = write!(io::stderr(), "\r{line:0$}", self.drawn);
        self.drawn = self.drawn.max(line.len());
    }

    /// Erases the line, so that other output can be printed.
    pub fn clear(&mut self) {
        if self.drawn > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", self.drawn);
            self.drawn = 0;
        }
    }
}
