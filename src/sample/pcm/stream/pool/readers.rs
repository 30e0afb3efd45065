//! Requests for chunks, and the threads that serve them, the earliest deadline first.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer};

use super::chunks::Chunks;
use super::outages::Outages;
use crate::sample::pcm::stream::{BLOCK_BYTES, ChunkPool, Shape, Streamed, lock};

/// A disk serves many reads at once faster than in turn, and a full chord asks for a thousand.
const THREADS: usize = 16;
/// The most chunks that are read in one go.
const RUN: usize = 8;
/// The deadline of a thread that loads an organ, which comes after that of any voice.
pub(in crate::sample) const LOADING_SECONDS: f32 = 2.0;
/// The audio thread takes no lock, so a reader may miss its call. It looks again after this long.
const NAP: Duration = Duration::from_millis(50);
/// Room for the threads that wait at one time.
const WAITERS: usize = 256;

/// A chunk, and the seconds until it is needed.
pub(crate) struct ChunkRequest(Arc<Chunks>, usize, f32);

#[derive(Default)]
struct Waiting {
    /// From the audio threads.
    queues: Vec<Consumer<ChunkRequest>>,
    /// From threads that wait, and that must not allocate.
    direct: Vec<ChunkRequest>,
    /// By deadline, then in the order that they came.
    due: BTreeMap<(Instant, u64), (Weak<Chunks>, usize)>,
    count: u64,
}

#[derive(Default)]
pub(in crate::sample) struct Requests {
    waiting: Mutex<Waiting>,
    asked: Condvar,
    served: Condvar,
    pub(super) outages: Outages,
}

impl Waiting {
    fn add(&mut self, ChunkRequest(chunks, index, seconds): ChunkRequest, now: Instant) {
        self.count += 1;
        let due = now + Duration::try_from_secs_f32(seconds).unwrap_or_default();
        self.due.insert((due, self.count), (Arc::downgrade(&chunks), index));
    }

    fn next(&mut self) -> Option<(Weak<Chunks>, usize)> {
        let now = Instant::now();
        while let Some(request) =
            self.direct.pop().or_else(|| self.queues.iter_mut().find_map(|it| it.pop().ok()))
        {
            self.add(request, now);
        }
        self.queues.retain(|queue| !(queue.is_abandoned() && queue.is_empty()));
        self.due.pop_first().map(|(_, request)| request)
    }
}

impl Requests {
    /// Not for the audio thread.
    pub(in crate::sample) fn send(
        &self,
        chunks: &Arc<Chunks>,
        indices: Range<usize>,
        seconds: f32,
    ) {
        let (mut waiting, now) = (lock(&self.waiting), Instant::now());
        for index in indices.filter(|&index| !chunks.want(index)) {
            chunks.begin_request(index);
            waiting.add(ChunkRequest(Arc::clone(chunks), index, seconds), now);
            self.asked.notify_one();
        }
    }

    /// Asks for a chunk until it `is_settled`.
    pub(super) fn wait(
        &self,
        chunks: &Arc<Chunks>,
        index: usize,
        seconds: f32,
        is_settled: impl Fn() -> bool,
    ) {
        let (mut waiting, mut is_first) = (lock(&self.waiting), true);
        while !is_settled() {
            // One that was asked for already may have a later deadline.
            if chunks.begin_request(index) | std::mem::take(&mut is_first) {
                waiting.direct.push(ChunkRequest(Arc::clone(chunks), index, seconds));
                self.asked.notify_one();
            }
            waiting =
                self.served.wait_timeout(waiting, NAP).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn serve(&self, is_closed: &AtomicBool) {
        let mut waiting = lock(&self.waiting);
        while !is_closed.load(Relaxed) {
            let Some((chunks, index)) = waiting.next() else {
                if self.outages.claim_look() {
                    drop(waiting);
                    self.outages.look(is_closed);
                    waiting = lock(&self.waiting);
                    continue;
                }
                waiting =
                    self.asked.wait_timeout(waiting, NAP).unwrap_or_else(PoisonError::into_inner).0;
                continue;
            };
            if !waiting.due.is_empty() {
                self.asked.notify_one();
            }
            drop(waiting);
            if let Some(chunks) = chunks.upgrade().filter(|it| it.is_asked(index)) {
                read(&chunks, index);
            }
            waiting = lock(&self.waiting);
            self.served.notify_all();
        }
    }
}

/// Reads a chunk, and those after it that are asked for too.
fn read(chunks: &Arc<Chunks>, first: usize) {
    let pool = &chunks.pool;
    let run = (first..first + RUN).take_while(|&index| chunks.is_asked(index));
    let with_room = |index| chunks.claim(index)?.with_block();
    let (claims, mut blocks): (Vec<_>, Vec<_>) = run.map_while(with_room).unzip();
    if blocks.is_empty() {
        return;
    }
    let outcome = catch_unwind(AssertUnwindSafe(|| chunks.origin.read(first, &mut blocks)));
    if let Ok(Err(trouble)) = &outcome {
        pool.requests.outages.note(chunks, trouble);
    }
    let whole = match outcome
        .unwrap_or_else(|_| Err("A fault in Plenum stopped the reading of a sample".to_owned()))
    {
        Ok(whole) => whole
            .map(|whole| (Shape::of(&whole) == chunks.shape).then_some(whole).ok_or(()))
            .transpose(),
        Err(trouble) => {
            pool.note_trouble(trouble);
            Err(())
        }
    };
    for ((claim, mut block), index) in claims.into_iter().zip(blocks).zip(first..) {
        let Ok(whole) = &whole else {
            claim.fail();
            pool.free(block);
            continue;
        };
        if let Some(whole) = whole {
            chunks.shape.pack(whole, index, &mut block);
        }
        pool.bytes_read.fetch_add(BLOCK_BYTES as u64, Relaxed);
        claim.fulfil(block);
    }
    if let Ok(Some(whole)) = &whole {
        chunks.offer(whole, first);
    }
}

pub(in crate::sample) struct Readers {
    pool: Arc<ChunkPool>,
    is_closed: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Readers {
    /// Those of a pool, which start now if nobody holds them.
    pub(in crate::sample) fn of(pool: &Arc<ChunkPool>) -> std::io::Result<Arc<Self>> {
        let mut known = lock(&pool.readers);
        if let Some(readers) = known.upgrade() {
            return Ok(readers);
        }
        lock(&pool.requests.waiting).direct.reserve(WAITERS);
        let mut readers =
            Self { pool: Arc::clone(pool), is_closed: Arc::default(), threads: Vec::new() };
        for _ in 0..THREADS {
            let (pool, is_closed) = (Arc::clone(pool), Arc::clone(&readers.is_closed));
            let builder = thread::Builder::new().name("plenum-reader".to_owned());
            readers.threads.push(builder.spawn(move || pool.requests.serve(&is_closed))?);
        }
        let readers = Arc::new(readers);
        *known = Arc::downgrade(&readers);
        Ok(readers)
    }
}

impl Drop for Readers {
    fn drop(&mut self) {
        let waiting = lock(&self.pool.requests.waiting);
        self.is_closed.store(true, Relaxed);
        self.pool.requests.asked.notify_all();
        drop(waiting);
        for thread in self.threads.drain(..) {
            drop(thread.join());
        }
    }
}

/// An audio thread's way to the readers. Apart from making and dropping it, it is wait-free.
pub(crate) struct ChunkRequester {
    pool: Arc<ChunkPool>,
    queue: Producer<ChunkRequest>,
    has_asked: bool,
}

impl ChunkRequester {
    pub(crate) fn new(
        pool: &Arc<ChunkPool>,
        queue: Producer<ChunkRequest>,
        other_end: Consumer<ChunkRequest>,
    ) -> Self {
        lock(&pool.requests.waiting).queues.push(other_end);
        Self { pool: Arc::clone(pool), queue, has_asked: false }
    }

    pub(in crate::sample) fn ask(&mut self, streamed: &Streamed, index: usize, seconds: f32) {
        let chunks = &streamed.chunks;
        if chunks.begin_request(index) {
            self.has_asked = true;
            if self.queue.push(ChunkRequest(Arc::clone(chunks), index, seconds)).is_err() {
                chunks.drop_request(index);
            }
        }
    }

    /// Ends a round of asking.
    pub(crate) fn send(&mut self) {
        self.pool.advance();
        if std::mem::take(&mut self.has_asked) {
            self.pool.requests.asked.notify_one();
        }
    }
}
