//! GrandOrgue's MIDI assignments, as the organ's own bindings.

use super::rules;
use crate::control::binding::{Binding, Rule};
use crate::control::console::Console;
use crate::control::console::combinations::{Button, Piston};
use crate::control::console::parts::{ConsolePart, Target};
use crate::organ::{CmbAssignment, CmbEvent, CmbPart, Omissions};

const UNKNOWN_EVENT: &str = "MIDI events of a type or with a number that Plenum cannot use";

fn binding(rule: Rule, event: &CmbEvent) -> Binding {
    let debounce_ms = event.debounce_ms.clamp(0, u16::MAX.into()) as u16;
    Binding { rule, device: event.device.clone(), debounce_ms, sends_key_up: event.sends_key_up }
}

impl Console {
    /// They replace the bindings of their parts, and any that would clash. Says whether there were lamps.
    pub(super) fn take_assignments(&self, all: &[CmbAssignment], left_out: &mut Omissions) -> bool {
        let (mut bindings, mut has_lamps) = (Vec::new(), false);
        for assignment in all {
            let Some(part) = self.part_for(assignment.part) else {
                left_out
                    .name("the MIDI of parts that Plenum or this organ lacks", &assignment.name);
                continue;
            };
            let mut own = self.received(part, assignment, left_out);
            for lamp in self.sent(part, assignment, left_out) {
                has_lamps = true;
                let is_answered = matches!(lamp.rule, Rule::Rodgers { .. })
                    && own.iter().any(|it| it.rule == lamp.rule);
                own.extend((!is_answered).then_some(lamp));
            }
            bindings.extend(own.into_iter().map(|it| (part, it, &assignment.name)));
        }
        if !bindings.is_empty() {
            self.change_bindings(|table| {
                table.remove(|part, old| {
                    bindings.iter().any(|it| it.0 == part || it.1.clashes(old))
                });
                for (part, binding, name) in bindings {
                    if !table.add(part, binding) {
                        left_out.name("MIDI events beyond the most that an organ can have", name);
                    }
                }
            });
        }
        has_lamps
    }

    fn part_for(&self, part: CmbPart) -> Option<ConsolePart> {
        Some(match part {
            CmbPart::Control(control) => Target::Control(self.control_for(control)?).into(),
            CmbPart::Keyboard(id) => ConsolePart::Keyboard(id),
            CmbPart::Swell(id) => Target::Swell(id).into(),
            CmbPart::Crescendo => ConsolePart::Crescendo,
            CmbPart::Piston(id) => Target::Button(Button::Piston(id)).into(),
            CmbPart::Reversible(place) => Piston::Reversible(place).into(),
            CmbPart::Banked(piston) => Piston::from(piston).into(),
            CmbPart::Set => ConsolePart::Set,
            CmbPart::Cancel => Target::Button(Button::Cancel).into(),
            CmbPart::Previous => Piston::Previous.into(),
            CmbPart::Next => Piston::Next.into(),
            CmbPart::Insert => Piston::Insert.into(),
            CmbPart::Delete => Piston::Delete.into(),
            CmbPart::PreviousBank => Piston::LevelDown.into(),
            CmbPart::NextBank => Piston::LevelUp.into(),
        })
    }

    fn received(
        &self,
        part: ConsolePart,
        CmbAssignment { name, received, .. }: &CmbAssignment,
        left_out: &mut Omissions,
    ) -> Vec<Binding> {
        let mut bindings = Vec::new();
        for event in received {
            let rules = match part {
                ConsolePart::Keyboard(id) => {
                    let mut map = self.definition().manuals[id].note_map.iter().zip(0..);
                    let skips_map = ["NoteNormal", "NoteShortOctave"].contains(&&*event.kind);
                    if skips_map && map.any(|(&to, from)| to != from) {
                        left_out.name("playing past the set's own map of keys", name);
                    }
                    if event.low > event.high {
                        left_out.name("reversed velocities", name);
                    }
                    rules::of_keyboard(event).map(|it| vec![it])
                }
                _ if part.is_continuous() => rules::of_pedal(event).map(|it| vec![it]),
                _ => rules::of_button(event),
            };
            match rules.filter(|it| it.iter().all(Rule::is_valid)) {
                Some(rules) => bindings.extend(rules.into_iter().map(|it| binding(it, event))),
                None => left_out.name(UNKNOWN_EVENT, format_args!("{} of {name}", event.kind)),
            }
        }
        bindings
    }

    fn sent(
        &self,
        part: ConsolePart,
        CmbAssignment { name, sent, .. }: &CmbAssignment,
        left_out: &mut Omissions,
    ) -> Vec<Binding> {
        let mut lamps = Vec::new();
        for event in sent {
            match rules::of_lamp(event).filter(Rule::is_valid) {
                _ if event.kind.starts_with("HW") => left_out.name("texts for displays", name),
                _ if self.is_lit(part).is_none() => {
                    left_out.name("what keyboards, pedals and pistons send", name);
                }
                Some(rule) => lamps.push(binding(rule, event)),
                None => left_out.name(UNKNOWN_EVENT, format_args!("{} of {name}", event.kind)),
            }
        }
        lamps
    }
}
