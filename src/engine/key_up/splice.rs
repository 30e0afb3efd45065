//! The plan of one key-up: where the release is entered, how loud, and over how long.

use crate::dsp::ear::bandwidth_hz;
use crate::engine::{ReleaseMode, Settings};
use crate::organ::Sound;
use crate::sample::{Alignment, Attack, Fit, Place};

/// The spectral crossfade of a high pipe may enter its release this far in.
const ENTRY_SECONDS: f64 = 0.004;
/// No fade is shorter.
const SHORTEST_FADE_SECONDS: f64 = 0.002;
/// The fade into a release that is a noise of its own.
const UNALIGNED_FADE_SECONDS: f64 = 0.005;
/// A pipe that is speaking does not yet sound like its release, and a quick change clicks. Its own fade
/// takes this many times the inverse of the ear's bandwidth, up to this long.
const SPEECH_EAR_TIMES: f32 = 2.0;
const SPEECH_FADE_SECONDS: f32 = 0.03;
/// Its growth is undone down to this gain.
const HARDEST_BRAKE: f32 = 0.1;

/// How one voice passes into its release.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Splice {
    /// Which of the sound's attacks is playing.
    pub attack: usize,
    /// Where the sustain is at key-up.
    pub from: Place,
    /// Which of the sound's releases follows.
    pub release: usize,
    /// How the release is entered.
    pub fit: Fit,
    /// The length of the fade, in frames of the attack.
    pub fade: f64,
    /// The kind of fade.
    pub mode: ReleaseMode,
}

impl Splice {
    /// The share of the fade through which the sustain glides to its [`brake`](Self::brake).
    pub(in crate::engine) const BRAKING_SHARE: f32 = 0.4;

    /// Plans the key-up of a note that has been held for `held_seconds`, and that is played
    /// `pitch_ratio` times as fast as it was recorded.
    pub fn plan(
        sound: &Sound,
        (attack_index, release): (usize, usize),
        from: Place,
        held_seconds: f64,
        pitch_ratio: f64,
        settings: &Settings,
    ) -> Self {
        let (attack, choice) = (&sound.attacks()[attack_index].attack, &sound.releases()[release]);
        let alignment = sound.alignment(attack_index, release);
        let fit = Self::fit(sound, attack_index, release, from, settings.release);
        let left_seconds = (f64::from(choice.release.frames()) - fit.offset)
            / f64::from(choice.release.recording.rate);
        let seconds = fade_seconds(
            attack,
            Some(alignment),
            choice.crossfade_ms,
            held_seconds,
            pitch_ratio,
            settings,
        );
        let recorded_seconds = (seconds * pitch_ratio).min(left_seconds);
        Self {
            attack: attack_index,
            from,
            release,
            fit,
            fade: recorded_seconds.max(SHORTEST_FADE_SECONDS) * f64::from(attack.recording.rate),
            mode: settings.release,
        }
    }

    /// The same key-up as another mode would play it.
    pub fn in_mode(&self, sound: &Sound, mode: ReleaseMode) -> Self {
        let fit = Self::fit(sound, self.attack, self.release, self.from, mode);
        Self { fit, mode, ..*self }
    }

    /// A pipe that is speaking goes on growing as it fades, so a staccato note would be loudest after its
    /// key is up. Early in the fade its sustain glides to this gain, which undoes that.
    pub(in crate::engine) fn brake(&self, sound: &Sound) -> Option<f32> {
        let (attack, from) = (&sound.attacks()[self.attack].attack, self.from);
        let [now, then] = [0.0, f64::from(Self::BRAKING_SHARE) * self.fade]
            .map(|ahead| attack.level_at(from.position + ahead, false));
        (attack.is_speaking(from) && now < 0.99 * then).then(|| (now / then).max(HARDEST_BRAKE))
    }

    fn fit(sound: &Sound, attack: usize, release: usize, from: Place, mode: ReleaseMode) -> Fit {
        let fit = sound.alignment(attack, release).fit(&sound.attacks()[attack].attack, from);
        let (attack, release) = sound.pair(attack, release);
        let offset = match (mode, attack.tone_period()) {
            (ReleaseMode::Plain, _) => 0.0,
            (ReleaseMode::Spectral, Some(period)) if fit.correlation > 0.0 => {
                let rates = [&release.recording, &attack.recording].map(|it| f64::from(it.rate));
                nearest_frame(fit.offset, period * rates[0] / rates[1], ENTRY_SECONDS * rates[0])
            }
            _ => fit.offset,
        };
        Fit { offset, ..fit }
    }
}

/// Of the offsets that are whole periods on, up to `most`, the one nearest to a whole frame. They are
/// all in phase, and there the output can be compared with the recording frame by frame.
fn nearest_frame(offset: f64, period: f64, most: f64) -> f64 {
    let off = |offset: f64| (offset - (offset + 0.5) as u64 as f64).abs();
    let later =
        (1..8).map(|periods| offset + f64::from(periods) * period).take_while(|&it| it < most);
    later.fold(offset, |best, it| if off(it) < off(best) - 0.02 { it } else { best })
}

/// How long a sustain fades as heard, into what `alignment` leads to or else into silence: as the
/// user asks, or else as the set asks, or else as measured.
pub(in crate::engine) fn fade_seconds(
    attack: &Attack,
    alignment: Option<&Alignment>,
    set_ms: Option<u32>,
    held_seconds: f64,
    pitch_ratio: f64,
    settings: &Settings,
) -> f64 {
    let asked_ms = [f64::from(settings.crossfade_ms), set_ms.map_or(0.0, f64::from)]
        .into_iter()
        .find(|&ms| ms > 0.0);
    let seconds = asked_ms.map_or_else(
        || measured_fade_seconds(attack, alignment, held_seconds) / pitch_ratio,
        |ms| ms / 1000.0,
    );
    // A pipe that is still speaking would go on growing through a fade longer than the note.
    seconds.min(held_seconds).max(SHORTEST_FADE_SECONDS)
}

fn measured_fade_seconds(attack: &Attack, alignment: Option<&Alignment>, held_seconds: f64) -> f64 {
    let Some(period) = attack.period() else { return UNALIGNED_FADE_SECONDS };
    let period_seconds = period / f64::from(attack.recording.rate);
    match alignment {
        // With no release, the fade is all the decay that the pipe has.
        None => (12.0 * period_seconds).clamp(0.04, 0.2),
        Some(alignment) => alignment.fade_seconds().map_or(UNALIGNED_FADE_SECONDS, |steady| {
            let tone_period = attack.tone_period().unwrap_or(period);
            let hertz = (f64::from(attack.recording.rate) / tone_period) as f32;
            let speaking = (SPEECH_EAR_TIMES / bandwidth_hz(hertz)).min(SPEECH_FADE_SECONDS);
            if held_seconds < Attack::SPEECH_SECONDS { steady.max(speaking) } else { steady }.into()
        }),
    }
}
