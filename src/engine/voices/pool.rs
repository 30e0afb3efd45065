//! Slots for voices. A voice keeps its slot for life, so whoever knows it finds it at once, and
//! those of one pipe are linked.

use super::Voice;
use super::bits::ones;
use super::group::{BATCH, Marks};
use crate::engine::resident;
use crate::organ::{Id, PipeId};

const NONE: u32 = u32::MAX;

/// Names one voice, and no later one in its slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) struct VoiceId {
    slot: u32,
    serial: u64,
}

impl VoiceId {
    pub(super) fn slot(self) -> u32 {
        self.slot
    }
}

/// The slots of the voices of the same pipe that started just after one and just before it.
#[derive(Clone, Copy)]
struct Links {
    newer: u32,
    older: u32,
}

pub(in crate::engine) struct VoicePool {
    slots: Vec<Option<Voice>>,
    links: Vec<Links>,
    /// The slot of each pipe's newest voice.
    newest: Vec<u32>,
    /// For each batch.
    marks: Vec<Marks>,
    /// No batch before this one has a free slot.
    first_free: usize,
    count: usize,
    last_serial: u64,
}

impl VoicePool {
    pub(super) fn new(capacity: usize, pipes: usize) -> Self {
        let batches = capacity.div_ceil(BATCH);
        let mut slots = resident::room(BATCH * batches);
        slots.resize_with(BATCH * batches, || None);
        Self {
            links: vec![Links { newer: NONE, older: NONE }; slots.len()],
            slots,
            newest: vec![NONE; pipes],
            marks: resident::filled(Marks::default(), batches),
            first_free: 0,
            count: 0,
            last_serial: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn capacity(&self) -> usize {
        self.slots.len()
    }

    /// Puts a voice in the first free slot, so that those that sound lie close together.
    pub(super) fn insert(&mut self, voice: Voice) -> Option<VoiceId> {
        self.first_free +=
            self.marks[self.first_free..].iter().position(|it| it.taken != u128::MAX)?;
        let batch = &mut self.marks[self.first_free].taken;
        let slot = BATCH * self.first_free + batch.trailing_ones() as usize;
        *batch |= 1 << (slot % BATCH);
        let older = std::mem::replace(&mut self.newest[voice.pipe.index()], slot as u32);
        self.links[slot] = Links { newer: NONE, older };
        if let Some(links) = self.links.get_mut(older as usize) {
            links.newer = slot as u32;
        }
        (self.count, self.last_serial) = (self.count + 1, self.last_serial + 1);
        self.slots[slot] = Some(Voice { serial: self.last_serial, ..voice });
        Some(VoiceId { slot: slot as u32, serial: self.last_serial })
    }

    pub(super) fn remove(&mut self, id: VoiceId) {
        if self.get(id).is_some() {
            self.take(id.slot as usize);
        }
    }

    /// Frees a slot.
    pub(super) fn take(&mut self, slot: usize) -> Option<Voice> {
        let voice = self.slots[slot].take()?;
        let Links { newer, older } = self.links[slot];
        match self.links.get_mut(newer as usize) {
            Some(links) => links.older = older,
            None => self.newest[voice.pipe.index()] = older,
        }
        if let Some(links) = self.links.get_mut(older as usize) {
            links.newer = newer;
        }
        self.marks[slot / BATCH].taken &= !(1 << (slot % BATCH));
        (self.count, self.first_free) = (self.count - 1, self.first_free.min(slot / BATCH));
        Some(voice)
    }

    pub fn get(&self, id: VoiceId) -> Option<&Voice> {
        self.slots[id.slot as usize].as_ref().filter(|voice| voice.serial == id.serial)
    }

    pub fn get_mut(&mut self, id: VoiceId) -> Option<&mut Voice> {
        self.slots[id.slot as usize].as_mut().filter(|voice| voice.serial == id.serial)
    }

    /// The voice in a slot, if there are such a slot and such a voice.
    pub(super) fn at(&self, slot: usize) -> Option<VoiceId> {
        let serial = self.slots.get(slot)?.as_ref()?.serial;
        Some(VoiceId { slot: slot as u32, serial })
    }

    pub(super) fn newest(&self, pipe: PipeId) -> Option<VoiceId> {
        self.at(*self.newest.get(pipe.index())? as usize)
    }

    /// The voice of the same pipe that started before this one.
    pub(super) fn older(&self, id: VoiceId) -> Option<VoiceId> {
        self.at(self.links[id.slot as usize].older as usize)
    }

    /// The slots up to the batch of the last voice.
    pub(super) fn used(&self) -> usize {
        BATCH * self.marks.iter().rposition(|batch| batch.taken != 0).map_or(0, |batch| batch + 1)
    }

    /// Those slots, and where to mark the voices that [`Self::sweep`] is to see to.
    pub(super) fn batches(&mut self) -> (&mut [Option<Voice>], &mut [Marks]) {
        let used = self.used();
        (&mut self.slots[..used], &mut self.marks)
    }

    /// Takes the marks of a batch, and ends the voices that are over.
    pub(super) fn sweep(&mut self, batch: usize) -> Marks {
        let marks = self.marks[batch];
        self.marks[batch] = Marks { taken: marks.taken, ..Marks::default() };
        for slot in ones(marks.ended) {
            self.take(BATCH * batch + slot);
        }
        marks
    }

    pub(super) fn in_slot(&mut self, slot: usize) -> Option<&mut Voice> {
        self.slots[slot].as_mut()
    }

    pub(super) fn clear(&mut self) {
        for batch in 0..self.marks.len() {
            self.marks[batch].ended = self.marks[batch].taken;
            self.sweep(batch);
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (VoiceId, &Voice)> {
        self.slots[..self.used()].iter().zip(0..).filter_map(|(voice, slot)| {
            voice.as_ref().map(|voice| (VoiceId { slot, serial: voice.serial }, voice))
        })
    }
}
