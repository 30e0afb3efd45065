//! The threads of one load. A host may unload the plugin at any time after it, so none of them
//! outlives it, and no panic leaves it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use crate::organ::files::error::Cause;
use crate::sample::headroom;

/// That of a thread, unless it is told otherwise.
const STACK_BYTES: u64 = 2 << 20;

/// Runs `work` where its parallel iterators use every core.
pub(super) fn run<T: Send>(work: impl FnOnce() -> Result<T, Cause> + Send) -> Result<T, Cause> {
    headroom::prepare_for_threads();
    let mut threads = Vec::new();
    let spawn = |worker: rayon::ThreadBuilder| {
        headroom::ensure(STACK_BYTES)?;
        let builder = thread::Builder::new().name("plenum-load".to_owned());
        threads.push(builder.spawn(|| worker.run())?);
        Ok(())
    };
    let result = match rayon::ThreadPoolBuilder::new().spawn_handler(spawn).build() {
        Ok(pool) => {
            contain(|| pool.install(work)).unwrap_or_else(|what| Err(Cause::Panicked(what)))
        }
        Err(error) => {
            Err(Cause::unusable(format!("no thread could be started to load it: {error}")))
        }
    };
    // Dropping the pool has told them to end, and their panics have been caught above.
    for thread in threads {
        drop(thread.join());
    }
    result
}

/// Turns a panic into its message.
pub(super) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown").to_owned()
    })
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::sync::Arc;

    use super::*;

    #[test]
    fn a_panic_on_a_worker_becomes_an_error() {
        let result = run(|| Ok(rayon::join(|| (), || panic!("no wind"))));
        assert!(matches!(result, Err(Cause::Panicked(message)) if message == "no wind"));
    }

    #[test]
    fn every_worker_has_ended_on_return() {
        thread_local!(static HELD: RefCell<Option<Arc<()>>> = const { RefCell::new(None) });
        let token = Arc::new(());
        let workers = run(|| Ok(rayon::broadcast(|_| HELD.set(Some(token.clone()))).len()));
        assert!(workers.unwrap() > 0);
        assert_eq!(Arc::strong_count(&token), 1);
    }
}
