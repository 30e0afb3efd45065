//! Tells swell boxes from faders, and gives each box to its manuals. A definition says neither.
//!
//! Sets use enclosures for the levels of microphones and noises too. A fader is an enclosure that
//! no manual's pedal moves.

use std::collections::BTreeSet;

use super::OdfReader;
use crate::organ::model::derived::name_hints::{names_fader, names_swell};
use crate::organ::{EnclosureId, ManualId, Table};

/// No box of wood takes the level down as far as this.
const MUTED: f32 = 0.015;

/// What lies in one enclosure.
#[derive(Clone, Default)]
struct Enclosed {
    /// Those whose own speaking pipes it holds.
    manuals: BTreeSet<ManualId>,
    /// Whether a key of some stop also plays a pipe outside it, as another microphone's would be.
    parts_a_stop: bool,
}

impl OdfReader<'_> {
    pub(in crate::organ) fn assign_enclosures(&mut self) {
        let contents = self.contents();
        let divisions = self.definition.manuals.ids().filter(|&id| self.definition.has_stops(id));
        let divisions = divisions.count();
        for (id, contents) in contents.entries() {
            if !self.is_fader(id, contents, divisions) {
                for &manual in &contents.manuals {
                    self.definition.manuals[manual].enclosures.push(id);
                }
            }
        }
    }

    fn contents(&self) -> Table<EnclosureId, Enclosed> {
        let organ = &self.definition;
        let mut seen = BTreeSet::new();
        for stop in organ.stops.iter().filter(|stop| !stop.is_noise) {
            let own = |pipes: &mut dyn Iterator<Item = _>| -> BTreeSet<_> {
                let pipes = pipes.map(|id| &organ.pipes[id]);
                pipes.filter(|pipe| pipe.division == stop.manual).map(|it| it.windchest).collect()
            };
            seen.extend(own(&mut stop.pipes()).into_iter().map(|it| (stop.manual, [it].into())));
            for key in 0..organ.manuals[stop.manual].keys {
                seen.insert((stop.manual, own(&mut stop.pipes_of(key).iter().copied())));
            }
        }
        let mut contents = organ.enclosures.map(|_| Enclosed::default());
        for (manual, chests) in seen {
            let enclosures = |&chest| &organ.windchests[chest].enclosures;
            for &id in chests.iter().flat_map(enclosures) {
                contents[id].manuals.insert(manual);
                contents[id].parts_a_stop |= chests.iter().any(|it| !enclosures(it).contains(&id));
            }
        }
        contents
    }

    fn is_fader(&self, id: EnclosureId, contents: &Enclosed, divisions: usize) -> bool {
        let enclosure = &self.definition.enclosures[id];
        let mutes = enclosure.closed_gain < MUTED;
        let is_named_fader = names_fader(&enclosure.name);
        let spans_several = contents.manuals.len() > 1;
        let spans_all = spans_several && contents.manuals.len() >= divisions;
        if self.pedalled.contains(&id) {
            return is_named_fader && mutes && !names_swell(&enclosure.name) && spans_all;
        }
        if names_swell(&enclosure.name) {
            return is_named_fader && mutes;
        }
        is_named_fader
            || mutes && (spans_all || contents.parts_a_stop)
            || spans_several && !self.pedalled.is_empty()
    }
}
