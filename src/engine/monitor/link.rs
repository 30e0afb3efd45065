//! What the two ends of the display share between the audio thread and the editor.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use rtrb::{Consumer, Producer};

use super::audio::AudioSender;
use super::{AudioBlock, Frame, KeyUp, Pressures, Status};
use crate::engine::key_up::MOST_REPORTS;
use crate::engine::resident;
use crate::organ::PipeId;

/// The stock of frames: at 48 kHz, 64 ms of the smallest size and a second of the default.
pub(super) const FRAMES: usize = 48;
/// A third of a second at 192 kHz.
pub(super) const AUDIO_BLOCKS: usize = 256;
const STATUSES: usize = 64;
const NO_PIPE: u32 = u32::MAX;

pub(super) struct MonitorLink {
    /// The spectral key-ups so far, and those of them that were missed.
    pub(super) corrections: [AtomicU64; 2],
    /// The tails that were taken, and the voices that were late.
    pub(super) losses: [AtomicU64; 2],
    followed: AtomicU32,
    pub(super) watching: AtomicBool,
    pub(super) wants_audio: AtomicBool,
}

/// Either queue of frames has room for the whole stock, so a push never fails and never frees a frame.
pub(super) struct Sending {
    pub(super) filled: Producer<Frame>,
    pub(super) spare: Consumer<Frame>,
    pub(super) statuses: Producer<Status>,
    pub(super) pressures: Producer<Pressures>,
    pub(super) key_ups: Producer<KeyUp>,
    pub(super) audio: AudioSender,
}

pub(super) struct Receiving {
    pub(super) filled: Consumer<Frame>,
    pub(super) spare: Producer<Frame>,
    pub(super) statuses: Consumer<Status>,
    pub(super) pressures: Consumer<Pressures>,
    pub(super) key_ups: Consumer<KeyUp>,
    pub(super) audio: Consumer<AudioBlock>,
}

pub(super) fn open() -> (Arc<MonitorLink>, Sending, Receiving) {
    let (filled, mut spare) = (resident::queue(FRAMES), resident::queue(FRAMES));
    let (statuses, key_ups) = (resident::queue(STATUSES), resident::queue(MOST_REPORTS));
    let (audio, pressures) = (resident::queue(AUDIO_BLOCKS), resident::queue(STATUSES));
    for _ in 0..FRAMES {
        drop(spare.0.push(Frame::new()));
    }
    let link = MonitorLink {
        corrections: Default::default(),
        losses: Default::default(),
        followed: AtomicU32::new(NO_PIPE),
        watching: AtomicBool::new(false),
        wants_audio: AtomicBool::new(false),
    };
    (
        Arc::new(link),
        Sending {
            filled: filled.0,
            spare: spare.1,
            statuses: statuses.0,
            pressures: pressures.0,
            key_ups: key_ups.0,
            audio: AudioSender::new(audio.0),
        },
        Receiving {
            filled: filled.1,
            spare: spare.0,
            statuses: statuses.1,
            pressures: pressures.1,
            key_ups: key_ups.1,
            audio: audio.1,
        },
    )
}

impl MonitorLink {
    pub(super) fn followed(&self) -> Option<PipeId> {
        Some(self.followed.load(Relaxed)).filter(|&pipe| pipe != NO_PIPE).map(PipeId)
    }

    pub(super) fn follow(&self, pipe: Option<PipeId>) {
        self.followed.store(pipe.map_or(NO_PIPE, |pipe| pipe.0), Relaxed);
    }
}
