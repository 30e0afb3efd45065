//! The recordings that cannot be read now. Idle readers look whether they are back, and a session's
//! loader keeps the user's message in step with that.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::chunks::Chunks;
use crate::sample::pcm::stream::{ChunkPool, lock};

const LOOK_EVERY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Outages(Mutex<OutageLog>);

#[derive(Default)]
struct OutageLog {
    /// The oldest first.
    standing: Vec<Outage>,
    /// The messages of all there have been, to tell them from the pool's other troubles.
    messages: HashSet<String>,
    /// Counts the failures.
    count: u64,
    is_looking: bool,
    looked: Option<Instant>,
}

#[derive(Clone)]
struct Outage {
    chunks: Weak<Chunks>,
    message: String,
    /// That of its latest failure.
    number: u64,
}

impl Outages {
    pub(super) fn note(&self, chunks: &Arc<Chunks>, message: &str) {
        let OutageLog { standing, messages, count, .. } = &mut *lock(&self.0);
        *count += 1;
        messages.insert(message.to_owned());
        let new =
            Outage { chunks: Arc::downgrade(chunks), message: message.to_owned(), number: *count };
        match standing.iter_mut().find(|old| old.chunks.ptr_eq(&new.chunks)) {
            Some(old) => *old = new,
            None => standing.push(new),
        }
    }

    /// Says whether it is time to look. If so, this thread must [`look`](Self::look).
    pub(super) fn claim_look(&self) -> bool {
        let mut state = lock(&self.0);
        let is_due = !state.standing.is_empty()
            && !state.is_looking
            && state.looked.is_none_or(|when| when.elapsed() >= LOOK_EVERY);
        state.is_looking |= is_due;
        is_due
    }

    pub(super) fn look(&self, is_closed: &AtomicBool) {
        let standing = lock(&self.0).standing.clone();
        for outage in standing.into_iter().take_while(|_| !is_closed.load(Relaxed)) {
            let chunks = outage.chunks.upgrade();
            let check = || chunks.as_ref().map_or(Ok(()), |it| it.origin.check_again());
            match (catch_unwind(AssertUnwindSafe(check)), &chunks) {
                (Ok(Ok(())), _) => lock(&self.0).standing.retain(|it| it.number != outage.number),
                (Ok(Err(message)), Some(chunks)) => self.note(chunks, &message),
                _ => {}
            }
        }
        let mut state = lock(&self.0);
        (state.is_looking, state.looked) = (false, Some(Instant::now()));
    }

    fn standing(&self) -> Vec<String> {
        let state = lock(&self.0);
        let alive = state.standing.iter().filter(|outage| outage.chunks.strong_count() > 0);
        alive.map(|outage| outage.message.clone()).collect()
    }
}

/// What one session has been told of the troubles of a pool.
pub(crate) struct TroubleWatch {
    pool: Arc<ChunkPool>,
    seen: u64,
    standing: HashSet<String>,
    /// The outage whose message was last put up.
    shown: Option<String>,
}

/// A change to the message that the user sees.
pub(crate) enum TroubleNews {
    Began(String),
    /// Another outage may take its place.
    Ended {
        message: String,
        next: Option<String>,
    },
}

impl TroubleWatch {
    /// What has gone wrong before now is no news.
    pub(crate) fn new(pool: &Arc<ChunkPool>) -> Self {
        let standing = pool.requests.outages.standing().into_iter().collect();
        Self {
            pool: Arc::clone(pool),
            seen: pool.troubles_since(u64::MAX).1,
            standing,
            shown: None,
        }
    }

    pub(crate) fn news(&mut self) -> Option<TroubleNews> {
        let (troubles, count) = self.pool.troubles_since(self.seen);
        self.seen = count;
        let outages = &self.pool.requests.outages;
        let standing = outages.standing();
        let before = std::mem::replace(&mut self.standing, standing.iter().cloned().collect());
        if let Some(message) = standing.iter().find(|it| !before.contains(*it)) {
            self.shown = Some(message.clone());
            return Some(TroubleNews::Began(message.clone()));
        }
        if let Some(other) = troubles.into_iter().find(|it| !lock(&outages.0).messages.contains(it))
        {
            return Some(TroubleNews::Began(other));
        }
        let message = self.shown.take_if(|shown| !self.standing.contains(shown))?;
        self.shown = standing.into_iter().next();
        Some(TroubleNews::Ended { message, next: self.shown.clone() })
    }
}

impl TroubleNews {
    /// The end of an outage takes away no message but its own.
    pub(crate) fn apply(self, error: &mut Option<String>) {
        match self {
            Self::Began(message) => *error = Some(message),
            Self::Ended { message, next } if error.as_ref() == Some(&message) => *error = next,
            Self::Ended { .. } => {}
        }
    }
}
