//! Puts the organ together from its stops, routes and knobs.

use std::collections::BTreeMap;

use super::controls::Roles;
use super::layers::Layers;
use super::manuals::Manuals;
use super::pages::{PageDrafts, PlayedParts};
use super::pipes::PipeLayers;
use super::pistons;
use super::routes::{self, NoteMask, Routes};
use super::sliders::Sliders;
use super::stops::{self, StopCandidate};
use super::tables::XmlTables;
use super::windchests::{self, Shadings};
use super::wiring::Wiring;
use crate::organ::files::error::Cause;
use crate::organ::{
    ConsoleLayout, Coupler, Definition, ManualId, Progress, Stop, StopAction, SwitchId, Tremulant,
};

/// An organ whose pipes are still to be voiced.
pub(super) struct Assembly<'a> {
    pub organ: Definition,
    pub layers: Layers<'a>,
    pub pipes: PipeLayers<'a>,
    pub pages: PageDrafts,
}

impl<'a> Assembly<'a> {
    pub(super) fn of(
        tables: &'a XmlTables,
        progress: &Progress,
    ) -> Result<(Self, ConsoleLayout), Cause> {
        let mut wiring = Wiring::read(tables, &BTreeMap::new())?;
        let selectors = routes::compass_selectors(&wiring)?;
        if !selectors.is_empty() {
            // The second reading finds the same faults.
            tables.warnings.take();
            wiring = Wiring::read(tables, &selectors)?;
        }
        let routes = Routes::read(tables, &wiring);
        let mut layers = Layers::new(tables, Sliders::read(tables, &wiring));
        progress.check()?;
        let mut drafts = stops::drafts(tables, &routes, &mut wiring, &mut layers)?;
        drafts.retain(|draft| wiring.logic.is_possible(draft.when));
        progress.check()?;
        let (mut keyed, effects): (Vec<_>, Vec<_>) =
            drafts.into_iter().partition(|draft| draft.place.is_some());
        let mut piped = BTreeMap::<_, NoteMask>::new();
        for (place, draft) in keyed.iter().filter_map(|draft| Some((draft.place?, draft))) {
            let notes = piped.entry(place).or_default();
            for (note, _) in &draft.layers {
                *notes |= 1 << note;
            }
        }
        let Manuals { manuals, homes, by_assignment, couplers } =
            Manuals::read(tables, &routes, &piped, &mut wiring.logic)?;
        let organ = Definition { manuals, ..Definition::default() };
        let mut assembly =
            Self { organ, layers, pipes: PipeLayers::default(), pages: PageDrafts::default() };
        let home = |draft: &StopCandidate| homes.get(&draft.place?).copied();
        keyed.retain(|draft| home(draft).is_some());
        for (draft, manual) in keyed.iter().zip(keyed.iter().filter_map(home)) {
            assembly.add_stop(draft, manual);
        }

        // The tremulants decide which knobs stay, and those which effects do, and so the windchests.
        let shakers = assembly.read_wind(tables, &wiring)?.shakers;
        let mut roles = Roles::find(&wiring, &assembly.organ, &keyed, &couplers, &shakers)?;
        let music: Vec<_> =
            effects.iter().map(|it| roles.add_effect(&wiring, it)).collect::<Result<_, _>>()?;
        let mut signals: Vec<_> = keyed.iter().map(|draft| draft.when).collect();
        for (effect, is_music) in effects.into_iter().zip(music) {
            let when = wiring.logic.restrict(effect.when, |knob| roles.has(knob))?;
            let lasts = assembly.layers.all[effect.layers[0].1].lasts();
            if !when.is_constant() || lasts && wiring.logic.at_load(when) {
                assembly.add_stop(&StopCandidate { is_noise: !is_music, ..effect }, ManualId(0));
                signals.push(when);
            }
        }
        let controls = roles.install(&mut wiring, &keyed, &mut assembly.organ)?;
        let Shadings { shakers, muted, positions } = assembly.read_wind(tables, &wiring)?;

        let (organ, logic) = (&mut assembly.organ, &mut wiring.logic);
        for (stop, when) in organ.stops.iter_mut().zip(signals) {
            stop.switch = logic.emit(when, &mut organ.switches);
        }
        for (when, coupler) in couplers {
            organ
                .couplers
                .push(Coupler { switch: logic.emit(when, &mut organ.switches), ..coupler });
        }
        for (when, kind) in shakers.iter().filter_map(|it| Some((it.when, it.kind?))) {
            let when = logic.restrict(when, |knob| controls.contains_key(&knob))?;
            organ
                .tremulants
                .push(Tremulant { switch: logic.emit(when, &mut organ.switches), kind });
        }
        let control = |switch| controls.get(&wiring.knob(switch)?).copied();
        let (mut pistons, mut cancels) = (BTreeMap::new(), Vec::new());
        for (id, piston, is_cancel) in pistons::read(tables, organ, &by_assignment, control) {
            pistons.insert(id, organ.combinations.push(piston));
            cancels.push(is_cancel);
        }
        let mut layout = ConsoleLayout { muted, ..ConsoleLayout::of(organ) };
        for (it, cancels) in layout.pistons.iter_mut().zip(cancels) {
            it.is_protected = cancels;
        }
        let parts = PlayedParts { routes, homes, by_assignment, controls, pistons, positions };
        assembly.pages = PageDrafts::read(tables, &parts, &mut wiring, organ, &layout);
        Ok((assembly, layout))
    }

    /// Gives the pipes so far their windchests, afresh.
    fn read_wind(&mut self, tables: &XmlTables, wiring: &Wiring) -> Result<Shadings, Cause> {
        (self.organ.windchests, self.organ.enclosures) = Default::default();
        for manual in self.organ.manuals.iter_mut() {
            manual.enclosures.clear();
        }
        windchests::read(tables, wiring, &self.layers.sliders, &self.pipes.layers, &mut self.organ)
    }

    /// The stop gets its switch once the controls are known.
    fn add_stop(&mut self, draft: &StopCandidate, manual: ManualId) {
        let (count, first) =
            (self.organ.manuals[manual].keys, self.organ.manuals[manual].first_note);
        let mut pipe = |index| self.pipes.of(&self.layers, index, manual, &mut self.organ);
        let action = if draft.place.is_some() {
            let mut keys = vec![Vec::new(); count];
            for &(note, index) in &draft.layers {
                keys[(i32::from(note) - first) as usize].push(pipe(index));
            }
            for pipes in &mut keys {
                pipes.sort_unstable();
                pipes.dedup();
            }
            StopAction::Keys(keys)
        } else {
            StopAction::Effect(pipe(draft.layers[0].1))
        };
        let own = draft.stop.as_ref().filter(|_| !draft.is_noise);
        let name = own.map_or(&draft.rank, |stop| &stop.1).clone();
        let (switch, is_noise) = (SwitchId(0), draft.is_noise);
        self.organ.stops.push(Stop { name, manual, switch, action, is_noise });
    }
}
