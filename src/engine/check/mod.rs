//! Tries every control of an organ on every key, through the action that the audio thread plays.
//! It allocates, and is for the loader and the command line.

mod couplers;
mod findings;
mod trial;

use std::collections::BTreeSet;

pub(crate) use self::findings::{Finding, FindingKind, note_ranges};
use self::trial::{KeyResult, Trial};
use crate::organ::{
    ControlId, Coupler, CouplerKind, Definition, Id, ManualId, Reach, SampleSet, StopAction,
    StopId, SwitchId, Table,
};

type Registration = Table<ControlId, bool>;

/// This many missing files are named in the message.
const NAMED_FILES: usize = 3;

struct Checker<'a> {
    organ: &'a Definition,
    set: &'a SampleSet,
    reach: Reach<'a>,
    trial: Trial<'a>,
    usual: Registration,
    /// What every trial starts from: no stop, and only the couplers that route keys.
    bare: Registration,
    findings: Vec<Finding>,
}

/// What is wrong or odd about an organ, the worst first.
pub(crate) fn check(set: &SampleSet) -> Vec<Finding> {
    let organ = set.definition();
    let usual = organ.default_registration();
    let mut check = Checker {
        organ,
        set,
        reach: Reach::new(organ, |pipe| !set.report.lost[pipe]),
        trial: Trial::new(organ, &set.report.lost),
        bare: organ.bare_registration(&usual),
        usual,
        findings: Vec::new(),
    };
    check.files();
    check.stops();
    for coupler in organ.couplers.iter() {
        check.coupler(coupler);
    }
    check.idle_controls();
    for manual in organ.manuals.ids() {
        check.keyboard(manual);
    }
    check.findings.sort_by_key(|finding| finding.kind);
    check.findings
}

impl Checker<'_> {
    fn report(
        &mut self,
        kind: FindingKind,
        control: Option<ControlId>,
        notes: u128,
        message: String,
    ) {
        self.findings.push(Finding { kind, control, notes, message });
    }

    fn name(&self, id: ControlId) -> String {
        format!("{} ({})", self.set.full_label(id), id.index() + 1)
    }

    fn files(&mut self) {
        let missing = &self.set.report.missing;
        let named = missing[..missing.len().min(NAMED_FILES)].join(", ");
        let message = match missing.len() {
            0 => return,
            1 => format!("1 file is missing: {named}"),
            count @ ..=NAMED_FILES => format!("{count} files are missing: {named}"),
            count => format!("{count} files are missing, among them {named}"),
        };
        self.report(FindingKind::MissingFiles, None, 0, message);
    }

    /// `drawn` with what it takes to turn a switch on.
    fn with(&self, mut drawn: Registration, switch: SwitchId) -> Option<Registration> {
        for (id, on) in self.organ.needs(switch, &drawn, None)? {
            drawn[id] = on;
        }
        Some(drawn)
    }

    /// `drawn` with every coupler that passes keys on and is `chosen`.
    fn coupled(&self, drawn: Registration, chosen: impl Fn(&Coupler) -> bool) -> Registration {
        let couplers = self.organ.couplers.iter().filter(|it| it.kind != CouplerKind::UnisonOff);
        couplers
            .filter(|it| chosen(it))
            .fold(drawn, |drawn, coupler| self.with(drawn.clone(), coupler.switch).unwrap_or(drawn))
    }

    /// The notes of a stop's own manual that sound it, or why nothing does.
    fn try_stop(&mut self, id: StopId) -> Result<u128, &'static str> {
        let (organ, stop) = (self.organ, &self.organ.stops[id]);
        if stop.pipes().all(|pipe| self.set.report.lost[pipe]) {
            let is_empty = stop.pipes().next().is_none();
            return Err(if is_empty { "no key has a pipe" } else { "its samples cannot be read" });
        }
        let off = "no setting of the switches draws it";
        let drawn = self.with(self.bare.clone(), stop.switch).ok_or(off)?;
        let hears = |heard: &KeyResult| heard.has_stop(id);
        let notes = self.trial.notes(&drawn, stop.manual, hears);
        if notes != 0 || matches!(stop.action, StopAction::Effect(_)) {
            return Ok(notes);
        }
        let drawn = self.with(self.coupled(drawn, |_| true), stop.switch).ok_or(off)?;
        let is_reached = organ.manuals.ids().any(|it| self.trial.notes(&drawn, it, hears) != 0);
        is_reached.then_some(0).ok_or("no key reaches its pipes, even through couplers")
    }

    fn stops(&mut self) {
        let organ = self.organ;
        let mut tried = organ.stops.map(|_| None);
        for id in organ.stops.ids().filter(|&id| !organ.stops[id].is_noise) {
            tried[id] = Some(self.try_stop(id));
        }
        for (id, control) in organ.controls.entries().filter(|(_, it)| !it.stops.is_empty()) {
            let outcomes: Vec<_> = control.stops.iter().filter_map(|&it| tried[it]).collect();
            if let Some(&Err(cause)) =
                outcomes.first().filter(|_| outcomes.iter().all(Result::is_err))
            {
                let message = format!("{} never sounds: {cause}", self.name(id));
                self.report(FindingKind::SilentStop, Some(id), 0, message);
                for &it in &control.stops {
                    tried[it] = tried[it].and(Some(Ok(0)));
                }
            } else if let Some(manual) = control.manual {
                let own = control.stops.iter().filter(|&&it| organ.stops[it].manual == manual);
                let notes = own.filter_map(|&it| tried[it]?.ok()).fold(0, |all, it| all | it);
                self.compass(id, manual, notes);
            }
        }
        for (stop, outcome) in organ.stops.iter().zip(tried.iter()) {
            if let Some(Err(cause)) = outcome {
                let name = organ.full_name(Some(stop.manual), &stop.name);
                self.report(
                    FindingKind::SilentStop,
                    None,
                    0,
                    format!("{name} never sounds: {cause}"),
                );
            }
        }
    }

    /// Reports the keys on which a control does nothing, if it sounds on any `notes`.
    fn compass(&mut self, id: ControlId, manual: ManualId, notes: u128) {
        if notes == 0 {
            return;
        }
        let silent = self.reach.playable(manual) & !notes;
        let piped = self.reach.piped(manual);
        let within = u128::MAX >> notes.leading_zeros() & u128::MAX << notes.trailing_zeros();
        for (kind, notes, words) in [
            (FindingKind::Gap, silent & within, "has a gap at"),
            (FindingKind::ShortCompass, silent & piped & !within, "does not reach"),
        ] {
            if notes != 0 {
                let message = format!("{} {words} {}", self.name(id), note_ranges(notes));
                self.report(kind, Some(id), notes, message);
            }
        }
    }

    fn idle_controls(&mut self) {
        let organ = self.organ;
        let shaken: BTreeSet<_> = organ.pipes.iter().map(|pipe| pipe.windchest).collect();
        let tremulants = shaken.iter().flat_map(|&chest| &organ.windchests[chest].tremulants);
        let driven = (organ.stops.iter().map(|stop| stop.switch))
            .chain(organ.couplers.iter().map(|coupler| coupler.switch))
            .chain(tremulants.map(|&id| organ.tremulants[id].switch));
        let driving: BTreeSet<_> = driven.flat_map(|it| organ.controls_behind(it)).collect();
        for id in organ.controls.ids().filter(|id| !driving.contains(id)) {
            self.report(
                FindingKind::IdleSwitch,
                Some(id),
                0,
                format!("{} drives nothing", self.name(id)),
            );
        }
    }

    fn keyboard(&mut self, manual: ManualId) {
        let (organ, playable) = (self.organ, self.reach.playable(manual));
        let name = &organ.manuals[manual].name;
        let own = organ.controls.map(|control| control.engaged);
        let [silent_as_set, silent] = [&own, &self.usual]
            .map(|drawn| playable & !self.trial.notes(drawn, manual, |heard| heard.has_music()));
        let piped = self.reach.piped(manual);
        for (notes, cause) in [
            (silent & !piped, ": no stop has pipes there"),
            (silent & piped, " as the organ opens"),
        ] {
            if notes != 0 {
                let message = format!("{name} is silent at {}{cause}", note_ranges(notes));
                self.report(FindingKind::SilentKeys, None, notes, message);
            }
        }
        if silent_as_set != silent {
            let added = organ.controls.entries().filter(|&(id, control)| {
                self.usual[id] != control.engaged && control.manual.is_none_or(|it| it == manual)
            });
            let added: Vec<_> = added.map(|(id, _)| self.name(id)).collect();
            let moves = if added.is_empty() { "other divisions".into() } else { added.join(", ") };
            let message = format!(
                "The set's own default leaves {name} silent at {}; Plenum opens it with {moves}",
                note_ranges(silent_as_set)
            );
            self.report(FindingKind::SilentDefault, None, silent_as_set, message);
        }
    }
}
