//! What lies between the audio thread and all others. The audio thread waits for none of it.

use std::sync::atomic::Ordering::Release;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;
use crossbeam::atomic::AtomicCell;
use rtrb::{Consumer, Producer};

use super::faults::Faults;
use super::outputs::HostOutputs;
use super::room::RoomLoader;
use crate::control::changes::Changes;
use crate::control::console::Console;
use crate::control::midi::{MidiHub, MidiRouter};
use crate::control::parameters::AllParameters;
use crate::control::user_files::ConsoleFile;
use crate::engine::{Event, Instrument, Room, Routing, Workers, resident};
use crate::sample::stream::ChunkPool;

/// Far more keys than a pointer can move between two blocks.
const KEY_MOVES: usize = 512;
const RETIREMENTS: usize = 8;

/// An organ on its way to the audio thread, or back to be freed. It travels in a box, which is
/// one word to exchange.
pub(in crate::control) struct OrganHandover {
    pub instrument: Option<Box<Instrument>>,
    pub console: Option<Arc<Console>>,
}

const _: () = assert!(AtomicCell::<Option<Box<OrganHandover>>>::is_lock_free());

/// What the audio thread hands back.
#[expect(dead_code, reason = "it is only dropped")]
pub(super) enum Retired {
    Faded(Box<Instrument>),
    Replaced(Box<OrganHandover>),
    Room(Box<Room>),
}

/// The audio thread's ends of the queues.
pub(in crate::control) struct QueueEnds {
    pub(super) retired: Producer<Retired>,
    pub keys: Consumer<Event>,
}

pub(in crate::control) struct AudioLink {
    pub(in crate::control) changes: Changes,
    pub(in crate::control) parameters: Arc<AllParameters>,
    pub(in crate::control) outputs: HostOutputs,
    /// The newest organ, if the audio thread has not taken it yet.
    pub(in crate::control) arrival: AtomicCell<Option<Box<OrganHandover>>>,
    retired: Mutex<Consumer<Retired>>,
    /// The console's own keys, and the panic button.
    keys: Mutex<Producer<Event>>,
    /// Whether one of them found no room, so that a key might hang.
    pub(super) is_key_lost: AtomicBool,
    pub(in crate::control) workers: Arc<Workers>,
    pub(in crate::control) rooms: RoomLoader,
    /// Cents from equal temperament, for the temperament `scala`.
    pub(in crate::control) scale: [AtomicF32; 12],
    pub(in crate::control) loading: AtomicBool,
    /// Whether the project's own organ is still to come. Automation is meant for it, and waits.
    pub(in crate::control) awaited: AtomicBool,
    pub(in crate::control) audio_load: AtomicF32,
    /// How many blocks have been played.
    pub(in crate::control) blocks: AtomicU64,
    pub(in crate::control) faults: Faults,
    pub(in crate::control) midi: MidiHub,
    pub(in crate::control) console_file: ConsoleFile,
}

impl AudioLink {
    pub(in crate::control) fn new() -> (Self, QueueEnds, MidiRouter) {
        let changes = Changes::default();
        let (midi, reports) = MidiHub::new(&changes);
        let (retired, keys) = (resident::queue(RETIREMENTS), resident::queue(KEY_MOVES));
        let link = Self {
            parameters: Arc::new(AllParameters::new(&changes)),
            outputs: HostOutputs::default(),
            arrival: AtomicCell::new(None),
            retired: Mutex::new(retired.1),
            keys: Mutex::new(keys.0),
            is_key_lost: AtomicBool::new(false),
            workers: Arc::default(),
            rooms: RoomLoader::default(),
            scale: Default::default(),
            loading: AtomicBool::new(false),
            awaited: AtomicBool::new(false),
            audio_load: AtomicF32::new(0.0),
            blocks: AtomicU64::new(0),
            faults: Faults::default(),
            midi,
            console_file: ConsoleFile::of_user(),
            changes,
        };
        (link, QueueEnds { retired: retired.0, keys: keys.1 }, MidiRouter::new(reports))
    }

    /// What the outputs are to carry.
    pub(in crate::control) fn routing(&self) -> Routing {
        self.outputs.layout.load().routing(self.parameters.routing.parameter.value())
    }

    /// Whether the room that is asked for has yet to be built.
    pub(in crate::control) fn is_room_stale(&self) -> bool {
        self.rooms.is_stale(self.parameters.sound.room.reverb.value())
    }

    /// Sends a move of the console's own keys. Like the two below, it is not for the audio thread.
    pub(in crate::control) fn send(&self, event: Event) {
        if self.keys.lock().unwrap_or_else(PoisonError::into_inner).push(event).is_err() {
            self.is_key_lost.store(true, Release);
        }
    }

    /// Frees what the audio thread is done with.
    pub(in crate::control) fn sweep(&self) {
        let mut retired = self.retired.lock().unwrap_or_else(PoisonError::into_inner);
        while let Ok(item) = retired.pop() {
            let is_organ = !matches!(item, Retired::Room(_));
            drop(item);
            if is_organ {
                ChunkPool::shared().note_gone();
            }
        }
    }

    /// Brings the workers to the number that is asked for, or that there are cores for.
    pub(in crate::control) fn hire(&self) {
        let asked = self.parameters.sound.voices.threads.value() as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.workers.hire(if asked > 1 { asked.min(cores()) } else { 1 });
    }
}
