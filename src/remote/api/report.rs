//! The console as JSON: what it has, which seldom changes, and where all of that stands.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value, json};

use super::pistons;
use crate::control::panel_action::{ConsoleReading, ElementAction};
use crate::control::{
    Button, Console, ControlReport, Piston, Session, Target, USER_COMBINATIONS, from_the_top, words,
};
use crate::organ::panel::SetterElement;
use crate::organ::{CRESCENDO_STEPS, ControlId, Id, ManualId};

/// The labels of a panel that show a value, by their names in the state.
pub(super) const LABELS: [(SetterElement, &str); 6] = [
    (SetterElement::LevelLabel, "level"),
    (SetterElement::StepLabel, "step"),
    (SetterElement::CrescendoLabel, "crescendo"),
    (SetterElement::PitchLabel, "pitch"),
    (SetterElement::TransposeLabel, "transpose"),
    (SetterElement::TemperamentLabel, "temperament"),
];

/// A text that changes whenever a value does, even from one run of Plenum to the next.
pub(super) fn digest(value: &Value) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// The set's own controls, and then the couplers that Plenum adds.
pub(super) fn controls(console: &Console) -> [Value; 2] {
    let own = console.set().definition().controls.len();
    let report = |id: ControlId| {
        let set = if id.index() < own { console.set() } else { console.played() };
        ControlReport::of(set, id, console.is_drawn(id))
    };
    let all = Vec::from_iter(console.definition().controls.ids().map(report));
    [json!(all[..own]), json!(all[own..])]
}

/// `organ` tells one load from another.
pub(super) fn description(session: &Session, console: &Console, organ: &str) -> Value {
    let (definition, further) = (console.definition(), session.further_pistons(console));
    let piston = |(piston, label): (Piston, String)| {
        let name = words::part(console, piston.into());
        json!({ "id": pistons::id(piston), "label": label, "name": name })
    };
    let own = (0..USER_COMBINATIONS).map(|it| (Button::User(it).into(), (it + 1).to_string()));
    let generals = own.chain(words::pistons(console, &further, None)).map(piston);
    let division = |manual: Option<ManualId>| {
        let is_own = |&id: &ControlId| definition.controls[id].manual == manual;
        let mut stops = Vec::from_iter(console.shown_controls().filter(is_own));
        stops.sort_by_key(|&id| definition.controls[id].kind as u8);
        let added = definition.controls.ids().skip(console.set().definition().controls.len());
        let couplers = Vec::from_iter(added.filter(is_own).map(|id| drawstop(console, id)));
        let divisionals = manual.map(|_| words::pistons(console, &further, manual));
        (!stops.is_empty() || !couplers.is_empty()).then(|| {
            json!({
                "name": words::division(definition, manual),
                "stops": Vec::from_iter(stops.iter().map(|&id| drawstop(console, id))),
                "more_couplers": couplers,
                "pistons": Vec::from_iter(divisionals.into_iter().flatten().map(piston)),
            })
        })
    };
    let divisions = from_the_top(definition).map(Some).chain([None]).filter_map(division);
    let swells = definition.enclosures.ids().map(|id| {
        json!({
            "number": id.index() + 1,
            "label": console.layout().enclosure_labels[id],
            "name": words::target(console, Target::Swell(id)),
            "fader": definition.is_fader(id),
        })
    });
    let panels = console.set().panels.ready().map(|it| &it.panels);
    json!({
        "name": definition.name,
        "organ": organ,
        "divisions": Vec::from_iter(divisions),
        "generals": Vec::from_iter(generals),
        "swells": Vec::from_iter(swells),
        "crescendo_steps": CRESCENDO_STEPS,
        "steps": Vec::from_iter((1..=console.steps()).map(|it| console.step_name(it))),
        "levels": Vec::from_iter((1..=Console::MEMORY_LEVELS).map(|it| console.level_name(it))),
        "panels": panels.map(|all| Vec::from_iter(all.iter().map(|it| &it.name))),
    })
}

fn drawstop(console: &Console, id: ControlId) -> Value {
    let ControlReport { number, label, kind, .. } = ControlReport::of(console.played(), id, false);
    let (engraving, size) = words::control_engraving(label, console.definition().controls[id].kind);
    json!({ "number": number, "label": label, "kind": kind, "engraving": engraving, "size": size })
}

pub(super) fn state(session: &Session, console: &Console) -> Value {
    let (organ, all) = (console.definition(), pistons::all(console));
    let reading = ConsoleReading::new(session, console, &[]);
    let controls = |is_so: &dyn Fn(ControlId) -> bool| {
        Vec::from_iter(organ.controls.ids().filter(|&id| is_so(id)).map(|id| id.index() + 1))
    };
    let combinations = |is_so: &dyn Fn(Piston) -> bool| {
        let all = all.iter().copied().filter(|&it| pistons::is_combination(it) && is_so(it));
        Vec::from_iter(all.map(pistons::id))
    };
    let (presses, last) = console.last_press(&all);
    let last =
        last.map(|it| json!({ "id": pistons::id(it), "name": words::part(console, it.into()) }));
    let switches = reading.switches().entries().filter(|it| *it.1).map(|it| it.0.index() + 1);
    let labels = LABELS.map(|(label, name)| (name, reading.value(ElementAction::Setter(label))));
    let crescendo_step = console.crescendo_step();
    json!({
        "engaged": controls(&|id| console.is_drawn(id)),
        "in_crescendo": controls(&|id| console.is_in_crescendo(crescendo_step, id)),
        "unloaded": controls(&|id| console.is_without_pipes(id)),
        "lit": combinations(&|it| console.is_piston_lit(it)),
        "filled": combinations(&|it| console.moves(it).next().is_some()),
        "presses": presses,
        "last_piston": last,
        "setter": console.is_setting(),
        "can_undo": console.can_undo(),
        "level": console.level(),
        "step": console.step(),
        "swells": Vec::from_iter(organ.enclosures.ids().map(|id| rounded(console.swell(id)))),
        "crescendo": rounded(console.crescendo()),
        "crescendo_step": crescendo_step,
        "transpose": session.parameters().transpose.value(),
        "indicators": Vec::from_iter(switches),
        "labels": Value::from_iter(labels),
    })
}

/// Without the digits that widening to 64 bits would add.
fn rounded(position: f32) -> f64 {
    (1e6 * f64::from(position)).round() / 1e6
}
