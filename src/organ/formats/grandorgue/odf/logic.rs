//! The switch behind every stop, coupler, tremulant and numbered switch.

use super::OdfReader;
use crate::organ::files::limits::LIST;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::{Control, ControlKind, Function, Switch, SwitchId};

/// Each word with its function, and whether it takes one input without counting it.
const FUNCTIONS: [(&str, Option<(Function, bool)>); 7] = [
    ("Input", None),
    ("And", Some((Function::And, false))),
    ("Or", Some((Function::Or, false))),
    ("Nand", Some((Function::Nand, false))),
    ("Nor", Some((Function::Nor, false))),
    ("Xor", Some((Function::Xor, false))),
    ("Not", Some((Function::Nor, true))),
];

impl<'a> OdfReader<'a> {
    /// They come first, so their ids are below [`LIST`].
    pub(in crate::organ) fn read_switches(&mut self) {
        for section in self.sections("NumberOfSwitches", "Switch") {
            let switch = section.map(|section| self.add_switch(section));
            self.switches.push(switch);
        }
    }

    /// An object whose logic has no input left is handed to the organist.
    pub(in crate::organ) fn add_switch(&mut self, section: Section<'a>) -> SwitchId {
        let switch = self.read_logic(section).unwrap_or_else(|| {
            let control = self.definition.controls.push(Control {
                name: section.name(),
                kind: ControlKind::Switch,
                manual: None,
                stops: Vec::new(),
                engaged: section.flag("DefaultToEngaged").unwrap_or(false),
                after_cancel: match section.integer("GCState", -1..=1) {
                    Some(-1) => None,
                    state => Some(state == Some(1)),
                },
                hidden: false,
            });
            Switch { function: Function::Input(control), inputs: Vec::new() }
        });
        self.switch_sections.push(section);
        self.definition.switches.push(switch)
    }

    fn read_logic(&self, section: Section) -> Option<Switch> {
        let word = section.get("Function")?;
        let (function, single) = word.choice(&FUNCTIONS)??;
        let fields: Vec<_> = match single {
            true => vec![section.require("Switch001")],
            false => section.list("SwitchCount", "Switch", LIST).map(|(_, field)| field).collect(),
        };
        let mut inputs = Vec::new();
        for field in fields.into_iter().flatten() {
            match field.pick(&self.switches) {
                Some(input) if inputs.contains(&input) => {
                    field.reject::<()>("listed twice", "is listed twice");
                }
                input => inputs.extend(input),
            }
        }
        match inputs.is_empty() {
            true => word.reject("no inputs", "has no switch to follow"),
            false => Some(Switch { function, inputs }),
        }
    }
}
