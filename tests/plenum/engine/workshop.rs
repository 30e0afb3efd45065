//! Builds small organs in memory, whose pipes can be told apart by ear.

use std::f64::consts::TAU;
use std::sync::Arc;

use plenum::organ::*;
use plenum::sample::{Attack, Loop, Markers, Pcm, Recording, Release, Samples};

use super::player::Player;

pub const RATE: u32 = 48_000;
pub const LEVEL: f32 = 0.25;
const TONE_HZ: f64 = 2000.0;
pub const NOTES: std::ops::RangeInclusive<u8> = 36..=96;

/// Stereo float audio from a function of the channel and the time in seconds.
pub fn recording(rate: u32, seconds: f64, wave: impl Fn(usize, f64) -> f64) -> Arc<Recording> {
    let frames = (seconds * f64::from(rate)).round() as usize;
    let samples =
        (0..2 * frames).map(|at| wave(at / frames, (at % frames) as f64 / f64::from(rate)) as f32);
    Arc::new(Recording::new(
        Pcm::new(Samples::Float(samples.collect()), true),
        rate,
        Markers::default(),
    ))
}

pub fn sine(hertz: f64, time: f64) -> f64 {
    f64::from(LEVEL) * (TAU * hertz * time).sin()
}

/// A tone that is there at once and loops from 0.1 to 0.3 s; a multiple of 5 Hz does so cleanly.
pub fn steady(hertz: f64) -> AttackChoice {
    let round = Loop { start: RATE / 10, end: 3 * RATE / 10 - 1 };
    AttackChoice::always(Attack::new(
        recording(RATE, 0.3, |_, time| sine(hertz, time)),
        0,
        vec![round],
        0,
    ))
}

/// A tone that plays once and dies away by 60 dB in half a second.
pub fn struck(hertz: f64) -> AttackChoice {
    AttackChoice::always(Attack::new(dying(hertz).release.recording, 0, Vec::new(), 0))
}

pub fn whole(recording: Arc<Recording>) -> ReleaseChoice {
    ReleaseChoice::always(Release { start: 0, end: recording.pcm.frames() as u32, recording })
}

/// A release that dies away by 60 dB in half a second.
pub fn dying(hertz: f64) -> ReleaseChoice {
    whole(recording(RATE, 0.5, |_, time| sine(hertz, time) * 1e-3f64.powf(2.0 * time)))
}

pub fn sound(attacks: Vec<AttackChoice>, releases: Vec<ReleaseChoice>) -> Arc<Sound> {
    Arc::new(Sound::new("test.wav".to_owned(), attacks, releases))
}

/// The frequency of a pipe of one of the workshop's ranks.
pub fn hertz(rank: usize, note: u8) -> f64 {
    200.0 + 1300.0 * rank as f64 + 20.0 * f64::from(note - NOTES.start())
}

/// Three manuals on channels 0 to 2 and one bare windchest, to which tests add the rest.
pub struct Workshop {
    pub organ: Organ,
    ranks: usize,
}

impl Workshop {
    pub fn new() -> Self {
        let mut organ = Organ::default();
        organ.definition.manuals = ["Great", "Swell", "Choir"]
            .map(|name| Manual::new(name, false, NOTES))
            .into_iter()
            .collect();
        organ.definition.windchests.push(Windchest::default());
        Self { organ, ranks: 0 }
    }

    /// An organ with one drawn stop on the first manual, whose every key plays `sound` as it is.
    pub fn of(sound: &Arc<Sound>) -> Self {
        let mut workshop = Self::new();
        let rank: Vec<_> = NOTES.map(|note| workshop.pipe(sound, note)).collect();
        let stop = workshop.stop(0, &[&rank]);
        workshop.organ.definition.controls[stop].engaged = true;
        workshop
    }

    pub fn pipe(&mut self, sound: &Arc<Sound>, note: u8) -> PipeId {
        self.organ.sounds.push(Some(sound.clone()));
        self.organ.definition.pipes.push(Pipe::new(
            "Rank",
            note.into(),
            WindchestId(0),
            ManualId(0),
        ))
    }

    /// The next rank of sine tones, at the frequencies that [`hertz`] gives.
    pub fn rank(&mut self) -> Vec<PipeId> {
        let (sound, rank) = (sound(vec![steady(TONE_HZ)], Vec::new()), self.ranks);
        self.ranks += 1;
        let tuned = |note| {
            let pipe = self.pipe(&sound, note);
            self.organ.definition.pipes[pipe].tuning_cents =
                1200.0 * (hertz(rank, note) / TONE_HZ).log2() as f32;
            pipe
        };
        NOTES.map(tuned).collect()
    }

    pub fn switch(&mut self, kind: ControlKind) -> (ControlId, SwitchId) {
        let definition = &mut self.organ.definition;
        let name = format!("Control {}", definition.controls.len());
        let control = Control {
            name,
            kind,
            manual: None,
            stops: Vec::new(),
            engaged: false,
            after_cancel: Some(false),
            hidden: false,
        };
        let control = definition.controls.push(control);
        (
            control,
            definition
                .switches
                .push(Switch { function: Function::Input(control), inputs: Vec::new() }),
        )
    }

    fn any_stop(&mut self, manual: u32, action: StopAction, is_noise: bool) -> ControlId {
        let (control, switch) = self.switch(ControlKind::Stop);
        let definition = &mut self.organ.definition;
        let stop = definition.stops.push(Stop {
            name: "Stop".to_owned(),
            manual: ManualId(manual),
            switch,
            action,
            is_noise,
        });
        definition.controls[control].stops.push(stop);
        control
    }

    pub fn stop(&mut self, manual: u32, ranks: &[&[PipeId]]) -> ControlId {
        let keys = (0..NOTES.len())
            .map(|key| ranks.iter().filter_map(|rank| rank.get(key).copied()).collect());
        self.any_stop(manual, StopAction::Keys(keys.collect()), false)
    }

    pub fn effect(&mut self, sound: &Arc<Sound>, is_noise: bool) -> ControlId {
        let pipe = self.pipe(sound, 36);
        self.any_stop(0, StopAction::Effect(pipe), is_noise)
    }

    pub fn coupler(
        &mut self,
        kind: CouplerKind,
        [source, destination]: [u32; 2],
        shift: i32,
        chaining: Chaining,
    ) -> ControlId {
        let (control, switch) = self.switch(ControlKind::Coupler);
        let [source, destination] = [source, destination].map(ManualId);
        self.organ.definition.couplers.push(Coupler {
            switch,
            kind,
            source,
            destination,
            shift,
            notes: 0..=127,
            chaining,
        });
        control
    }

    /// Puts a tremulant on the windchest.
    pub fn tremulant(&mut self, kind: TremulantKind) -> ControlId {
        let (control, switch) = self.switch(ControlKind::Tremulant);
        let tremulant = self.organ.definition.tremulants.push(Tremulant { switch, kind });
        self.organ.definition.windchests[WindchestId(0)].tremulants.push(tremulant);
        control
    }

    /// Puts the windchest in a box that the first manual's pedal moves.
    pub fn enclose(&mut self, closed_gain: f32) {
        let definition = &mut self.organ.definition;
        let enclosure =
            definition.enclosures.push(Enclosure { name: "Swell".to_owned(), closed_gain });
        definition.windchests[WindchestId(0)].enclosures.push(enclosure);
        definition.manuals[ManualId(0)].enclosures.push(enclosure);
    }

    pub fn play(self) -> Player {
        Player::new(Arc::new(self.organ), RATE)
    }
}

pub const CHAIN_ALL: Chaining = Chaining {
    unison: true,
    upward_intermanual: true,
    downward_intermanual: true,
    upward_intramanual: true,
    downward_intramanual: true,
};
