//! A binding as it is typed, and why it may not be one yet.

use super::pattern_draft::{PatternDraft, PatternKind, number, run, run_text};
use crate::control::binding::{Binding, KeyRange, Pattern, RodgersMap, Rule};
use crate::control::midi::Gesture;

/// The kinds of [`Rule`].
#[derive(Clone, Copy, PartialEq)]
pub enum RuleKind {
    State,
    Toggle,
    On,
    Off,
    Bit,
    Rodgers,
    Range,
    Keys,
    Lamp,
}

impl RuleKind {
    pub fn of(rule: &Rule) -> Self {
        match rule {
            Rule::State { .. } => Self::State,
            Rule::Toggle(_) => Self::Toggle,
            Rule::On(_) => Self::On,
            Rule::Off(_) => Self::Off,
            Rule::Bit { .. } => Self::Bit,
            Rule::Rodgers { .. } => Self::Rodgers,
            Rule::Range { .. } => Self::Range,
            Rule::Keys(_) => Self::Keys,
            Rule::Lamp { .. } => Self::Lamp,
        }
    }

    /// Those that can work a thing.
    pub fn suited_to(gesture: Gesture) -> &'static [Self] {
        use RuleKind::*;
        match gesture {
            Gesture::Stop | Gesture::HeldPiston => &[State, Toggle, On, Off, Bit, Rodgers, Lamp],
            Gesture::Piston => &[On, Bit, Rodgers],
            Gesture::Pedal => &[Range, State, Toggle],
            Gesture::Dial => &[Range],
            Gesture::Keyboard => &[Keys],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::State => "On and off",
            Self::Toggle => "Toggle",
            Self::On => "Press, or on only",
            Self::Off => "Off only",
            Self::Bit => "One bit",
            Self::Rodgers => "Rodgers stop",
            Self::Range => "Pedal",
            Self::Keys => "Keyboard",
            Self::Lamp => "Lamp only",
        }
    }
}

/// The fields of every kind of rule, so that none is lost while the kind is chosen.
pub struct BindingDraft {
    pub kind: RuleKind,
    pub device: Option<String>,
    /// The message for on, or the only one. A keyboard has its channel here.
    pub on: PatternDraft,
    pub off: PatternDraft,
    pub bit: String,
    pub rodgers_device: String,
    pub rodgers_stop: String,
    /// A keyboard's lowest and highest key, or a pedal's value when shut and when open.
    pub ends: [String; 2],
    pub transpose: String,
    pub velocities: String,
    pub is_short_octave: bool,
    pub debounce_ms: String,
    pub sends_key_up: bool,
}

impl BindingDraft {
    pub fn of(binding: &Binding) -> Self {
        let blank = PatternDraft { kind: PatternKind::ALL[0].0, ..PatternDraft::of(None) };
        let (on, off) = match &binding.rule {
            Rule::State { on, off } => (PatternDraft::of(Some(on)), PatternDraft::of(Some(off))),
            Rule::Lamp { on, off } => {
                (PatternDraft::of(on.as_ref()), PatternDraft::of(off.as_ref()))
            }
            Rule::Toggle(it) | Rule::On(it) | Rule::Off(it) => {
                let only = PatternDraft::of(Some(it));
                (only.clone(), PatternDraft { values: "0".into(), ..only })
            }
            &(Rule::Bit { address, .. } | Rule::Range { address, .. }) => {
                let [on, off] = [[64, 127], [0, 63]].map(|it| Pattern::Values(address, it));
                (PatternDraft::of(Some(&on)), PatternDraft::of(Some(&off)))
            }
            Rule::Keys(keys) => (PatternDraft { channel: keys.channel, ..blank.clone() }, blank),
            Rule::Rodgers { .. } => (blank.clone(), blank),
        };
        let mut draft = Self {
            kind: RuleKind::of(&binding.rule),
            device: binding.device.clone(),
            on,
            off,
            bit: "0".into(),
            rodgers_device: "16".into(),
            rodgers_stop: "0".into(),
            ends: ["0".into(), "127".into()],
            transpose: "0".into(),
            velocities: String::new(),
            is_short_octave: false,
            debounce_ms: binding.debounce_ms.to_string(),
            sends_key_up: binding.sends_key_up,
        };
        match binding.rule {
            Rule::Bit { bit, .. } => draft.bit = bit.to_string(),
            Rule::Rodgers { device, stop } => {
                (draft.rodgers_device, draft.rodgers_stop) = (device.to_string(), stop.to_string());
            }
            Rule::Range { shut, open, .. } => {
                draft.ends = [shut, open].map(|it| (it + draft.on.first_value()).to_string());
            }
            Rule::Keys(keys) => {
                draft.ends = keys.keys.map(|it| it.to_string());
                draft.transpose = keys.transpose.to_string();
                draft.velocities = keys.velocities.map(|it| run_text(it, 0)).unwrap_or_default();
                draft.is_short_octave = keys.is_short_octave;
            }
            _ => {}
        }
        draft
    }

    /// The binding, or the reason why there is none.
    pub fn binding(&self) -> Result<Binding, String> {
        Ok(Binding {
            rule: self.rule()?,
            device: self.device.clone(),
            debounce_ms: number("The debounce", &self.debounce_ms, 0..=u16::MAX.into())?,
            sends_key_up: self.sends_key_up,
        })
    }

    fn rule(&self) -> Result<Rule, String> {
        Ok(match self.kind {
            RuleKind::State => {
                let (on, off) = (self.on.pattern()?, self.off.pattern()?);
                if on == off {
                    return Err("On and off are the same message. That is a toggle.".into());
                }
                Rule::State { on, off }
            }
            RuleKind::Toggle => Rule::Toggle(self.on.pattern()?),
            RuleKind::On => Rule::On(self.on.pattern()?),
            RuleKind::Off => Rule::Off(self.on.pattern()?),
            RuleKind::Bit => {
                Rule::Bit { address: self.on.address()?, bit: number("The bit", &self.bit, 0..=6)? }
            }
            RuleKind::Rodgers => Rule::Rodgers {
                device: number("The device ID", &self.rodgers_device, 0..=127)?,
                stop: number("The stop", &self.rodgers_stop, 0..=i32::from(RodgersMap::STOPS - 1))?,
            },
            RuleKind::Range => {
                let [shut, open] = self.ends("An end", self.on.first_value())?;
                if shut == open {
                    return Err("A pedal's two ends must differ.".into());
                }
                Rule::Range { address: self.on.address()?, shut, open }
            }
            RuleKind::Keys => Rule::Keys(self.keys()?),
            RuleKind::Lamp => {
                Rule::Lamp { on: self.on.pattern_if_any()?, off: self.off.pattern_if_any()? }
            }
        })
    }

    fn ends(&self, what: &str, first: u8) -> Result<[u8; 2], String> {
        let end = |text| number::<u8>(what, text, first.into()..=127 + i32::from(first));
        Ok([end(&self.ends[0])? - first, end(&self.ends[1])? - first])
    }

    fn keys(&self) -> Result<KeyRange, String> {
        let keys = self.ends("A key", 0)?;
        if keys[0] > keys[1] {
            return Err("The lowest key lies above the highest.".into());
        }
        let has_velocities = !self.velocities.trim().is_empty();
        Ok(KeyRange {
            channel: self.on.channel,
            keys,
            transpose: number("The transposition", &self.transpose, -127..=127)?,
            velocities: has_velocities
                .then(|| run("A velocity", &self.velocities, 0))
                .transpose()?,
            is_short_octave: self.is_short_octave,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_binding_comes_through_its_fields_unchanged() {
        let program = r#"{"kind":"program","channel":15,"number":null}"#;
        let banked = r#"{"kind":"program","channel":0,"number":130}"#;
        let nrpn = r#"{"kind":"nrpn","channel":null,"number":132}"#;
        for rule in [
            format!(r#"{{"state":{{"on":{{"values":[{nrpn},[64,127]]}},"off":{{"values":[{nrpn},[0,0]]}}}}}}"#),
            format!(r#"{{"toggle":{{"values":[{banked},[127,127]]}}}}"#),
            r#"{"on":{"exclusive":"F0 31 2F 70 01 F7"}}"#.to_owned(),
            r#"{"off":{"exclusive_between":["F0 35 08 01 F7","F0 35 0F 01 F7"]}}"#.to_owned(),
            format!(r#"{{"bit":{{"address":{nrpn},"bit":6}}}}"#),
            r#"{"rodgers":{"device":17,"stop":895}}"#.to_owned(),
            format!(r#"{{"range":{{"address":{program},"shut":127,"open":0}}}}"#),
            r#"{"keys":{"channel":3,"keys":[48,96],"transpose":-12,"velocities":null,"is_short_octave":true}}"#.to_owned(),
            format!(r#"{{"lamp":{{"on":null,"off":{{"values":[{program},[0,0]]}}}}}}"#),
        ] {
            let rule = serde_json::from_str(&rule).unwrap();
            let device = Some("Console".to_owned());
            let binding = Binding { rule, device, debounce_ms: 30, sends_key_up: true };
            assert_eq!(BindingDraft::of(&binding).binding(), Ok(binding));
        }
    }
}
