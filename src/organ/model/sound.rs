//! The recordings of one pipe, the rules that choose among them, and their alignment tables.

use crate::sample::{Alignment, Attack, Measures, Release};

/// An attack and when it is used.
#[derive(Debug, Clone)]
pub struct AttackChoice {
    /// The audio. Without loops it is percussive: key-up does not stop it.
    pub attack: Attack,
    /// The state of the sampled tremulant that it was recorded with; `None` serves both.
    pub tremulant: Option<bool>,
    /// The lowest velocity that it answers.
    pub min_velocity: u8,
    /// It answers only if the pipe stopped at most this long ago.
    pub max_rest_ms: Option<u32>,
}

impl AttackChoice {
    /// An attack that is always eligible.
    pub fn always(attack: Attack) -> Self {
        Self { attack, tremulant: None, min_velocity: 0, max_rest_ms: None }
    }
}

/// A release and when it is used.
#[derive(Debug, Clone)]
pub struct ReleaseChoice {
    /// The audio. After a percussive attack it is independent: it starts while the attack runs on.
    pub release: Release,
    /// It follows attacks that have the same value.
    pub tremulant: Option<bool>,
    /// It follows only notes held at most this long.
    pub max_hold_ms: Option<u32>,
    /// The fade that the set asks for.
    pub crossfade_ms: Option<u32>,
}

impl ReleaseChoice {
    /// A release that follows any note, with a fade chosen by measurement.
    pub fn always(release: Release) -> Self {
        Self { release, tremulant: None, max_hold_ms: None, crossfade_ms: None }
    }

    /// Whether it may follow an attack.
    pub fn follows(&self, attack: &AttackChoice) -> bool {
        self.tremulant == attack.tremulant
    }
}

/// All that one pipe can play. Pipes that differ only in level and tuning share one.
#[derive(Debug)]
pub struct Sound {
    /// The first attack's file, as the set names it.
    pub file: String,
    attacks: Vec<AttackChoice>,
    releases: Vec<ReleaseChoice>,
    /// For each attack: one table for each release, then one for each attack.
    alignments: Vec<Alignment>,
}

impl Sound {
    /// Aligns each release with each attack that it can follow. This is the slow part of loading.
    pub fn new(file: String, attacks: Vec<AttackChoice>, releases: Vec<ReleaseChoice>) -> Self {
        Self::with_tables(file, attacks, releases, None)
    }

    /// All that was measured, from which the same sound can be made again at once.
    pub(in crate::organ) fn measures(&self) -> (Vec<&Measures>, &[Alignment]) {
        (self.attacks.iter().map(|choice| choice.attack.measures()).collect(), &self.alignments)
    }

    pub(in crate::organ) fn with_tables(
        file: String,
        attacks: Vec<AttackChoice>,
        mut releases: Vec<ReleaseChoice>,
        known: Option<Vec<Alignment>>,
    ) -> Self {
        // A cue at the very end of an attack marks no decay, and must not displace a real release.
        releases.retain(|choice| choice.release.frames() >= choice.release.recording.rate / 200);
        let count = attacks.len() * (releases.len() + attacks.len());
        if let Some(alignments) = known.filter(|known| known.len() == count) {
            return Self { file, attacks, releases, alignments };
        }
        let mut alignments = Vec::with_capacity(count);
        for from in &attacks {
            let table = |needed: bool, to: &Release| match needed {
                true => Alignment::measure(&from.attack, to),
                false => Alignment::default(),
            };
            alignments.extend(releases.iter().map(|to| table(to.follows(from), &to.release)));
            let crosses =
                |to: &AttackChoice| from.tremulant.is_some() && to.tremulant != from.tremulant;
            alignments.extend(attacks.iter().map(|to| table(crosses(to), &to.attack.sustain())));
        }
        Self { file, attacks, releases, alignments }
    }

    /// The attacks, the set's main one first.
    pub fn attacks(&self) -> &[AttackChoice] {
        &self.attacks
    }

    /// The releases.
    pub fn releases(&self) -> &[ReleaseChoice] {
        &self.releases
    }

    /// One of the attacks, and one of the releases.
    pub fn pair(&self, attack: usize, release: usize) -> (&Attack, &Release) {
        (&self.attacks[attack].attack, &self.releases[release].release)
    }

    /// The pitch that the main attack's file states, as a MIDI note.
    pub fn file_note(&self) -> Option<f64> {
        self.attacks.first()?.attack.recording.markers.note
    }

    /// The table from one of the attacks into one of the releases.
    pub fn alignment(&self, attack: usize, release: usize) -> &Alignment {
        &self.alignments[attack * (self.releases.len() + self.attacks.len()) + release]
    }

    /// The table from one attack into the [sustain](Attack::sustain) of another, for when the
    /// sampled tremulant changes under a held key.
    pub fn crossover(&self, from: usize, to: usize) -> &Alignment {
        self.alignment(from, self.releases.len() + to)
    }

    /// The memory that its tables take, without the recordings.
    pub fn table_bytes(&self) -> usize {
        let attacks: usize = self.attacks.iter().map(|choice| choice.attack.bytes()).sum();
        attacks + self.alignments.iter().map(Alignment::bytes).sum::<usize>()
    }
}
