//! Which room is wanted, and building it. Only [`RoomLoader::take`] and [`RoomLoader::is_stale`] are
//! for the audio thread.

use std::panic::catch_unwind;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam::atomic::AtomicCell;

use crate::control::project::RoomSource;
use crate::engine::{Reverb, Room};
use crate::sample::impulse::ImpulseFile;

#[derive(Clone, PartialEq)]
struct RoomRequest {
    source: RoomSource,
    /// A project's takes the other's place even if it cannot be read.
    is_saved: bool,
}

#[derive(Default)]
struct ResponseFile {
    /// What the project has, even if it is missing, and what it holds.
    source: Option<RoomSource>,
    impulse: Option<Arc<ImpulseFile>>,
    asked: Option<RoomRequest>,
}

#[derive(Default)]
pub(in crate::control) struct RoomLoader {
    file: Mutex<ResponseFile>,
    /// Counts the changes to the file.
    files: AtomicU32,
    /// The bits of the sample rate; 0 for 48 kHz.
    rate: AtomicU32,
    /// What the last room was built from.
    built: AtomicU64,
    building: Mutex<()>,
    arrival: AtomicCell<Option<Box<Room>>>,
}

impl RoomLoader {
    fn file(&self) -> MutexGuard<'_, ResponseFile> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note_change(&self) {
        self.files.fetch_add(1, AcqRel);
    }

    pub(in crate::control) fn source(&self) -> Option<RoomSource> {
        let file = self.file();
        file.asked.clone().filter(|it| it.is_saved).map(|it| it.source).or(file.source.clone())
    }

    /// The response that has been read.
    pub(in crate::control) fn impulse(&self) -> Option<Arc<ImpulseFile>> {
        self.file().impulse.clone()
    }

    /// The user's choice, which changes nothing if it is bad.
    pub(in crate::control) fn choose(&self, source: RoomSource) {
        self.file().asked = Some(RoomRequest { source, is_saved: false });
        self.note_change();
    }

    /// A project's, which is kept even if it is missing.
    pub(in crate::control) fn restore(&self, source: Option<RoomSource>) {
        let mut file = self.file();
        if file.source != source || file.impulse.is_none() || file.asked.is_some() {
            let asked = source.map(|source| RoomRequest { source, is_saved: true });
            *file = ResponseFile { asked, ..ResponseFile::default() };
            self.note_change();
        }
    }

    /// For a new engine, which has no room yet.
    pub(super) fn start_anew(&self, rate: f32) {
        let _turn = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        self.rate.store(rate.to_bits(), Release);
        self.arrival.take();
        self.built.store(0, Release);
    }

    fn recipe(&self, reverb: Reverb) -> u64 {
        u64::from(self.files.load(Acquire)) << 8 | reverb as u64
    }

    pub(super) fn is_stale(&self, reverb: Reverb) -> bool {
        self.built.load(Acquire) != self.recipe(reverb)
    }

    /// Builds the room if it is stale. Returns what the user must be told.
    pub(in crate::control) fn build(&self, reverb: Reverb) -> Option<String> {
        let _turn = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        let (recipe, before) =
            (Some(self.recipe(reverb)).filter(|_| self.is_stale(reverb))?, self.impulse());
        let mut error = self.read();
        let (built, impulse) = (self.built.load(Acquire), self.impulse());
        let is_same_file = impulse.as_ref().map(Arc::as_ptr) == before.as_ref().map(Arc::as_ptr);
        let rate = Some(f32::from_bits(self.rate.load(Acquire)))
            .filter(|&it| it > 0.0)
            .unwrap_or(48_000.0);
        if built as u8 != recipe as u8
            || reverb == Reverb::Impulse && !(is_same_file && impulse.is_some())
        {
            self.arrival.store(Some(match reverb {
                Reverb::Impulse => Room::new(impulse.as_ref().map(|it| &it.impulse), rate),
                _ => Room::built_in(reverb, rate),
            }));
        }
        if reverb == Reverb::Impulse && self.source().is_none() {
            error.get_or_insert(
                "There is no room yet: choose an impulse response on the Room page.".to_owned(),
            );
        }
        self.built.store(recipe, Release);
        error
    }

    fn read(&self) -> Option<String> {
        let asked = self.file().asked.clone()?;
        let RoomSource { path, options } = &asked.source;
        let read = catch_unwind(|| ImpulseFile::read(path, options))
            .unwrap_or_else(|_| Err(format!("{} met a fault in Plenum", path.display())));
        let mut file = self.file();
        file.asked.take_if(|now| *now == asked)?;
        match read {
            Ok(read) => {
                file.source = Some(RoomSource { options: read.options.clone(), ..asked.source });
                file.impulse = Some(Arc::new(read));
            }
            Err(error) if asked.is_saved => {
                file.source = Some(asked.source);
                return Some(format!("The project's room, {error}. Its setting is kept."));
            }
            Err(error) => return Some(format!("{error}. The room stays as it was.")),
        }
        None
    }

    pub(in crate::control) fn take(&self) -> Option<Box<Room>> {
        self.arrival.take()
    }
}
