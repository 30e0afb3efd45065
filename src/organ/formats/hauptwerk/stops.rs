//! Which layers each key sounds, and when: through the ranks of stops, or through pallets.

use std::collections::{BTreeMap, HashMap};

use super::layers::Layers;
use super::logic::Signal;
use super::routes::{Routes, each, span};
use super::schema::{pipe, stop, stop_rank};
use super::tables::{XmlRow, XmlTables};
use super::wires::{Drive, KeyedPlace, PipeTrigger, WiredKey};
use super::wiring::Wiring;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{LINKS, STOPS};

const EXTERNAL_RANK: i32 = 2;
/// The action type in which the stop's own switch plays one pipe.
const BY_SWITCH: i32 = 21;

/// All that sounds under one condition from the keys of one place, or one layer that needs no key.
pub(super) struct StopCandidate {
    /// The ID and the name of the first stop that it is made from.
    pub stop: Option<(u32, String)>,
    pub rank: String,
    pub place: Option<KeyedPlace>,
    pub when: Signal,
    pub is_noise: bool,
    /// Notes, and places among the layers.
    pub layers: Vec<(u8, usize)>,
}

struct Drafter<'r, 'a> {
    tables: &'a XmlTables,
    routes: &'r Routes,
    wiring: &'r mut Wiring,
    layers: &'r mut Layers<'a>,
    /// The pipes of each rank by their notes.
    ranks: HashMap<u32, BTreeMap<i32, XmlRow<'a>>>,

    drafts: Vec<StopCandidate>,
    /// The draft for each place or lone layer, condition and kind.
    known: HashMap<(Result<KeyedPlace, usize>, Signal, bool), usize>,
    work: usize,
}

pub(super) fn drafts<'a>(
    tables: &'a XmlTables,
    routes: &Routes,
    wiring: &mut Wiring,
    layers: &mut Layers<'a>,
) -> Result<Vec<StopCandidate>, Cause> {
    let (pipes, stops) = (tables.index(pipe::ID), tables.index(stop::ID));
    let (ranks, drafts, known) = Default::default();
    let mut drafter = Drafter { tables, routes, wiring, layers, ranks, drafts, known, work: 0 };
    for &row in pipes.values() {
        let rank = drafter.ranks.entry(row.id(pipe::RANK).unwrap_or(0)).or_default();
        rank.insert(row.whole(pipe::NOTE, 60), row);
    }
    let (stop_ranks, mut by_signal) = (tables.groups(stop_rank::STOP), HashMap::new());
    for (&id, &stop) in &stops {
        let drawn = drafter.wiring.signal(stop, stop::SWITCH);
        by_signal.entry(drawn).or_insert(stop);
        match stop_ranks.of(Some(id)) {
            [] => drafter.add_hinted_rank(stop, drawn)?,
            rows => rows.iter().try_for_each(|&row| drafter.add_stop_rank(stop, row, drawn))?,
        }
    }
    for &pipe in pipes.values() {
        let Some(state) = drafter.wiring.state(pipe, pipe::PALLET).cloned() else { continue };
        let held = Drive { key: None, touch: PipeTrigger::Held, when: state.on };
        for drive in state.drives.into_iter().chain([held]) {
            let stop = by_signal.get(&drive.when).filter(|_| !drive.when.is_constant());
            drafter.add(stop.copied(), pipe, drive)?;
        }
    }
    Ok(drafter.drafts)
}

impl<'a> Drafter<'_, 'a> {
    fn spend(&mut self, work: usize) -> Result<(), Cause> {
        self.work += work;
        LINKS.check(self.work)
    }

    fn division(&self, stop: XmlRow) -> Option<KeyedPlace> {
        let has_keys = |place: &KeyedPlace| self.routes.compass(*place) != 0;
        stop.follow(stop::DIVISION, |&id| Some(KeyedPlace::Division(id)).filter(has_keys))
    }

    /// A stop that lists no rank plays the one that it hints at, unless wires do.
    fn add_hinted_rank(&mut self, stop: XmlRow<'a>, when: Signal) -> Result<(), Cause> {
        let rank =
            stop.id(stop::RANK).and_then(|id| self.ranks.get(&id)).cloned().unwrap_or_default();
        self.spend(rank.len())?;
        let mut pallets = rank.values().filter_map(|&pipe| self.wiring.state(pipe, pipe::PALLET));
        let is_wired = pallets.any(|it| it.on != Signal::NEVER || !it.drives.is_empty());
        let Some(place) = self.division(stop).filter(|_| !is_wired) else { return Ok(()) };
        for (note, pipe) in rank.into_iter().filter(|it| (0..128).contains(&it.0)) {
            if self.routes.compass(place) >> note & 1 == 1 {
                let key = Some(WiredKey { place, note: note as u8 });
                self.add(Some(stop), pipe, Drive { key, touch: PipeTrigger::Held, when })?;
            }
        }
        Ok(())
    }

    fn add_stop_rank(
        &mut self,
        stop: XmlRow<'a>,
        row: XmlRow<'a>,
        drawn: Signal,
    ) -> Result<(), Cause> {
        let (kind, effect) = (row.whole(stop_rank::TYPE, 1), row.whole(stop_rank::EFFECT, 1));
        if row.whole(stop_rank::RANK_TYPE, 1) == EXTERNAL_RANK {
            self.tables.leave_out("external MIDI ranks");
            return Ok(());
        } else if matches!(kind, 2 | 3) {
            self.tables.leave_out("the limit of a rank to the lowest or highest key");
        } else if effect > 3 {
            self.tables.leave_out("pizzicato and reiteration");
        }
        let alternates = match row.id(stop_rank::ALTERNATE_RANK) {
            Some(_) => self.wiring.signal(row, stop_rank::ALTERNATE_SWITCH),
            None => Signal::NEVER,
        };
        let (first, shift) = (row.whole(stop_rank::FIRST_NOTE, 36), row.whole(stop_rank::SHIFT, 0));
        for (field, chosen) in
            [(stop_rank::RANK, !alternates), (stop_rank::ALTERNATE_RANK, alternates)]
        {
            let when = self.wiring.logic.and(drawn, chosen);
            // Demos keep the stops of ranks that have no pipes.
            let Some(rank) = row.id(field).and_then(|id| self.ranks.get(&id)) else { continue };
            let lone = rank.get(&(first + shift)).or(rank.get(&shift)).or(rank.values().next());
            let mut played = Vec::new();
            if kind == BY_SWITCH {
                let touch = if effect == 1 { PipeTrigger::Held } else { PipeTrigger::Struck };
                played.extend(
                    lone.map(|&it| (it, Drive { key: None, touch, when: when.is(effect != 3) })),
                );
            } else if let Some(place) = self.division(stop) {
                let touch = match effect {
                    2 => PipeTrigger::Struck,
                    3 => PipeTrigger::Released,
                    _ => PipeTrigger::Held,
                };
                let notes =
                    span(first, row.whole(stop_rank::COUNT, 61)) & self.routes.compass(place);
                played.extend(each(notes).filter_map(|note| {
                    let own = rank.get(&(i32::from(note) + shift));
                    let pipe = if matches!(kind, 11 | 12) { lone } else { own };
                    Some((*pipe?, Drive { key: Some(WiredKey { place, note }), touch, when }))
                }));
            }
            played.into_iter().try_for_each(|(pipe, drive)| self.add(Some(stop), pipe, drive))?;
        }
        Ok(())
    }

    fn add(&mut self, stop: Option<XmlRow>, pipe: XmlRow<'a>, drive: Drive) -> Result<(), Cause> {
        self.spend(1)?;
        if drive.when == Signal::NEVER {
            return Ok(());
        }
        let is_named_noise = self.layers.rank(pipe).1;
        for index in self.layers.of(pipe, drive.touch, &mut self.wiring.logic)? {
            self.spend(1)?;
            let (layer, logic) = (self.layers.all[index], &mut self.wiring.logic);
            let (when, is_held) = (logic.and(drive.when, layer.when), layer.lasts());
            if when == Signal::NEVER {
                continue;
            }
            // Without a telling name, a key noise is what sounds before any stop is drawn.
            let is_noise = is_named_noise
                || match drive.key {
                    None => !is_held,
                    Some(_) if layer.touch == PipeTrigger::Released => true,
                    Some(_) if is_held => false,
                    Some(_) => when == Signal::ALWAYS || !layer.is_pitched && logic.at_load(when),
                };
            let place = drive.key.map(|key| key.place);
            let draft =
                *self.known.entry((place.ok_or(index), when, is_noise)).or_insert_with(|| {
                    let stop =
                        stop.map(|row| (row.id(stop::ID).unwrap_or(0), row.name(stop::NAME)));
                    let rank = self.layers.rank(pipe).0.to_owned();
                    self.drafts.push(StopCandidate {
                        stop,
                        rank,
                        place,
                        when,
                        is_noise,
                        layers: Vec::new(),
                    });
                    self.drafts.len() - 1
                });
            STOPS.check(self.drafts.len())?;
            self.drafts[draft].layers.push((drive.key.map_or(0, |key| key.note), index));
        }
        Ok(())
    }
}
