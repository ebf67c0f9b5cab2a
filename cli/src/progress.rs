//! A solve's progress on standard error: as one line, or as the log of `--verbose`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Instant;

use maxcover::{Progress, Stage};
use maxcover_io::ask::{Monitor, Reading, Standing};
use maxcover_io::words::short;

use crate::output;
use crate::watch::Watch;

/// So many rows are written as they come. Later ones wait, so that a long run stays readable.
const PROMPT_ROWS: usize = 30;

/// The seconds between later rows: if the incumbent or the bound has moved, and in any case. Both grow with the run.
const NEWS_PAUSE: f64 = 1.0;
const QUIET_PAUSE: f64 = 5.0;
const PAUSE_GROWTH_SECONDS: f64 = 30.0;

/// Shows a call's notes and progress, and stops it on Ctrl-C.
pub struct Console {
    verbose: bool,
    /// It starts with the first search, so that until then Ctrl-C ends the program.
    watch: Option<Watch>,
    log: Option<Log>,
}

impl Console {
    pub fn new(verbose: bool) -> Self {
        Self { verbose, watch: None, log: None }
    }

    fn watch(&mut self) -> &mut Watch {
        let watch = self.watch.get_or_insert_with(|| Watch::start(None));
        if self.verbose {
            watch.hide();
        }
        watch
    }
}

impl Monitor for Console {
    fn note(&mut self, message: String) {
        output::note(message);
    }

    fn begin(&mut self, reading: &Reading) {
        self.watch();
        self.log = self.verbose.then(|| Log::start(reading.clone()));
    }

    fn poll(&mut self, reading: Option<&Reading>, progress: &Progress) -> ControlFlow<()> {
        self.log.iter_mut().for_each(|log| log.record(progress));
        self.watch().poll(|| reading.map_or("preparing the answer".into(), |reading| reading.line(progress)))
    }

    fn end(&mut self) {
        self.log.take().into_iter().for_each(Log::finish);
    }
}

/// What one stage took, over all its turns. The work between stages has no stage.
struct Account {
    stage: Option<Stage>,
    turns: u64,
    work: u64,
    seconds: f64,
}

/// A row on standard error as each stage ends, and in the end what each took.
struct Log {
    reading: Reading,
    start: Instant,
    /// The latest progress, with its time.
    latest: Option<(Progress, f64)>,
    /// The last row's figures, with its time.
    shown: Option<(Standing, f64)>,
    rows: usize,
    accounts: Vec<Account>,
}

impl Log {
    fn start(reading: Reading) -> Self {
        Self { reading, start: Instant::now(), latest: None, shown: None, rows: 0, accounts: Vec::new() }
    }

    /// The body of an observer.
    fn record(&mut self, progress: &Progress) {
        let seconds = self.start.elapsed().as_secs_f64();
        let earlier = self.latest.replace((*progress, seconds));
        let is_new = earlier.is_none_or(|(earlier, _)| earlier.stage != progress.stage);
        let (work, since) = earlier.map_or((0, 0.0), |(earlier, since)| (earlier.work, since));
        let account = self.account(progress.stage);
        account.turns += u64::from(is_new);
        account.work += progress.work.saturating_sub(work);
        account.seconds += seconds - since;
        if let Some((earlier, _)) = earlier.filter(|(earlier, _)| earlier.stage.is_some())
            && ((is_new && self.rows < PROMPT_ROWS) || self.is_due(&earlier, since))
        {
            self.row(&earlier, since);
        }
    }

    fn account(&mut self, stage: Option<Stage>) -> &mut Account {
        let position = self.accounts.iter().position(|account| account.stage == stage).unwrap_or_else(|| {
            self.accounts.push(Account { stage, turns: 0, work: 0, seconds: 0.0 });
            self.accounts.len() - 1
        });
        &mut self.accounts[position]
    }

    fn is_due(&self, progress: &Progress, seconds: f64) -> bool {
        let Some((shown, then)) = &self.shown else { return seconds >= NEWS_PAUSE };
        let pause = (seconds - then) / (1.0 + then / PAUSE_GROWTH_SECONDS);
        pause >= QUIET_PAUSE || (pause >= NEWS_PAUSE && *shown != self.reading.standing(progress))
    }

    /// A star marks a better incumbent. The heading comes again when the objective changes.
    fn row(&mut self, progress: &Progress, seconds: f64) {
        let standing = self.reading.standing(progress);
        let shown = self.shown.as_ref().map(|(shown, _)| shown).filter(|shown| shown.objective == standing.objective);
        if shown.is_none() {
            write_row(' ', ["Seconds", "Stage", "Work", &format!("Best {}", standing.objective), "Bound", "Gap"]);
        }
        let is_better = standing.incumbent.as_ref() != shown.and_then(|shown| shown.incumbent.as_ref());
        let cells = [
            &format!("{seconds:.3}"),
            name(progress.stage),
            &progress.work.to_string(),
            &standing.incumbent.as_ref().map_or("-".into(), short),
            &short(&standing.bound),
            standing.gap.as_deref().unwrap_or("-"),
        ];
        write_row(if is_better { '*' } else { ' ' }, cells);
        (self.shown, self.rows) = (Some((standing, seconds)), self.rows + 1);
    }

    /// Writes the last row, and then each stage's share of the work, the greatest first.
    fn finish(mut self) {
        let Some((latest, seconds)) = self.latest else { return };
        self.row(&latest, seconds);
        self.accounts.sort_by_key(|account| std::cmp::Reverse(account.work));
        let _ = writeln!(io::stderr());
        write_row(' ', ["Seconds", "Stage", "Work", "Share", "Turns", ""]);
        for Account { stage, turns, work, seconds } in self.accounts {
            let share = format!("{:.1}%", 100.0 * work as f64 / latest.work.max(1) as f64);
            write_row(' ', [&format!("{seconds:.3}"), name(stage), &work.to_string(), &share, &turns.to_string(), ""]);
        }
        let _ = writeln!(io::stderr());
    }
}

fn name(stage: Option<Stage>) -> &'static str {
    stage.map_or("other", Stage::name)
}

fn write_row(mark: char, [seconds, stage, work, first, second, third]: [&str; 6]) {
    let row = format!("{mark}{seconds:>8}  {stage:13} {work:>12} {first:>15} {second:>15} {third:>9}");
    let _ = writeln!(io::stderr(), "{}", row.trim_end());
}
