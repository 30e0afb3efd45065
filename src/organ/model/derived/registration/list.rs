//! Controls as a user names and lists them.

use crate::organ::model::spelling;
use crate::organ::{Control, ControlId, ControlKind, Definition, Id, Table};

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

/// The same for names that differ in case, spaces or the kind of apostrophe.
pub(in crate::organ) fn comparable(name: &str) -> String {
    spelling::fold(&name.replace(['’', '′', '´', '`'], "'")).split_whitespace().collect()
}

impl Definition {
    /// The controls of a comma list, read from left to right: `all` for every speaking stop, `none`,
    /// `default` for what the organ opens with, or controls by name, by `Manual/Name` or by number.
    /// `-` before any of these, or `=off` after it, retires it.
    ///
    /// Switches, such as a blower, otherwise stay as the organ opens, and so do the couplers that
    /// only route keys to their pipes.
    pub fn registration(&self, list: &str) -> Result<Table<ControlId, bool>, RegistrationError> {
        self.registration_by(list, |name| self.find_control(name))
    }

    /// The same, with another way to find a control by its name.
    pub(crate) fn registration_by(
        &self,
        list: &str,
        find: impl Fn(&str) -> Result<ControlId, RegistrationError>,
    ) -> Result<Table<ControlId, bool>, RegistrationError> {
        let usual = self.default_registration();
        let mut drawn = self.bare_registration(&usual);
        let named = |item: &str| {
            let (name, on) = with_position(item);
            find(item).map(|id| (id, true)).or_else(|_| Ok((find(name)?, on)))
        };
        let items: Vec<_> = list.split(',').collect();
        let mut rest = &items[..];
        while let Some(first) = rest.first() {
            // A name may hold a comma itself.
            let joined = rest.get(..2).and_then(|two| named(&two.join(",")).ok());
            let (word, on) = with_position(first);
            let chosen = |test: &dyn Fn(ControlId) -> bool| {
                self.controls.ids().filter(|&id| test(id)).map(|id| (id, on)).collect()
            };
            let is_stop = |it: &Control| it.kind == ControlKind::Stop && !it.hidden;
            let moves: Vec<_> = match (joined, comparable(word).as_str()) {
                (Some(state), _) => vec![state],
                (_, "" | "none") => Vec::new(),
                (_, "all") => chosen(&|id| is_stop(&self.controls[id])),
                (_, "default") if find(first).is_err() => chosen(&|id| usual[id]),
                _ => vec![named(first)?],
            };
            for (id, on) in moves {
                drawn[id] = on;
            }
            rest = &rest[1 + usize::from(joined.is_some())..];
        }
        Ok(drawn)
    }

    /// What is left of the `usual` registration with no stop drawn: its switches, and the couplers
    /// from a keyboard with no stops, to a division with no keys, or that a cancel leaves on.
    pub(crate) fn bare_registration(
        &self,
        usual: &Table<ControlId, bool>,
    ) -> Table<ControlId, bool> {
        let stays = |(id, control): (ControlId, &Control)| match control.kind {
            ControlKind::Switch => usual[id],
            ControlKind::Coupler => usual[id] && control.after_cancel != Some(false),
            _ => false,
        };
        let mut drawn: Table<ControlId, bool> = self.controls.entries().map(stays).collect();
        let routing = self.couplers.iter().filter(|coupler| {
            !self.has_stops(coupler.source) || self.manuals[coupler.destination].compass.is_empty()
        });
        for id in routing.flat_map(|coupler| self.controls_behind(coupler.switch)) {
            drawn[id] |= usual[id] && self.controls[id].kind == ControlKind::Coupler;
        }
        drawn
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
}

/// The name in an item of a list, and whether it is to be drawn.
fn with_position(item: &str) -> (&str, bool) {
    let item = item.trim();
    match (item.strip_prefix(['-', '!']), item.rsplit_once('=')) {
        (Some(name), _) => (name, false),
        (_, Some((name, word))) if word.trim().eq_ignore_ascii_case("off") => (name, false),
        (_, Some((name, word))) if word.trim().eq_ignore_ascii_case("on") => (name, true),
        _ => (item, true),
    }
}
