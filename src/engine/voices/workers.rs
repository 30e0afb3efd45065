//! Threads that help the audio thread through the groups of voices.
//!
//! A group is claimed by clearing its bit. The audio thread claims groups like any other thread, and
//! waits only for those that a worker has begun. That wait has no limit, since a half-played group
//! cannot be taken back. So a worker plays live only at the audio thread's own priority.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle, Thread};

use super::priority::{AudioThread, Priority};
use super::workspace::Workspace;
use crate::engine::denormals::flushed;

/// The most threads, the audio thread included.
pub(crate) const MOST_THREADS: usize = 16;
pub(super) const MOST_GROUPS: usize = u32::BITS as usize;
/// How often a thread looks for work, or for the end of it, before it makes way: about 0.1 ms.
const SPINS: u32 = 4000;

type Work<'a> = &'a (dyn Fn(usize, &mut Workspace) + Sync);

#[derive(Default)]
struct WorkQueue {
    /// A bit for each group that nobody has begun.
    open: AtomicU32,
    /// Those that have not been finished, and all of them.
    left: AtomicUsize,
    groups: AtomicUsize,
    /// Points to a [`Work`], for as long as any group is left.
    work: AtomicPtr<()>,
    has_panicked: AtomicBool,
    /// How many of the workers take part.
    active: AtomicUsize,
    is_closed: AtomicBool,
    audio_thread: AudioThread,
}

/// The workers of one engine. Hiring them and dropping it are not for the audio thread.
#[derive(Default)]
pub(crate) struct Workers {
    queue: Arc<WorkQueue>,
    is_running: AtomicBool,
    threads: [OnceLock<Thread>; MOST_THREADS - 1],
    hired: Mutex<Vec<JoinHandle<()>>>,
}

impl Workers {
    /// Plays on so many threads from now on, or on as many as the system gives.
    pub(crate) fn hire(&self, threads: usize) {
        let wanted = threads.clamp(1, MOST_THREADS) - 1;
        let mut hired = self.hired.lock().unwrap_or_else(PoisonError::into_inner);
        for index in hired.len()..wanted {
            let (queue, mut workspace) = (Arc::clone(&self.queue), Box::<Workspace>::default());
            let builder = thread::Builder::new().name("plenum-voices".to_owned());
            let Ok(worker) = builder.spawn(move || queue.serve(index, &mut workspace)) else {
                break;
            };
            self.threads[index].get_or_init(|| worker.thread().clone());
            hired.push(worker);
        }
        self.queue.active.store(wanted.min(hired.len()), Release);
    }

    /// Says whether a deadline is at stake, in which case workers must have its thread's priority.
    pub(crate) fn set_live(&self, is_live: bool) {
        self.queue.audio_thread.set_live(is_live);
    }

    /// Whether a worker stands aside, because the system refuses it the audio thread's priority.
    pub(crate) fn is_refused(&self) -> bool {
        self.queue.active.load(Relaxed) > 0 && self.queue.audio_thread.is_refused()
    }

    /// Does the work on each of up to [`MOST_GROUPS`] items, on whichever thread gets to it first.
    #[expect(unsafe_code)]
    pub(super) fn run<T: Send>(
        &self,
        items: &mut [T],
        own: &mut Workspace,
        work: impl Fn(&mut T, &mut Workspace) + Sync,
    ) {
        let (queue, count) = (&*self.queue, items.len());
        let helpers = queue.active.load(Acquire).min(count.saturating_sub(1));
        if helpers == 0 || count > MOST_GROUPS || self.is_running.swap(true, Acquire) {
            for item in items.iter_mut() {
                work(item, own);
            }
            return;
        }
        let first = AtomicPtr::new(items.as_mut_ptr());
        // SAFETY: each index below `count` is claimed once, so no two threads share an item.
        let work: Work =
            &|index, workspace| work(unsafe { &mut *first.load(Relaxed).add(index) }, workspace);
        queue.audio_thread.note_thread();
        queue.work.store((&raw const work).cast_mut().cast(), Relaxed);
        queue.groups.store(count, Relaxed);
        queue.left.store(count, Relaxed);
        queue.open.store(u32::MAX >> (MOST_GROUPS - count), Release);
        for thread in self.threads[..helpers].iter().filter_map(OnceLock::get) {
            thread.unpark();
        }
        queue.help(0, own);
        let mut spins = 0..SPINS;
        while queue.left.load(Acquire) > 0 {
            spins.next().map_or_else(thread::yield_now, |_| std::hint::spin_loop());
        }
        self.is_running.store(false, Release);
        assert!(!queue.has_panicked.swap(false, Relaxed), "a group of voices could not be played");
    }
}

impl WorkQueue {
    fn serve(&self, index: usize, workspace: &mut Workspace) {
        let own = Priority::of(0).unwrap_or_default();
        while !self.is_closed.load(Acquire) {
            thread::park();
            let is_live = self.audio_thread.is_live();
            let mut spins = 0..if self.audio_thread.follow(is_live, own) { SPINS } else { 0 };
            while spins.next().is_some() && index < self.active.load(Relaxed) {
                if self.open.load(Acquire) != 0 {
                    // It has been woken for this work too, and will come back with the right priority.
                    if self.audio_thread.is_live() != is_live {
                        break;
                    }
                    flushed(|| self.help(index + 1, workspace));
                    spins = 0..SPINS;
                }
                std::hint::spin_loop();
            }
        }
    }

    /// Takes groups until none is open. Each thread has its own place to start, so that it mostly
    /// gets the voices that are in its cache.
    #[expect(unsafe_code)]
    fn help(&self, thread: usize, workspace: &mut Workspace) {
        let start = (thread * self.groups.load(Relaxed) / (self.active.load(Relaxed) + 1)) as u32;
        while let open @ 1.. = self.open.load(Relaxed) {
            // Others' groups are taken from their far end.
            let own = open.checked_shr(start).unwrap_or(0);
            let index = if own != 0 { start + own.trailing_zeros() } else { open.ilog2() };
            if self.open.fetch_and(!(1 << index), AcqRel) & 1 << index == 0 {
                continue;
            }
            // SAFETY: this group is left, so `run` still waits, and the claim has seen its work.
            let work = unsafe { *self.work.load(Relaxed).cast::<Work>() };
            if catch_unwind(AssertUnwindSafe(|| work(index as usize, workspace))).is_err() {
                *workspace = Workspace::default();
                self.has_panicked.store(true, Relaxed);
            }
            self.left.fetch_sub(1, AcqRel);
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.queue.is_closed.store(true, Release);
        for worker in self.hired.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..) {
            worker.thread().unpark();
            drop(worker.join());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, mpsc};

    use super::*;

    #[test]
    fn a_worker_that_is_stalled_before_it_takes_its_work_delays_nothing() {
        let (workers, (resume, stall)) = (Workers::default(), mpsc::channel::<()>());
        let queue = Arc::clone(&workers.queue);
        let worker = thread::spawn(move || {
            stall.recv().unwrap();
            queue.help(1, &mut Workspace::default());
        });
        workers.threads[0].set(worker.thread().clone()).unwrap();
        workers.queue.active.store(1, Relaxed);
        let mut done = [None; 20];
        workers
            .run(&mut done, &mut Workspace::default(), |by, _| *by = Some(thread::current().id()));
        assert_eq!(done, [Some(thread::current().id()); 20]);
        // When it comes at last, it finds nothing to do.
        resume.send(()).unwrap();
        worker.join().unwrap();
        assert_eq!(workers.queue.left.load(Relaxed), 0);
    }

    #[test]
    fn workers_take_part_and_each_group_is_played_once() {
        let (workers, workspace) = (Workers::default(), &mut Workspace::default());
        workers.hire(3);
        let all_here = Barrier::new(3);
        workers.run(&mut [(); 3], workspace, |(), _| _ = all_here.wait());
        let mut counts = [0; MOST_GROUPS];
        for _ in 0..500 {
            workers.run(&mut counts, workspace, |count, _| *count += 1);
        }
        assert_eq!(counts, [500; MOST_GROUPS]);
    }
}
