//! The progress bar, and Ctrl-C.

use crate::failure::{Exit, Failure, Result};
use crate::report::brief;
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;
use tabufolio::Progress;

/// Seconds before the bar first shows, and between two drawings of it.
const INTERVAL: f64 = 0.1;
const WIDTH: usize = 24;

/// While it lives, a first Ctrl-C stops the solve and a second one ends the command.
pub struct Monitor {
    interrupted: Arc<AtomicBool>,
    start: Instant,
    /// Seconds at which to draw next; never, if standard error is no terminal.
    next_drawing: f64,
    /// The number of characters on the bar's line.
    drawn: usize,
}

impl Monitor {
    pub fn start() -> Result<Self> {
        let interrupted = Arc::new(AtomicBool::new(false));
        flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, interrupted.clone())
            .and_then(|_| flag::register(SIGINT, interrupted.clone()))
            .map_err(|error| Failure::fault(format!("cannot watch for Ctrl-C: {error}")))?;
        let next_drawing = if io::stderr().is_terminal() { INTERVAL } else { f64::INFINITY };
        Ok(Self { interrupted, start: Instant::now(), next_drawing, drawn: 0 })
    }

    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// The callback for a solve.
    pub fn report(&mut self, progress: &Progress) -> ControlFlow<()> {
        let elapsed = self.elapsed();
        if elapsed >= self.next_drawing {
            self.next_drawing = elapsed + INTERVAL;
            let done = "#".repeat((progress.fraction * WIDTH as f64) as usize);
            let percent = 100.0 * progress.fraction;
            let mut line = format!("[{done:-<WIDTH$}] {percent:3.0}%  {elapsed:.1} s");
            if progress.gap.is_finite() {
                line += &format!("  gap {}", brief(progress.gap));
            }
            self.draw(&line);
        }
        if self.interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Overwrites the line with spaces, not escape codes, so that any terminal will do.
    fn draw(&mut self, line: &str) {
        // Two more cover the ^C that a terminal echoes.
        let _ = io::stderr().write_all(format!("\r{line:<0$}\r", self.drawn + 2).as_bytes());
        self.drawn = line.len();
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if self.drawn > 0 {
            self.draw("");
        }
        // With no solve left to stop, the next Ctrl-C ends the command.
        self.interrupted.store(true, Relaxed);
    }
}
