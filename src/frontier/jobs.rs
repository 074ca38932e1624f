//! Independent jobs on threads that live only as long as the call.

use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::watch::{StopReason, Watch, lock};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

/// Nothing recurses, so a worker needs little stack.
const STACK: usize = 512 * 1024;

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
    let drain = |state: &mut State, watch: &mut Watch<'_>| {
        let next = || lock(&queue).next();
        let all = || std::iter::from_fn(next).try_for_each(|job| work(state, job, watch));
        let outcome = catch_unwind(AssertUnwindSafe(all));
        if !matches!(outcome, Ok(Ok(()))) {
            signals.stop(StopReason::Cancelled);
        }
        outcome
    };
    if others.is_empty() || helpers == 0 {
        return drain(own, watch).unwrap_or_else(|panic| resume_unwind(panic));
    }

    let mut outcomes = memory::with_capacity(others.len() + 1)?;
    thread::scope(|scope| -> Result<()> {
        let mut workers = memory::with_capacity(others.len())?;
        for state in others.iter_mut().take(helpers) {
            let task = || drain(state, &mut Watch::new(signals, None));
            workers.extend(thread::Builder::new().stack_size(STACK).spawn_scoped(scope, task));
        }
        outcomes.push(drain(own, watch));
        // The callback belongs to this thread, so it keeps watch until the others are done.
        let since = Instant::now();
        while !workers.iter().all(|worker| worker.is_finished()) && !watch.stopped() {
            thread::sleep((since.elapsed() / 16).min(Duration::from_millis(2)));
        }
        outcomes.extend(workers.into_iter().map(|worker| worker.join().and_then(|inner| inner)));
        Ok(())
    })?;
    outcomes
        .into_iter()
        .try_for_each(|outcome| outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}
