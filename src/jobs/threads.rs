//! Scoped threads that leave nothing behind.
//!
//! `std::thread` registers a thread-local destructor on the thread that spawns. On Linux that keeps
//! the library mapped after `dlclose`, and aborts the host if memory has run out. So there, threads
//! come straight from the C library.

use crate::error::Result;

/// Runs each task on a new thread while `body` runs on this one, then waits for them all.
///
/// `body` is told how many were started; the rest are not run. A task must not panic.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn beside<Task: FnMut() + Send>(tasks: &mut [Task], body: impl FnOnce(usize)) -> Result<()> {
    use libc::{c_void, pthread_create, pthread_join, pthread_t};
    use std::mem::MaybeUninit;
    use std::ptr::{from_mut, null, null_mut};

    extern "C" fn start<Task: FnMut()>(task: *mut c_void) -> *mut c_void {
        // SAFETY: the task is this thread's alone, and is live until the thread is joined.
        unsafe { (*task.cast::<Task>())() };
        null_mut()
    }

    /// Joins when dropped, so that no thread outlives its task even if `body` panics.
    struct Running(Vec<pthread_t>);
    impl Drop for Running {
        fn drop(&mut self) {
            for &thread in &self.0 {
                // SAFETY: the thread was created joinable, and is joined only here.
                unsafe { pthread_join(thread, null_mut()) };
            }
        }
    }

    let mut running = Running(crate::memory::with_capacity(tasks.len())?);
    for task in tasks {
        let (mut thread, task) = (MaybeUninit::uninit(), from_mut(task).cast());
        // SAFETY: the task is `Send`, and stays borrowed until `running` has been dropped.
        if unsafe { pthread_create(thread.as_mut_ptr(), null(), start::<Task>, task) } != 0 {
            break;
        }
        // SAFETY: the call succeeded, so it wrote the thread's id.
        running.0.push(unsafe { thread.assume_init() });
    }
    body(running.0.len());
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub fn beside<Task: FnMut() + Send>(tasks: &mut [Task], body: impl FnOnce(usize)) -> Result<()> {
    std::thread::scope(|scope| {
        let mut running = crate::memory::with_capacity(tasks.len())?;
        let spawn = |task| std::thread::Builder::new().spawn_scoped(scope, task).ok();
        running.extend(tasks.iter_mut().map_while(spawn));
        body(running.len());
        // The scope waits only for the tasks. The threads must be gone before the library can be.
        running.into_iter().for_each(|thread| drop(thread.join()));
        Ok(())
    })
}
