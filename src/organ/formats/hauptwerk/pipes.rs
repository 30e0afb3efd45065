//! Makes each layer that a stop keeps a pipe of the organ, with its level, tuning and recipe.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::layers::{Layer, Layers};
use super::probe;
use super::schema::{general, layer, pipe};
use super::tables::XmlTables;
use super::takes::cited;
use super::tuning::{self, Tuning};
use super::wires::PipeTrigger;
use crate::dsp::gain_of;
use crate::organ::files::Store;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::SAMPLES;
use crate::organ::formats::plan::{Action, Recipe, Take};
use crate::organ::{Definition, ManualId, Pipe, PipeId, Progress, Table, WindchestId};

/// The layers of an organ's pipes.
#[derive(Default)]
pub(super) struct PipeLayers<'a> {
    pub layers: Table<PipeId, Layer<'a>>,
    known: BTreeMap<usize, PipeId>,
}

/// What is left to settle for a pipe once its files can be looked into.
struct Pending {
    tuning: Tuning,
    starts_at_cue: bool,
}

impl<'a> PipeLayers<'a> {
    /// The pipe of a layer. It belongs to the first division that asks for it.
    pub(super) fn of(
        &mut self,
        layers: &Layers<'a>,
        index: usize,
        division: ManualId,
        organ: &mut Definition,
    ) -> PipeId {
        *self.known.entry(index).or_insert_with(|| {
            let Layer { pipe, row, scale, .. } = layers.all[index];
            let gain = |field| row.within(field, -200.0, 100.0).unwrap_or(0.0) as f32;
            let softest = gain_of(-gain(layer::VELOCITY_DB).abs());
            let key = pipe.whole(pipe::NOTE, 60).clamp(0, 255);
            self.layers.push(layers.all[index]);
            organ.pipes.push(Pipe {
                harmonic: tuning::harmonic(pipe, pipe::HARMONIC) as f32,
                gain: gain_of(gain(layer::LEVEL_DB)) * scale as f32,
                velocity_gain: match row.flag(layer::INVERTS_VELOCITY, false) {
                    true => [1.0, softest],
                    false => [softest, 1.0],
                },
                ..Pipe::new(layers.rank(pipe).0, key, WindchestId(0), division)
            })
        })
    }

    /// Tunes the pipes and returns their recipes. With no `store`, no sample is looked into.
    pub(super) fn voice(
        &self,
        tables: &XmlTables,
        layers: &Layers,
        organ: &mut Definition,
        store: Option<&Store>,
        progress: &Progress,
    ) -> Result<Table<PipeId, Recipe>, Cause> {
        let (general, takes) = (tables.rows(general::NAME).next(), &layers.takes);
        let level_db = general.and_then(|row| row.within(general::LEVEL_DB, -200.0, 100.0));
        let (mut recipes, mut pending, mut samples) = (Table::default(), Vec::new(), 0);
        for &Layer { pipe, row, sample, touch, selectors, .. } in self.layers.iter() {
            progress.check()?;
            let action = match touch {
                PipeTrigger::Held => Action::Sustained,
                PipeTrigger::Struck => Action::Percussive,
                PipeTrigger::Released => Action::PercussiveWithRelease,
            };
            let recipe = takes.recipe(row, selectors, action);
            samples += recipe.takes().count();
            SAMPLES.check(samples)?;
            recipes.push(recipe);

            pending.push(Pending {
                tuning: Tuning::read(general, pipe, row, sample),
                starts_at_cue: touch != PipeTrigger::Held && takes.starts_at_cue(row, selectors),
            });
        }
        let each = organ.pipes.par_iter_mut().zip(recipes.par_iter_mut()).zip(pending);
        each.try_for_each(|((pipe, recipe), pending)| {
            pipe.gain *= gain_of(level_db.unwrap_or(0.0) as f32);
            progress.check().map(|()| pending.settle(pipe, recipe, store))
        })?;
        Ok(recipes)
    }
}

impl Pending {
    fn settle(self, pipe: &mut Pipe, recipe: &mut Recipe, store: Option<&Store>) {
        let main = store.filter(|_| self.tuning.needs_file()).zip(recipe.files().next());
        self.tuning.apply(pipe, main.and_then(|(store, name)| probe::note(store, name)));
        let at_key_up = recipe.action == Action::PercussiveWithRelease;
        for attack in recipe.attacks.iter_mut().filter(|_| at_key_up || self.starts_at_cue) {
            let recording =
                store.and_then(|store| probe::recording(store, &attack.take.file.value));
            if self.starts_at_cue {
                attack.start = recording.as_ref().and_then(|it| it.markers.cue).map(cited);
            }
            // The sound becomes the release of an attack that starts where its file ends.
            if at_key_up {
                let cue = attack.start.or(Some(cited(0)));
                recipe.releases.push(Take { cue, ..attack.take.clone() });
                attack.start = recording.map(|it| cited(it.pcm.frames() as u32));
            }
        }
    }
}
