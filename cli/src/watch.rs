//! Watches a long call: stops it at the time limit or on Ctrl-C, and shows its progress on a terminal.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Seconds before the progress line appears, and between two drawings of it.
const FIRST_DRAWING: f64 = 0.5;
const REDRAWING: f64 = 0.2;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Watch {
    start: Instant,
    time_limit: f64,
    next_drawing: f64,
    drawn: bool,
}

impl Watch {
    /// From now on, a first Ctrl-C asks for the answer so far, and a second ends the program.
    pub fn start(time_limit: Option<f64>) -> Self {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            // Where no handler can be set, Ctrl-C keeps its usual meaning.
            let _ = ctrlc::set_handler(|| {
                if INTERRUPTED.swap(true, Ordering::Relaxed) {
                    std::process::exit(130);
                }
            });
        });
        let next_drawing = if io::stderr().is_terminal() { FIRST_DRAWING } else { f64::INFINITY };
        Self { start: Instant::now(), time_limit: time_limit.unwrap_or(f64::INFINITY), next_drawing, drawn: false }
    }

    /// Leaves standard error to a log.
    pub fn hide(&mut self) {
        self.next_drawing = f64::INFINITY;
    }

    /// The body of an observer. `progress` is called only when the line is due.
    pub fn poll(&mut self, progress: impl FnOnce() -> String) -> ControlFlow<()> {
        let seconds = self.start.elapsed().as_secs_f64();
        if INTERRUPTED.load(Ordering::Relaxed) || seconds >= self.time_limit {
            return ControlFlow::Break(());
        }
        if seconds >= self.next_drawing {
            (self.next_drawing, self.drawn) = (seconds + REDRAWING, true);
            let _ = write!(io::stderr(), "\r{seconds:.1} s  {}\x1b[K", progress());
        }
        ControlFlow::Continue(())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if self.drawn {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
