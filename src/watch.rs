//! The time limit, progress reports and cancellation, as the running solve sees them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// Seconds between two progress reports while no point finishes.
const REPORT_INTERVAL: f64 = 0.02;
/// Seconds after a stop in which points not yet begun are still given a first portfolio.
const GRACE: f64 = 0.05;

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The method ran to its end.
    Completed,
    /// The option `time_limit` was reached.
    TimeLimit,
    /// The progress callback asked to stop.
    Cancelled,
    /// The exact method reached the option `node_limit` at some point.
    NodeLimit,
}

/// What a progress callback is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// Seconds since the solve began.
    pub elapsed: f64,
    /// The best objective at the point that the exact method is proving; otherwise NaN.
    pub objective: f64,
    /// The lower bound at that point; otherwise NaN.
    pub bound: f64,
    /// The relative gap at that point; otherwise NaN.
    pub gap: f64,
}

pub type Callback<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// The state that all threads of one solve share.
pub struct Signals {
    start: Instant,
    time_limit: f64,
    steps: usize,
    done: AtomicUsize,
    stop: AtomicU8,
    /// A limit that cut one level short, while the solve went on.
    noted: Mutex<StopReason>,
    /// Seconds into the solve at which it was stopped.
    stopped_at: Mutex<f64>,
    /// Objective, bound and gap.
    proof: Mutex<[f64; 3]>,
}

impl Signals {
    /// `steps` is the number of times that [`Watch::step`] will be called.
    pub fn new(time_limit: f64, steps: usize) -> Self {
        Self {
            start: Instant::now(),
            time_limit,
            steps,
            done: AtomicUsize::new(0),
            stop: AtomicU8::new(StopReason::Completed as u8),
            noted: Mutex::new(StopReason::Completed),
            stopped_at: Mutex::new(f64::INFINITY),
            proof: Mutex::new([f64::NAN; 3]),
        }
    }

    #[inline(never)]
    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Seconds until the time limit.
    pub fn remaining(&self) -> f64 {
        self.time_limit - self.elapsed()
    }

    /// Why the solve ended, once it has.
    pub fn reason(&self) -> StopReason {
        if self.is_stopped() { self.stop_reason() } else { *lock(&self.noted) }
    }

    /// Whether the solve was stopped so long ago that work should be dropped half done.
    #[inline(never)]
    pub fn is_overdue(&self) -> bool {
        if self.remaining() <= 0.0 {
            self.stop(StopReason::TimeLimit);
        }
        self.elapsed() > lock(&self.stopped_at).min(self.time_limit) + GRACE
    }

    /// Records that a limit cut one level short.
    pub fn note(&self, reason: StopReason) {
        *lock(&self.noted) = reason;
    }

    fn is_stopped(&self) -> bool {
        self.stop_reason() != StopReason::Completed
    }

    fn stop_reason(&self) -> StopReason {
        match self.stop.load(Relaxed) {
            code if code == StopReason::TimeLimit as u8 => StopReason::TimeLimit,
            code if code == StopReason::Cancelled as u8 => StopReason::Cancelled,
            _ => StopReason::Completed,
        }
    }

    /// Stops every thread. The first reason stands.
    #[cold]
    pub fn stop(&self, reason: StopReason) {
        let running = StopReason::Completed as u8;
        let first = self.stop.compare_exchange(running, reason as u8, Relaxed, Relaxed);
        if first.is_ok() {
            *lock(&self.stopped_at) = self.elapsed();
        }
    }
}

/// Locks a mutex whose data stays valid even if a holder panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One thread's view of the signals. Only the calling thread's has the callback.
pub struct Watch<'a> {
    pub signals: &'a Signals,
    callback: Option<&'a mut Callback<'a>>,
    next_report: f64,
}

impl<'a> Watch<'a> {
    pub fn new(signals: &'a Signals, callback: Option<&'a mut Callback<'a>>) -> Self {
        Self { signals, callback, next_report: 0.0 }
    }

    pub fn has_callback(&self) -> bool {
        self.callback.is_some()
    }

    /// Whether to stop now. Cheap enough for every iteration of a search.
    pub fn stopped(&mut self) -> bool {
        let signals = self.signals;
        if signals.is_stopped() {
            return true;
        }
        if self.callback.is_none() && signals.time_limit == f64::INFINITY {
            return false;
        }
        let elapsed = signals.elapsed();
        if elapsed >= signals.time_limit {
            signals.stop(StopReason::TimeLimit);
        } else if elapsed >= self.next_report && self.report().is_break() {
            signals.stop(StopReason::Cancelled);
        }
        signals.is_stopped()
    }

    /// Whether the solve was stopped so long ago that no further point should be begun.
    pub fn overdue(&mut self) -> bool {
        self.stopped() && self.signals.is_overdue()
    }

    /// Counts one step of the work as done, and has the next check report it.
    pub fn step(&mut self) {
        self.signals.done.fetch_add(1, Relaxed);
        self.next_report = 0.0;
    }

    /// Records how far the proof has come, for the next report.
    pub fn publish(&self, objective: f64, bound: f64, gap: f64) {
        *lock(&self.signals.proof) = [objective, bound, gap];
    }

    /// The last report of a solve that was not stopped. It comes too late to cancel.
    pub fn finish(&mut self) {
        if !self.signals.is_stopped() {
            self.signals.done.store(self.signals.steps, Relaxed);
            let _ = self.report();
        }
    }

    #[inline(never)]
    fn report(&mut self) -> ControlFlow<()> {
        let Some(callback) = &mut self.callback else {
            return ControlFlow::Continue(());
        };
        let signals = self.signals;
        let [objective, bound, gap] = *lock(&signals.proof);
        let fraction = (signals.done.load(Relaxed) as f64 / signals.steps as f64).min(1.0);
        let elapsed = signals.elapsed();
        let answer = callback(&Progress { fraction, elapsed, objective, bound, gap });
        self.next_report = signals.elapsed() + REPORT_INTERVAL;
        answer
    }
}
