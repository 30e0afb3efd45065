//! Which controls are drawn: at the start, or as a user lists them.

use super::{
    Control, ControlId, ControlKind, Definition, Id, ManualId, PipeId, Stop, StopAction, SwitchId,
    Table, text,
};

/// A list of controls that names none, or more than one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RegistrationError {
    /// No control has the name or number.
    #[error("no stop, coupler or tremulant is called \"{name}\"; there are: {}", .choices.join(", "))]
    Unknown {
        /// As it was given.
        name: String,
        /// Those with a similar name, or else all.
        choices: Vec<String>,
    },
    /// Several have.
    #[error("\"{name}\" could be {}; give its manual or its number", .choices.join(" or "))]
    Ambiguous {
        /// As it was given.
        name: String,
        /// Each with its manual and number.
        choices: Vec<String>,
    },
}

impl Stop {
    /// Every pipe that it can sound.
    pub fn pipes(&self) -> impl Iterator<Item = PipeId> {
        let (keys, effect) = match &self.action {
            StopAction::Keys(keys) => (&keys[..], None),
            StopAction::Effect(pipe) => (&[][..], Some(*pipe)),
        };
        keys.iter().flatten().copied().chain(effect)
    }

    fn speaks(&self) -> bool {
        !self.is_noise
            && matches!(self.action, StopAction::Keys(_))
            && self.pipes().next().is_some()
    }
}

/// The same for names that differ in case, spaces or the kind of apostrophe.
fn comparable(name: &str) -> String {
    text::fold(&name.replace(['’', '′', '´', '`'], "'")).split_whitespace().collect()
}

impl Definition {
    /// The organ's own defaults. If no key would sound with those, one 8' stop on each manual and
    /// one pedal stop are drawn too.
    pub fn default_registration(&self) -> Table<ControlId, bool> {
        let mut drawn = self.controls.map(|control| control.engaged);
        if self.speaks(&drawn) {
            return drawn;
        }
        for id in self.manuals.ids().filter_map(|manual| self.foundation(manual)) {
            drawn[id] = true;
        }
        // Some sets stay dumb until their blower is started.
        for (id, control) in self.controls.entries() {
            if control.kind == ControlKind::Switch && !drawn[id] {
                if self.speaks(&drawn) {
                    break;
                }
                drawn[id] = true;
                drawn[id] = self.speaks(&drawn);
            }
        }
        drawn
    }

    /// The controls of a comma list: `all` for every speaking stop, `none`, or controls by name,
    /// by `Manual/Name` or by number. Switches, such as a blower, otherwise keep their defaults.
    pub fn registration(&self, list: &str) -> Result<Table<ControlId, bool>, RegistrationError> {
        let mut drawn =
            self.controls.map(|control| control.kind == ControlKind::Switch && control.engaged);
        let items: Vec<_> = list.split(',').collect();
        let mut rest = &items[..];
        while let Some(first) = rest.first() {
            // A name may hold a comma itself.
            let joined = rest.get(..2).and_then(|two| self.find_control(&two.join(",")).ok());
            match (joined, comparable(first).as_str()) {
                (Some(id), _) => drawn[id] = true,
                (_, "" | "none") => {}
                (_, "all") => {
                    for (id, control) in self.controls.entries() {
                        drawn[id] |= control.kind == ControlKind::Stop;
                    }
                }
                _ => drawn[self.find_control(first)?] = true,
            }
            rest = &rest[1 + usize::from(joined.is_some())..];
        }
        Ok(drawn)
    }

    /// The control that a name, `Manual/Name` or number means. Case and spaces do not count.
    pub fn find_control(&self, name: &str) -> Result<ControlId, RegistrationError> {
        let wanted = comparable(name);
        if let Some(index) = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1))
            && index < self.controls.len()
        {
            return Ok(ControlId::new(index));
        }
        let those = |test: &dyn Fn(&Control) -> bool| -> Vec<ControlId> {
            self.controls.ids().filter(|&id| test(&self.controls[id])).collect()
        };
        let full = |control: &Control| comparable(&self.full_name(control.manual, &control.name));
        let mut found =
            those(&|control| comparable(&control.name) == wanted || full(control) == wanted);
        if found.is_empty() {
            // Shells make the foot mark awkward to type.
            let bare = |name: String| name.replace('\'', "") == wanted;
            found = those(&|control| bare(comparable(&control.name)) || bare(full(control)));
        }
        if found.iter().any(|&id| !self.controls[id].hidden) {
            found.retain(|&id| !self.controls[id].hidden);
        }
        let name = name.trim().to_owned();
        let describe = |ids: Vec<ControlId>| {
            let each = |id: ControlId| {
                let Control { manual, name, .. } = &self.controls[id];
                format!("{} ({})", self.full_name(*manual, name), id.index() + 1)
            };
            ids.into_iter().map(each).collect()
        };
        match found[..] {
            [id] => Ok(id),
            [] => {
                let mut similar = those(&|control| full(control).contains(&wanted));
                if similar.is_empty() {
                    similar = those(&|control| !control.hidden);
                }
                Err(RegistrationError::Unknown { name, choices: describe(similar) })
            }
            _ => Err(RegistrationError::Ambiguous { name, choices: describe(found) }),
        }
    }

    /// The state of every switch under a registration.
    pub(super) fn settle(&self, drawn: &Table<ControlId, bool>) -> Table<SwitchId, bool> {
        let mut switches = self.switches.map(|_| false);
        self.settle_switches(drawn, &mut switches);
        switches
    }

    fn speaks(&self, drawn: &Table<ControlId, bool>) -> bool {
        let switches = self.settle(drawn);
        self.stops.iter().any(|stop| switches[stop.switch] && stop.speaks())
    }

    /// The first stop of a manual that is nearest to 8', or 16' in the pedal, over most of its keys.
    fn foundation(&self, manual: ManualId) -> Option<ControlId> {
        let wanted = if self.manuals[manual].is_pedal { 4.0 } else { 8.0 };
        let unfitness = |control: &Control| {
            let pipes: Vec<_> =
                control.stops.iter().flat_map(|&id| self.stops[id].pipes()).collect();
            let harmonic = match footage(&control.name) {
                Some(feet) => 64.0 / feet,
                None => self.pipes[*pipes.get(pipes.len() / 2)?].harmonic,
            };
            let semitones = (12.0 * (harmonic / wanted).log2()).abs().round() as u32;
            let is_short = 4 * pipes.len() < 3 * self.manuals[manual].compass.len();
            (!pipes.is_empty()).then_some((semitones, is_short))
        };
        let stops = (self.controls.entries()).filter(|(_, control)| {
            control.kind == ControlKind::Stop && control.manual == Some(manual)
        });
        stops.filter_map(|(id, control)| Some((unfitness(control)?, id))).min().map(|(_, id)| id)
    }
}

/// The length in feet that a name such as "Octave 4'" ends in. Many sets state it nowhere else.
pub(super) fn footage(name: &str) -> Option<f32> {
    let name = name.trim_end_matches("ft").trim_end_matches([' ', '\'', '’', '′']);
    let before = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let feet = name[before.len()..].parse::<u8>().ok()?;
    (feet.is_power_of_two() && feet <= 64 && !before.ends_with(['/', '.'])).then_some(feet.into())
}
