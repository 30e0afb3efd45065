//! Asks the disk ahead for the voices whose recordings are streamed.

use super::Voice;
use crate::engine::resident::{self, Exclusive};
use crate::organ::Organ;
use crate::sample::stream::ChunkRequester;
use crate::sample::{Cursor, Reader, Recording};

/// Requests that can wait for a reader. One that finds no room is made again.
const REQUESTS: usize = 1 << 15;

pub(super) struct Prefetcher {
    requester: Option<Exclusive<ChunkRequester>>,
    rate: f32,
    /// How often a voice has had to fade out because its chunk was not there.
    pub late: u64,
}

impl Prefetcher {
    pub(super) fn new(organ: &Organ) -> Self {
        let pool = organ.recordings().find_map(|it| it.pcm.streamed()).map(|it| it.pool());
        let requester = pool.map(|pool| {
            let (producer, consumer) = resident::queue(REQUESTS);
            Exclusive::new(ChunkRequester::new(pool, producer, consumer))
        });
        Self { requester, rate: 48_000.0, late: 0 }
    }

    pub(super) fn reset(&mut self, rate: f32) {
        (self.rate, self.late) = (rate, 0);
    }

    pub(super) fn take_over(&mut self, other: &mut Self) {
        if self.requester.is_none() {
            self.requester = other.requester.take();
        }
    }

    pub(super) fn ask(&mut self, voice: &mut Voice) {
        self.ask_at(self.rate, &voice.recording, &voice.reader, &mut voice.cursor);
    }

    /// For a reader that takes so many steps a second.
    pub(super) fn ask_at(
        &mut self,
        rate: f32,
        recording: &Recording,
        reader: &Reader,
        cursor: &mut Option<Cursor>,
    ) {
        if let (Some(requester), Some(cursor), Some(streamed)) =
            (&mut self.requester, cursor, recording.pcm.streamed())
        {
            self.late += u64::from(cursor.ask(reader, streamed, rate, requester.get()));
        }
    }

    pub(super) fn send(&mut self) {
        if let Some(requester) = &mut self.requester {
            requester.get().send();
        }
    }
}
