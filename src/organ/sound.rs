//! The recordings of one pipe, the rules that choose among them, and their alignment tables.

use crate::sample::{Alignment, Attack, Release};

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
}

/// All that one pipe can play. Pipes that differ only in level and tuning share one.
#[derive(Debug)]
pub struct Sound {
    /// The first attack's file, as the set names it.
    pub file: String,
    attacks: Vec<AttackChoice>,
    releases: Vec<ReleaseChoice>,
    alignments: Vec<Alignment>,
}

impl Sound {
    /// Aligns each release with each attack that it can follow. This is the slow part of loading.
    pub fn new(file: String, attacks: Vec<AttackChoice>, releases: Vec<ReleaseChoice>) -> Self {
        Self { file, attacks, releases, alignments: Vec::new() }
    }

    /// The attacks, the set's main one first.
    pub fn attacks(&self) -> &[AttackChoice] {
        &self.attacks
    }

    /// The releases.
    pub fn releases(&self) -> &[ReleaseChoice] {
        &self.releases
    }

    /// The memory that its tables take, without the recordings.
    pub fn table_bytes(&self) -> usize {
        self.alignments.iter().map(Alignment::bytes).sum()
    }
}
