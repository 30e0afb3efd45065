//! What lies between the audio thread and all others. The audio thread waits for none of it.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;
use crossbeam::atomic::AtomicCell;
use rtrb::{Consumer, Producer};

use super::faults::Faults;
use super::room::RoomLoader;
use super::switches::ParameterNames;
use super::{Automation, Console, LaterAutomation, Parameters};
use crate::engine::{Event, Instrument, Room, Workers, resident};
use crate::sample::stream::ChunkPool;

/// Far more keys than a pointer can move between two blocks.
const KEY_MOVES: usize = 512;
const RETIREMENTS: usize = 8;

/// Counts the changes to anything that the editor shows or the engine follows.
#[derive(Debug, Clone, Default)]
pub(super) struct Changes(Arc<AtomicU64>);

impl Changes {
    /// Call it after the change, so that whoever sees the new count sees the change too.
    pub(super) fn note(&self) {
        self.0.fetch_add(1, AcqRel);
    }

    pub(super) fn count(&self) -> u64 {
        self.0.load(Acquire)
    }

    /// A callback for a parameter.
    pub(super) fn listener<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let changes = self.clone();
        Arc::new(move |_| changes.note())
    }
}

/// An organ on its way to the audio thread, or back to be freed. It travels in a box, which is
/// one word to exchange.
pub(super) struct OrganHandover {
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
pub(super) struct Ends {
    pub retired: Producer<Retired>,
    pub keys: Consumer<Event>,
}

pub(super) struct AudioLink {
    pub(super) changes: Changes,
    pub(super) parameters: Arc<Parameters>,
    pub(super) automation: Arc<Automation>,
    pub(super) later_automation: Arc<LaterAutomation>,
    /// Whether the outputs are those of the microphone perspectives.
    pub(super) is_by_perspective: AtomicBool,
    /// The newest organ, if the audio thread has not taken it yet.
    pub(super) arrival: AtomicCell<Option<Box<OrganHandover>>>,
    retired: Mutex<Consumer<Retired>>,
    /// The console's own keys, and the panic button.
    keys: Mutex<Producer<Event>>,
    /// Whether one of them found no room, so that a key might hang.
    pub(super) is_key_lost: AtomicBool,
    pub(super) crew: Arc<Workers>,
    pub(super) rooms: RoomLoader,
    /// Cents from equal temperament, for the temperament `scala`.
    pub(super) scale: [AtomicF32; 12],
    pub(super) loading: AtomicBool,
    /// Whether the project's own organ is still to come. Automation is meant for it, and waits.
    pub(super) awaited: AtomicBool,
    pub(super) audio_load: AtomicF32,
    /// How many blocks have been played.
    pub(super) blocks: AtomicU64,
    pub(super) faults: Faults,
}

impl AudioLink {
    pub(super) fn new() -> (Self, Ends) {
        let (changes, names) = (Changes::default(), ParameterNames::default());
        let (retired, keys) = (resident::queue(RETIREMENTS), resident::queue(KEY_MOVES));
        let link = Self {
            parameters: Arc::new(Parameters::new(&changes)),
            automation: Arc::new(Automation::new(names.clone(), &changes)),
            later_automation: Arc::new(LaterAutomation::new(&names, &changes)),
            is_by_perspective: AtomicBool::new(false),
            arrival: AtomicCell::new(None),
            retired: Mutex::new(retired.1),
            keys: Mutex::new(keys.0),
            is_key_lost: AtomicBool::new(false),
            crew: Arc::default(),
            rooms: RoomLoader::default(),
            scale: Default::default(),
            loading: AtomicBool::new(false),
            awaited: AtomicBool::new(false),
            audio_load: AtomicF32::new(0.0),
            blocks: AtomicU64::new(0),
            faults: Faults::default(),
            changes,
        };
        (link, Ends { retired: retired.0, keys: keys.1 })
    }

    /// Carries out the host's moves since the last call, or with no console drops them.
    pub(super) fn automate(&self, console: Option<&Console>) {
        // A step of the sequencer comes before single switches.
        self.later_automation.work(console);
        console.map_or_else(|| self.automation.forget(), |it| self.automation.work(it));
        self.later_automation.work_extras(console);
        let later = &self.parameters.later;
        if let (true, Some(console)) = (later.crescendo_moved.take(), console) {
            console.set_crescendo(later.crescendo.value() / 100.0);
        }
    }

    /// Whether the room that is asked for has yet to be built.
    pub(super) fn is_room_stale(&self) -> bool {
        self.rooms.is_stale(self.parameters.later.reverb.value())
    }

    /// Sends a move of the console's own keys. Like the two below, it is not for the audio thread.
    pub(super) fn send(&self, event: Event) {
        if self.keys.lock().unwrap_or_else(PoisonError::into_inner).push(event).is_err() {
            self.is_key_lost.store(true, Release);
        }
    }

    /// Frees what the audio thread is done with.
    pub(super) fn sweep(&self) {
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
    pub(super) fn hire(&self) {
        let asked = self.parameters.later.threads.value() as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.crew.hire(if asked > 1 { asked.min(cores()) } else { 1 });
    }
}
