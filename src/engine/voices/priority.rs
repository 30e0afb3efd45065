//! Keeps workers at the priority of the audio thread while that has deadlines, since it waits for what
//! they have begun. In a bounce they go back to their own.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};

pub(super) use self::system::Priority;

/// What workers know of the audio thread.
#[derive(Default)]
pub(super) struct AudioThread {
    /// The system's number for it, and the handle that this was looked up for.
    thread: AtomicI32,
    handle: AtomicUsize,
    is_live: AtomicBool,
    is_refused: AtomicBool,
}

impl AudioThread {
    pub(super) fn set_live(&self, is_live: bool) {
        self.is_live.store(is_live, Relaxed);
    }

    pub(super) fn is_live(&self) -> bool {
        self.is_live.load(Relaxed)
    }

    /// For the audio thread, which a host may change at any block. Only a change takes a system call.
    pub(super) fn note_thread(&self) {
        let handle = system::this_handle();
        if self.is_live() && self.handle.swap(handle, Relaxed) != handle {
            self.thread.store(system::this_thread(), Relaxed);
        }
    }

    /// For a worker: takes on the priority that is due, and says whether it may work.
    pub(super) fn follow(&self, is_live: bool, own: Priority) -> bool {
        if !is_live {
            own.take();
            return true;
        }
        let wanted = Priority::of(self.thread.load(Relaxed));
        if wanted.is_none() {
            // That thread has ended, and a new one may have been given its handle.
            self.handle.store(0, Relaxed);
        }
        let may_work = wanted.is_some_and(Priority::take);
        self.is_refused.store(!may_work, Relaxed);
        may_work
    }

    pub(super) fn is_refused(&self) -> bool {
        self.is_refused.load(Relaxed)
    }
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
mod system {
    /// The policy, the real-time priority and the nice value of a thread.
    #[derive(Debug, Clone, Copy, Default, PartialEq)]
    pub struct Priority {
        pub(super) policy: i32,
        priority: i32,
        nice: i32,
    }

    pub fn this_handle() -> usize {
        // SAFETY: it takes nothing and cannot fail.
        unsafe { libc::pthread_self() as usize }
    }

    pub fn this_thread() -> i32 {
        // SAFETY: it takes nothing and cannot fail.
        unsafe { libc::syscall(libc::SYS_gettid) as i32 }
    }

    impl Priority {
        /// Thread 0 is the calling one.
        pub fn of(thread: i32) -> Option<Self> {
            // SAFETY: these only read numbers, into a structure of plain integers.
            unsafe {
                let mut parameters: libc::sched_param = std::mem::zeroed();
                (libc::sched_getparam(thread, &mut parameters) == 0).then(|| Self {
                    policy: libc::sched_getscheduler(thread) & !libc::SCHED_RESET_ON_FORK,
                    priority: parameters.sched_priority,
                    nice: libc::getpriority(libc::PRIO_PROCESS, thread as _),
                })
            }
        }

        /// Gives it to the calling thread, and says whether the system allowed that.
        pub fn take(self) -> bool {
            if Self::of(0) == Some(self) {
                return true;
            }
            // SAFETY: these change only how the calling thread is scheduled.
            unsafe {
                let mut parameters: libc::sched_param = std::mem::zeroed();
                parameters.sched_priority = self.priority;
                libc::sched_setscheduler(0, self.policy, &parameters);
                libc::setpriority(libc::PRIO_PROCESS, 0, self.nice);
            }
            Self::of(0) == Some(self)
        }
    }
}

/// A host's thread belongs to an audio workgroup on macOS, and to a multimedia task on Windows.
/// Neither reaches a plugin through nice-plug, so workers help only offline.
#[cfg(not(target_os = "linux"))]
mod system {
    #[derive(Clone, Copy, Default)]
    pub struct Priority {}

    pub fn this_handle() -> usize {
        0
    }

    pub fn this_thread() -> i32 {
        0
    }

    impl Priority {
        pub fn of(_: i32) -> Option<Self> {
            None
        }

        pub fn take(self) -> bool {
            false
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::sync::Barrier;

    use super::super::{Workers, workspace::Workspace};
    use super::Priority;

    #[test]
    fn a_worker_has_the_priority_of_live_play_and_its_own_again_in_a_bounce() {
        let (workers, own) = (Workers::default(), Priority::of(0).unwrap());
        workers.hire(2);
        // This policy needs no privilege, as a real-time one would.
        let mut audio = own;
        audio.policy = libc::SCHED_BATCH;
        assert!(audio != own && audio.take());
        let this = std::thread::current().id();
        for (is_live, expected) in [(true, audio), (false, own), (true, audio)] {
            workers.set_live(is_live);
            let (both_here, mut seen) = (Barrier::new(2), [None; 2]);
            workers.run(&mut seen, &mut Workspace::default(), |seen, _| {
                both_here.wait();
                *seen = Priority::of(0).filter(|_| std::thread::current().id() != this);
            });
            assert_eq!(Vec::from_iter(seen.into_iter().flatten()), [expected], "live: {is_live}");
        }
        assert!(own.take());
    }
}
