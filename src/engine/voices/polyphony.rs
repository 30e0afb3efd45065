//! What gives way when there are too many voices.

use super::tails::{SumSeat, Tails};
use super::{Voice, VoiceId, VoicePool, VoiceRole};
use crate::engine::{POLYPHONY, resident};

const VOICES_A_PIPE: usize = 16;
const LEAST_ROOM: usize = 4096;
/// The fade of the quietest tail that is taken, and of a loud one or one that has only just begun.
const FADE_SECONDS: [f32; 2] = [0.015, 0.15];
/// The level from which a tail gets the longer: -28 dB.
const LOUD: f32 = 0.04;

#[derive(Clone, Copy)]
enum Candidate {
    Voice(u32),
    Summed(SumSeat),
}

pub(super) struct PolyphonyLimit {
    pub most: usize,
    /// The level of each tail that may be taken.
    candidates: Vec<(f32, Candidate)>,
    /// Where the search for a slot to take by force goes on.
    next_slot: usize,
    /// How many tails have given way.
    pub taken: u64,
}

impl PolyphonyLimit {
    /// With a pool in which every pipe can sound and cross into its release, beside all the tails.
    pub(super) fn new(pipes: usize) -> (Self, VoicePool) {
        let most = (VOICES_A_PIPE * pipes).clamp(LEAST_ROOM, POLYPHONY);
        let pool = VoicePool::new(most + 2 * pipes + 1024, pipes);
        (
            Self {
                most,
                candidates: resident::room(pool.capacity() + Tails::capacity(most)),
                next_slot: 0,
                taken: 0,
            },
            pool,
        )
    }

    pub(super) fn clear(&mut self) {
        (self.next_slot, self.taken) = (0, 0);
    }

    /// Between spans: fades out the quietest tails, until no more than `polyphony` voices stay.
    pub(super) fn enforce(
        &mut self,
        pool: &mut VoicePool,
        tails: &mut Tails,
        polyphony: usize,
        rate: f32,
        waits: bool,
    ) {
        let most = self.most.min(polyphony);
        if pool.len() + tails.len() <= most {
            return;
        }
        self.candidates.clear();
        let mut staying = tails.staying();
        for (id, voice) in
            pool.iter().filter(|(_, it)| !it.is_taken && !matches!(it.role, VoiceRole::Leaving))
        {
            staying += 1;
            self.candidates.extend(
                voice.is_tail().then_some((voice.known_level, Candidate::Voice(id.slot()))),
            );
        }
        let excess @ 1.. = staying.saturating_sub(most) else { return };
        self.candidates
            .extend(tails.levels().map(|(level, seat)| (level, Candidate::Summed(seat))));
        if excess < self.candidates.len() {
            self.candidates.select_nth_unstable_by(excess, |a, b| a.0.total_cmp(&b.0));
        }
        let frames =
            |share: f32| ((share.min(1.0) * FADE_SECONDS[1]).max(FADE_SECONDS[0]) * rate) as u32;
        for &(level, candidate) in self.candidates.iter().take(excess) {
            self.taken += 1;
            match candidate {
                Candidate::Summed(seat) => tails.take(seat, frames(level / LOUD), waits),
                Candidate::Voice(slot) => {
                    let Some(voice) = pool.in_slot(slot as usize) else { continue };
                    let share = if voice.envelope.is_entering() { 1.0 } else { level / LOUD };
                    voice.envelope.fade_out(0, frames(share));
                    voice.is_taken = true;
                }
            }
        }
    }

    /// The voice to end at once for a new one, when keys are struck faster than tails can fade: the
    /// quietest of the next few that no key holds.
    pub(super) fn victim(&mut self, pool: &VoicePool) -> Option<VoiceId> {
        let slots = (self.next_slot..pool.capacity()).chain(0..self.next_slot);
        let loose = slots.filter_map(|slot| {
            let id = pool.at(slot)?;
            self.next_slot = slot + 1;
            pool.get(id).filter(|voice| !voice.is_held()).map(Voice::level).zip(Some(id))
        });
        self.taken += 1;
        loose.take(32).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
    }
}
