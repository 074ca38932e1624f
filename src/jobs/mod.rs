//! Independent jobs on threads that live only as long as the call.

mod threads;

use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::watch::{StopReason, Watch, lock};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Runs `work` on every job, in order of the slice, and leaves the results in the jobs.
///
/// There is one thread for each of `states`, and the first is the calling thread. A job's result
/// must not depend on the state that it meets. If a thread cannot be started, the others do its
/// share.
pub fn run<State: Send, Job: Send>(
    states: &mut [State],
    jobs: &mut [Job],
    watch: &mut Watch<'_>,
    work: impl Fn(&mut State, &mut Job, &mut Watch<'_>) -> Result<()> + Sync,
) -> Result<()> {
    let helpers = jobs.len().saturating_sub(1);
    let Some((own, others)) = states.split_first_mut() else {
        return Err(Error::new(ErrorKind::Internal, "there is no thread to work on"));
    };
    let signals = watch.signals;
    let queue = Mutex::new(jobs.iter_mut());
    // A failure or a panic on one thread stops the others.
    let attempt = |part: &mut dyn FnMut() -> Result<()>| {
        let outcome = catch_unwind(AssertUnwindSafe(part));
        if !matches!(outcome, Ok(Ok(()))) {
            signals.stop(StopReason::Cancelled);
        }
        outcome
    };
    let drain = |state: &mut State, watch: &mut Watch<'_>| {
        let next = || lock(&queue).next();
        std::iter::from_fn(next).try_for_each(|job| work(state, job, watch))
    };

    let finished = AtomicUsize::new(0);
    let mut own_outcome = Ok(Ok(()));
    let mut outcomes = memory::collected((0..others.len().min(helpers)).map(|_| Ok(Ok(()))))?;
    let mut tasks = memory::collected(others.iter_mut().zip(&mut outcomes).map(|(state, out)| {
        || {
            *out = attempt(&mut || drain(state, &mut Watch::new(signals, None)));
            finished.fetch_add(1, Relaxed);
        }
    }))?;
    threads::beside(&mut tasks, |started| {
        own_outcome = attempt(&mut || {
            drain(own, watch)?;
            // The callback belongs to this thread, so it keeps watch until the others are done.
            let since = Instant::now();
            while watch.has_callback() && finished.load(Relaxed) < started && !watch.stopped() {
                std::thread::sleep((since.elapsed() / 16).min(Duration::from_millis(2)));
            }
            Ok(())
        });
    })?;
    drop(tasks);
    let mut all = std::iter::once(own_outcome).chain(outcomes);
    all.try_for_each(|outcome| outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::{Progress, Signals};
    use std::ops::ControlFlow;
    use std::sync::Barrier;

    /// Runs two jobs at once. `work` is told whether it is on the calling thread.
    fn on_two_threads(
        watch: &mut Watch<'_>,
        work: impl Fn(bool, &mut Watch<'_>) -> Result<()> + Sync,
    ) -> std::thread::Result<Result<()>> {
        let both = Barrier::new(2);
        catch_unwind(AssertUnwindSafe(|| {
            run(&mut [true, false], &mut [(), ()], watch, |&mut caller, (), watch| {
                both.wait();
                work(caller, watch)
            })
        }))
    }

    fn until_stopped(watch: &mut Watch<'_>) -> Result<()> {
        while !watch.stopped() {
            std::thread::yield_now();
        }
        Ok(())
    }

    #[test]
    fn every_job_is_done_once() {
        for threads in [1, 2, 7, 200] {
            let (signals, mut jobs) = (Signals::new(f64::INFINITY, 1), [0; 100]);
            let watch = &mut Watch::new(&signals, None);
            run(&mut vec![(); threads], &mut jobs, watch, |(), job, _| {
                *job += 1;
                Ok(())
            })
            .unwrap();
            assert_eq!(jobs, [1; 100]);
        }
    }

    #[test]
    fn a_failure_on_either_thread_stops_the_other_and_reaches_the_caller() {
        for (on_caller, panics) in [(true, true), (true, false), (false, true), (false, false)] {
            let signals = Signals::new(f64::INFINITY, 1);
            let failure = Error::new(ErrorKind::OutOfMemory, "full");
            let outcome = on_two_threads(&mut Watch::new(&signals, None), |caller, watch| {
                if caller != on_caller {
                    return until_stopped(watch);
                }
                assert!(!panics);
                Err(failure.clone())
            });
            assert_eq!(outcome.ok(), (!panics).then_some(Err(failure)));
        }
    }

    #[test]
    fn a_callback_that_panics_while_waiting_stops_the_workers() {
        let signals = Signals::new(f64::INFINITY, 1);
        let mut callback = |_: &Progress| -> ControlFlow<()> { panic!("in the callback") };
        let watch = &mut Watch::new(&signals, Some(&mut callback));
        let work =
            |caller, watch: &mut Watch<'_>| if caller { Ok(()) } else { until_stopped(watch) };
        assert!(on_two_threads(watch, work).is_err());
    }
}
