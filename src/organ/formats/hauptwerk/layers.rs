//! The layers of each pipe, once for each level and choice of attacks that knobs can give them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::logic::{Logic, Signal};
use super::schema::{layer, pipe, rank};
use super::sliders::{FULL, Sliders, merged};
use super::tables::{Groups, XmlRow, XmlTables};
use super::takes::{Selectors, Takes};
use super::tuning;
use super::wires::PipeTrigger;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::PIPES;
use crate::organ::model::derived::name_hints::names_noise;

/// A layer as it sounds under one condition. It becomes a pipe of the organ if a stop keeps it.
#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    pub pipe: XmlRow<'a>,
    pub row: XmlRow<'a>,
    /// That of its main attack.
    pub sample: XmlRow<'a>,
    /// A layer that does not sustain is never held.
    pub touch: PipeTrigger,
    /// What its scaling control leaves of its level.
    pub scale: f64,
    /// Whether it is heard only once a fader that starts at zero is raised.
    pub starts_muted: bool,
    pub selectors: Selectors,
    pub when: Signal,
    pub is_pitched: bool,
}

impl Layer<'_> {
    /// Whether it sounds for as long as it has wind.
    pub(super) fn lasts(&self) -> bool {
        self.touch == PipeTrigger::Held
    }
}

pub(super) struct Layers<'a> {
    pub all: Vec<Layer<'a>>,
    pub sliders: Sliders<'a>,
    pub takes: Takes<'a>,
    /// The name of each rank, and whether it is that of a noise.
    ranks: BTreeMap<u32, (String, bool)>,
    rows: Groups<'a>,
    /// The places in `all` for each pipe and touch.
    known: BTreeMap<(Option<u32>, PipeTrigger), Range<usize>>,
}

impl<'a> Layers<'a> {
    pub(super) fn new(tables: &'a XmlTables, sliders: Sliders<'a>) -> Self {
        let names = tables.index(rank::ID).into_iter().map(|(id, row)| (id, row.name(rank::NAME)));
        Self {
            all: Vec::new(),
            sliders,
            takes: Takes::new(tables),
            ranks: names.map(|(id, name)| (id, (name.clone(), names_noise(&name)))).collect(),
            rows: tables.groups(layer::PIPE),
            known: BTreeMap::new(),
        }
    }

    /// The name of a pipe's rank, and whether it is that of a noise.
    pub(super) fn rank(&self, pipe: XmlRow) -> (&str, bool) {
        let rank = pipe.id(pipe::RANK).and_then(|id| self.ranks.get(&id));
        rank.map_or(("Rank", false), |(name, is_noise)| (name, *is_noise))
    }

    /// The places in `all` of what a pipe sounds.
    pub(super) fn of(
        &mut self,
        pipe: XmlRow<'a>,
        touch: PipeTrigger,
        logic: &mut Logic,
    ) -> Result<Range<usize>, Cause> {
        let (id, first) = (pipe.id(pipe::ID), self.all.len());
        if let Some(known) = self.known.get(&(id, touch)) {
            return Ok(known.clone());
        }
        for row in self.rows.of(id).to_vec() {
            let is_struck = touch == PipeTrigger::Held && !row.flag(layer::IS_SUSTAINING, false);
            self.add(pipe, row, if is_struck { PipeTrigger::Struck } else { touch }, logic);
            PIPES.check(self.all.len())?;
        }
        Ok(self.known.entry((id, touch)).or_insert(first..self.all.len()).clone())
    }

    fn add(&mut self, pipe: XmlRow<'a>, row: XmlRow<'a>, touch: PipeTrigger, logic: &mut Logic) {
        let mut levels = self.sliders.cases(row, layer::SCALING, logic);
        let starts_muted = matches!(levels[..], [(_, 0.0)]);
        if starts_muted {
            levels = self.sliders.raised_cases(row, layer::SCALING, logic);
        }
        let releases = self.sliders.cases(row, layer::RELEASE_SELECTOR, logic);
        let release =
            releases.iter().find(|case| logic.at_load(case.0)).map_or(FULL, |case| case.1);
        // Values that choose the same attacks are one case.
        let attacks = self.sliders.cases(row, layer::ATTACK_SELECTOR, logic).into_iter();
        let attacks = attacks.map(|(when, value)| (when, self.takes.attack_limit(row, value)));
        for (chosen, attack) in merged(attacks.collect(), logic) {
            let selectors = Selectors { attack, release };
            let Some(sample) = self.takes.main_sample(row, selectors) else { continue };
            let is_pitched = tuning::is_pitched(pipe, sample);
            for &(audible, level) in levels.iter().filter(|case| case.1 > 0.0) {
                let (scale, when) = (level / FULL, logic.and(chosen, audible));
                self.all.push(Layer {
                    pipe,
                    row,
                    sample,
                    touch,
                    scale,
                    starts_muted,
                    selectors,
                    when,
                    is_pitched,
                });
            }
        }
    }
}
