//! Holds a pipe's recipe against its recordings, to settle which frames play when.

use std::sync::Arc;

use serde::Serialize;

use crate::organ::files::text;
use crate::organ::formats::plan::{Action, AttackRecipe, Cited, Recipe, Take};
use crate::organ::load::SampleFault;
use crate::organ::{AttackChoice, ReleaseChoice, Sound};
use crate::sample::{Alignment, Attack, Loop, Measures, Recording, Release};

/// All that a sound is made from, with each recording named by a `K`. Equal cuts sound the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::organ::load) struct SoundPlan<K> {
    attacks: Vec<AttackPlan<K>>,
    releases: Vec<ReleasePlan<K>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct AttackPlan<K> {
    recording: K,
    start: u32,
    loops: Vec<Loop>,
    crossfade: u32,
    tremulant: Option<bool>,
    min_velocity: u8,
    max_rest_ms: Option<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ReleasePlan<K> {
    recording: K,
    start: u32,
    end: u32,
    tremulant: Option<bool>,
    max_hold_ms: Option<u32>,
    crossfade_ms: Option<u32>,
}

/// One file of a recipe, decoded.
struct Material<'a, K> {
    key: K,
    recording: Arc<Recording>,
    take: &'a Take,
    faults: &'a mut Vec<SampleFault>,
}

impl<K: Clone> SoundPlan<K> {
    /// `None` if the main attack is lost. The pipe does without any other file that is.
    pub(in crate::organ::load) fn new(
        recipe: &Recipe,
        mut fetch: impl FnMut(&Take, &mut Vec<SampleFault>) -> Option<(K, Arc<Recording>)>,
        faults: &mut Vec<SampleFault>,
    ) -> Option<Self> {
        let mut cut = Self { attacks: Vec::new(), releases: Vec::new() };
        for attack in &recipe.attacks {
            match fetch(&attack.take, faults) {
                Some((key, recording)) => {
                    let material = Material { key, recording, take: &attack.take, faults };
                    cut.add_attack(recipe, attack, material);
                }
                None if cut.attacks.is_empty() => return None,
                None => {}
            }
        }
        let is_looped = |attack: &AttackPlan<K>| !attack.loops.is_empty();
        let looped = cut.attacks.iter().any(is_looped);
        if looped && !cut.attacks.iter().all(is_looped) {
            cut.attacks.retain(is_looped);
            let file = &recipe.attacks[0].take.file;
            let cause = format!("only some attacks of {} have loops", text::excerpt(&file.value));
            faults.push(SampleFault { line: file.line, kind: "mixed attacks", cause });
        }
        if looped || recipe.action == Action::PercussiveWithRelease {
            for take in &recipe.releases {
                let Some((key, recording)) = fetch(take, faults) else { continue };
                let mut material = Material { key, recording, take, faults };
                let start = material.cue().unwrap_or(0);
                cut.releases.push(material.release(start));
            }
        }
        Some(cut)
    }

    fn add_attack(&mut self, recipe: &Recipe, attack: &AttackRecipe, mut material: Material<K>) {
        let start = material.frame(attack.start, 0).unwrap_or(0);
        let sustained = recipe.action == Action::Sustained;
        let loops = if sustained { material.loops(&attack.loops, start) } else { Vec::new() };
        // GrandOrgue takes a release from an attack only if the file itself has a loop and a cue.
        // A set with another release for long notes may count on that; any other would lose its room.
        let markers = &material.recording.markers;
        let marked = !markers.loops.is_empty() && markers.cue.is_some();
        if attack.has_release
            && !loops.is_empty()
            && (marked || recipe.releases.iter().all(|take| take.max_hold_ms.is_some()))
            && let Some(cue) = material.cue()
        {
            self.releases.push(material.release(cue));
        }
        let rate = u64::from(material.recording.rate);
        self.attacks.push(AttackPlan {
            recording: material.key,
            start,
            loops,
            crossfade: (u64::from(attack.loop_crossfade_ms) * rate / 1000) as u32,
            tremulant: attack.take.tremulant,
            min_velocity: attack.min_velocity,
            max_rest_ms: attack.max_rest_ms,
        });
    }

    /// The same cut, with other names for its recordings.
    pub(in crate::organ::load) fn renamed<N: Serialize>(
        &self,
        name: impl Fn(&K) -> N,
    ) -> impl Serialize {
        let attacks = self.attacks.iter().map(|cut| {
            let AttackPlan { recording, start, loops, crossfade, tremulant, .. } = cut;
            (name(recording), *start, loops.clone(), *crossfade, *tremulant)
        });
        let releases = self
            .releases
            .iter()
            .map(|cut| (name(&cut.recording), cut.start, cut.end, cut.tremulant));
        (attacks.collect::<Vec<_>>(), releases.collect::<Vec<_>>())
    }

    /// Measures and aligns, which is the slow part of loading, unless all that is `known`.
    pub(in crate::organ::load) fn sound(
        &self,
        file: &str,
        recording: impl Fn(&K) -> Arc<Recording>,
        known: Option<(Vec<Measures>, Vec<Alignment>)>,
    ) -> Sound {
        let (measures, tables) = known.unzip();
        let mut measures = measures.into_iter().flatten();
        let attacks = self.attacks.iter().map(|cut| AttackChoice {
            attack: Attack::with_measures(
                recording(&cut.recording),
                cut.start,
                cut.loops.clone(),
                cut.crossfade,
                measures.next(),
            ),
            tremulant: cut.tremulant,
            min_velocity: cut.min_velocity,
            max_rest_ms: cut.max_rest_ms,
        });
        let releases = self.releases.iter().map(|cut| ReleaseChoice {
            release: Release {
                recording: recording(&cut.recording),
                start: cut.start,
                end: cut.end,
            },
            tremulant: cut.tremulant,
            max_hold_ms: cut.max_hold_ms,
            crossfade_ms: cut.crossfade_ms,
        });
        Sound::with_tables(file.to_owned(), attacks.collect(), releases.collect(), tables)
    }
}

impl<K: Clone> Material<'_, K> {
    fn misfit<T>(&mut self, cited: Cited<T>, what: String) {
        let (file, frames) = (text::excerpt(&self.take.file.value), self.recording.pcm.frames());
        let cause = format!("{what} does not fit the {frames} frames of {file}");
        self.faults.push(SampleFault { line: cited.line, kind: "bad position", cause });
    }

    /// A frame that the definition gives, if it is in the audio and no earlier than `from`.
    fn frame(&mut self, frame: Option<Cited<u32>>, from: u32) -> Option<u32> {
        let frame = frame?;
        let fits = (from..=self.recording.pcm.frames() as u32).contains(&frame.value);
        if !fits {
            self.misfit(frame, format!("frame {}", frame.value));
        }
        fits.then_some(frame.value)
    }

    /// The definition's loops, or the file's if none of those fits.
    fn loops(&mut self, given: &[Cited<Loop>], start: u32) -> Vec<Loop> {
        let mut loops = Vec::new();
        for &round in given {
            match round.value.fits(self.recording.pcm.frames()) {
                true => loops.push(round.value),
                false => self
                    .misfit(round, format!("the loop {}..{}", round.value.start, round.value.end)),
            }
        }
        if loops.is_empty() {
            loops.clone_from(&self.recording.markers.loops);
        }
        loops.retain(|round| round.start >= start);
        loops
    }

    fn cue(&mut self) -> Option<u32> {
        self.frame(self.take.cue, 0).or(self.recording.markers.cue)
    }

    fn release(&mut self, start: u32) -> ReleasePlan<K> {
        ReleasePlan {
            recording: self.key.clone(),
            start,
            end: self.frame(self.take.end, start).unwrap_or(self.recording.pcm.frames() as u32),
            tremulant: self.take.tremulant,
            max_hold_ms: self.take.max_hold_ms,
            crossfade_ms: self.take.crossfade_ms,
        }
    }
}
