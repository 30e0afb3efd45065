//! Ranks and their pipes.

use super::voicing::OdfVoicing;
use super::{OdfReader, takes};
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{PIPES, SAMPLES};
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::{Manual, ManualId, Pipe, PipeId};

#[derive(Clone)]
pub(in crate::organ) struct OdfRank<'a> {
    pub name: String,
    pub section: Section<'a>,
    pub slots: Vec<RankSlot<'a>>,
}

/// What stands at one place in a rank.
#[derive(Clone, Copy)]
pub(in crate::organ) enum RankSlot<'a> {
    Silent,
    Own(PipeId),
    /// A `REF:` that has not been followed yet.
    Reference(Field<'a>),
    Borrowed(PipeId),
}

impl RankSlot<'_> {
    pub(in crate::organ) fn pipe(self) -> Option<PipeId> {
        match self {
            Self::Own(pipe) | Self::Borrowed(pipe) => Some(pipe),
            Self::Silent | Self::Reference(_) => None,
        }
    }
}

impl<'a> OdfReader<'a> {
    pub(in crate::organ) fn read_ranks(&mut self) -> Result<(), Cause> {
        for section in self.sections("NumberOfRanks", "Rank") {
            let rank = section.map(|section| self.add_rank(section, 36)).transpose()?;
            self.listed_ranks.push(rank);
        }
        Ok(())
    }

    /// Reads a rank, or a stop that is its own, and returns its place in `ranks`.
    pub(in crate::organ) fn add_rank(
        &mut self,
        section: Section<'a>,
        usual_first_key: i32,
    ) -> Result<usize, Cause> {
        self.progress.check()?;
        let (windchest, inherited) = self.windchest_of(section);
        let voicing = inherited.under(section, "");
        let first_key = section.integer("FirstMidiNoteNumber", 0..=256).unwrap_or(usual_first_key);
        let volume = |key| section.real(key, 0.0..=1000.0).unwrap_or(100.0) / 100.0;
        let pattern = Pipe {
            harmonic: section.real("HarmonicNumber", 1.0..=1024.0).unwrap_or(8.0),
            velocity_gain: [volume("MinVelocityVolume"), volume("MaxVelocityVolume")],
            accepts_retuning: section.flag("AcceptsRetuning").unwrap_or(true),
            ..Pipe::new(&section.name(), first_key, windchest, ManualId(0))
        };
        section.require("NumberOfLogicalPipes");
        let mut slots = Vec::new();
        for (number, field) in section.list("NumberOfLogicalPipes", "Pipe", Manual::MAX_KEYS) {
            let starts_with = |field: Field, word: &str| {
                field.value.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
            };
            slots.push(match field {
                None => RankSlot::Silent,
                Some(field) if field.value.eq_ignore_ascii_case("DUMMY") => RankSlot::Silent,
                Some(field) if starts_with(field, "REF:") => RankSlot::Reference(field),
                Some(file) => {
                    RankSlot::Own(self.add_pipe(section, number, file, &pattern, voicing)?)
                }
            });
        }
        self.ranks.push(OdfRank { name: pattern.rank, section, slots });
        Ok(self.ranks.len() - 1)
    }

    fn add_pipe(
        &mut self,
        section: Section,
        number: usize,
        file: Field,
        pattern: &Pipe,
        inherited: OdfVoicing,
    ) -> Result<PipeId, Cause> {
        let prefix = format!("Pipe{number:03}");
        let key = |name: &str| [&prefix, name].concat();
        let voicing = inherited.under(section, &prefix);
        let windchest =
            section.get(&key("WindchestGroup")).and_then(|field| field.pick(&self.windchests));
        let note = section.integer(&key("MIDIKeyNumber"), -1..=127);
        let cents = section.real(&key("MIDIPitchFraction"), -1.0..=100.0);
        let pipe = Pipe {
            rank: pattern.rank.clone(),
            key: pattern.key + number as i32 - 1,
            harmonic: section
                .real(&key("HarmonicNumber"), 1.0..=1024.0)
                .unwrap_or(pattern.harmonic),
            windchest: windchest.map_or(pattern.windchest, |(id, _)| id),
            gain: voicing.gain,
            tuning_cents: voicing.tuning_cents,
            correction_cents: voicing.correction_cents,
            accepts_retuning: section
                .flag(&key("AcceptsRetuning"))
                .unwrap_or(pattern.accepts_retuning),
            recorded_note: note.and_then(|note| note.try_into().ok()),
            recorded_cents: cents.filter(|&cents| cents >= 0.0),
            delay_ms: voicing.delay_ms,
            ..*pattern
        };
        let recipe = takes::read(section, &prefix, file, voicing.action());
        self.sample_count += recipe.takes().count();
        SAMPLES.check(self.sample_count)?;
        PIPES.check(self.recipes.len() + 1)?;
        self.recipes.push(recipe);
        Ok(self.definition.pipes.push(pipe))
    }
}
