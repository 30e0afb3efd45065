//! GrandOrgue's voicing of each pipe, as a [`Trim`].

use std::collections::HashMap;

use crate::control::console::Console;
use crate::control::console::voicing::Voiced;
use crate::engine::Trim;
use crate::organ::{CmbVoicing, Omissions, Pipe, PipeId, Sound};

/// A trim's shelf turns at 2 kHz. These stand for what lies below it and above it.
const BELOW_SHELF_HZ: f32 = 1000.0;
const ABOVE_SHELF_HZ: f32 = 4000.0;
const MOST_BRIGHTNESS_DB: f32 = 24.0;
/// A shortened release is silent this much later than its share says, since it is held before it fades.
const FADE_STRETCH: f32 = 4.0 / 3.0;

impl Console {
    /// It replaces that of all ranks and pipes.
    pub(super) fn take_voicing(
        &self,
        all: &HashMap<PipeId, CmbVoicing>,
        is_retuned: bool,
        left_out: &mut Omissions,
    ) {
        for (index, rank) in self.ranks().iter().enumerate() {
            let trim = |id| all.get(id).map(|it| self.trim_for(*id, it, is_retuned, left_out));
            let trims = Vec::from_iter(rank.pipes.iter().map(trim).map(Option::unwrap_or_default));
            let whole = trims.first().filter(|first| trims.iter().all(|it| it == *first));
            self.set_trim(Voiced::Rank(index), whole.copied().unwrap_or_default());
            for (&pipe, &trim) in rank.pipes.iter().zip(&trims) {
                self.set_trim(
                    Voiced::Pipe(pipe),
                    if whole.is_some() { Trim::default() } else { trim },
                );
            }
        }
    }

    fn trim_for(
        &self,
        id: PipeId,
        voicing: &CmbVoicing,
        is_retuned: bool,
        left_out: &mut Omissions,
    ) -> Trim {
        let pipe = &self.definition().pipes[id];
        let (cents, unused, kind) = match is_retuned {
            true => (voicing.retuned_cents, voicing.cents, "tuning for the original temperament"),
            false => (voicing.cents, voicing.retuned_cents, "tuning for other temperaments"),
        };
        if unused != 0.0 && unused != cents {
            left_out.name(kind, &pipe.rank);
        }
        let release = match (voicing.tail_ms, self.organ().sounds.get(id)) {
            (None, _) => 0.0,
            (Some(tail_ms), Some(Some(sound))) => release_percent(sound, tail_ms),
            (Some(_), _) => {
                left_out.name("release tails of ranks that are not loaded", &pipe.rank);
                0.0
            }
        };
        let [level_db, brightness_db] = shelf_for(pipe, voicing.tone_balance);
        Trim([voicing.gain_db + level_db, cents, brightness_db, 0.0, release])
    }
}

/// The change of length with which a pipe's longest release is silent after some time.
fn release_percent(sound: &Sound, tail_ms: f32) -> f32 {
    let lengths = sound.releases().iter().map(|choice| {
        let (release, decay) = (&choice.release, &choice.release.recording.decay);
        let end = decay.first_below(1e-3 * decay.level_from(release.start)).min(release.end);
        1000.0 * end.saturating_sub(release.start) as f32 / release.recording.rate as f32
    });
    let share = tail_ms / FADE_STRETCH / lengths.fold(0.0, f32::max);
    (100.0 * (share - 1.0)).min(0.0)
}

/// The level and the brightness that match a tone balance, taken as a filter of one pole, at the pipe's own
/// pitch and in the treble.
fn shelf_for(pipe: &Pipe, balance: f32) -> [f32; 2] {
    if balance == 0.0 {
        return [0.0; 2];
    }
    let sweep = 800f32.powf(balance / 99.0);
    let gain_db = |hertz: f32| {
        let ratio = if balance < 0.0 { hertz / (16_000.0 * sweep) } else { 20.0 * sweep / hertz };
        -10.0 * (1.0 + ratio * ratio).log10()
    };
    let pitch_hz = 440.0 * ((pipe.key - 69) as f32 / 12.0).exp2() * pipe.harmonic / 8.0;
    let level_db = gain_db(pitch_hz.min(BELOW_SHELF_HZ));
    [level_db, (gain_db(ABOVE_SHELF_HZ) - level_db).clamp(-MOST_BRIGHTNESS_DB, MOST_BRIGHTNESS_DB)]
}
