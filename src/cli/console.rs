//! What goes to stderr: notes, errors and the live bar.

use std::fmt::Display;
use std::io::{Write, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

#[derive(Clone, Copy)]
pub(super) struct Console {
    pub quiet: bool,
    /// The name of the subcommand, and when the process began.
    pub command: &'static str,
    pub started: Instant,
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

    pub fn warn_all(self, warnings: impl IntoIterator<Item: Display>) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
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
