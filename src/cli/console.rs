//! What goes to stderr: notes, errors and the live bar.

use std::fmt::Display;
use std::io::{Write, stderr};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

#[derive(Clone, Copy)]
pub(super) struct Console {
    pub quiet: bool,
}

impl Console {
    pub fn say(self, message: impl Display) {
        if !self.quiet {
            print(&message);
        }
    }

    pub fn warn(self, warning: impl Display) {
        self.say(format!("warning: {warning}"));
    }

    /// A bar that fills over `limit`, or a spinner. It shows only on a terminal.
    pub fn bar(self, limit: Option<Duration>) -> ProgressBar {
        let (bar, template) = match limit {
            _ if self.quiet => return ProgressBar::hidden(),
            Some(limit) => (ProgressBar::new(limit.as_millis() as u64), "{bar:24} {wide_msg}"),
            None => (ProgressBar::new_spinner(), "{spinner} {wide_msg}"),
        };
        bar.with_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
    }
}

pub(super) fn error(error: &dyn Display) {
    print(&format!("error: {error}"));
}

/// No text from a file or its name can steer the terminal, and a closed stderr stops nothing.
fn print(message: &dyn Display) {
    let lines = Vec::from_iter(message.to_string().split('\n').map(printable));
    _ = writeln!(stderr(), "{}", lines.join("\n"));
}

pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// How far above the optimum a size may be, in percent of the size.
pub(super) fn gap_percent(size: usize, bound: usize) -> f64 {
    100.0 * size.saturating_sub(bound) as f64 / size.max(1) as f64
}

pub(super) fn standing(size: usize, bound: usize, time: Duration) -> String {
    format!(
        "size {size}, lower bound {bound}, gap {:.2}%, {:.2} s",
        gap_percent(size, bound),
        time.as_secs_f64()
    )
}
