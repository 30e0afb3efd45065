//! The bindings of a console, each with the thing that it works.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::message::MessageKind;
use super::pattern::{Address, Pattern};
use super::rule::{Binding, Rule};

/// In one table. The largest consoles need about a thousand.
pub(crate) const MOST_BINDINGS: usize = 4096;
/// Ahlborn adds this to a stop's number to draw it, which looks like bit 6 of a field.
const AHLBORN_ON: u8 = 0x40;

/// A number that stands for a value while the program runs.
pub(crate) fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bound<P> {
    pub part: P,
    pub binding: Binding,
    /// The fingerprint of its device's name.
    pub(in crate::control) device: Option<u64>,
    /// That of the thing on the console that sends it. The bits of one byte share theirs.
    pub(in crate::control) sender: u64,
}

impl<P> Bound<P> {
    /// It allocates only for system-exclusive messages.
    pub(crate) fn new(part: P, binding: Binding) -> Self {
        let device = binding.device.as_deref().map(fingerprint);
        Self { part, device, sender: fingerprint((device, binding.rule.of_whole_field())), binding }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bindings<P>(Vec<Bound<P>>);

impl<P> Default for Bindings<P> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<P: Copy + PartialEq> FromIterator<(P, Binding)> for Bindings<P> {
    fn from_iter<I: IntoIterator<Item = (P, Binding)>>(all: I) -> Self {
        let mut table = Self::default();
        for (part, binding) in all {
            table.add(part, binding);
        }
        table
    }
}

impl<P: Copy + PartialEq> Bindings<P> {
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Bound<P>> {
        self.0.iter()
    }

    pub(crate) fn of(&self, part: P) -> impl Iterator<Item = &Binding> {
        self.0.iter().filter(move |it| it.part == part).map(|it| &it.binding)
    }

    /// Says whether it could: the rule must be valid, and there must be room.
    pub(crate) fn add(&mut self, part: P, binding: Binding) -> bool {
        let can = binding.rule.is_valid() && self.0.len() < MOST_BINDINGS;
        if can && !self.of(part).any(|it| *it == binding) {
            self.0.push(Bound::new(part, binding));
        }
        can
    }

    pub(crate) fn remove(&mut self, is_chosen: impl Fn(P, &Binding) -> bool) {
        self.0.retain(|it| !is_chosen(it.part, &it.binding));
    }

    /// Keeps its place. Says whether the new rule is valid.
    pub(crate) fn replace(&mut self, part: P, old: &Binding, new: Binding) -> bool {
        let is_valid = new.rule.is_valid();
        let found = self.0.iter_mut().find(|it| it.part == part && it.binding == *old);
        if let Some(bound) = found.filter(|_| is_valid) {
            *bound = Bound::new(part, new);
        }
        is_valid
    }

    /// Gives a part what it has learned, in place of what it had from that device. Others give up what would clash,
    /// unless they `may_share` it.
    pub(crate) fn teach(&mut self, part: P, mut binding: Binding, may_share: impl Fn(P) -> bool) {
        let is_lamp = |it: &Binding| matches!(it.rule, Rule::Lamp { .. });
        self.remove(|each, old| each == part && old.shares_device(&binding) && !is_lamp(old));
        for old in &mut self.0 {
            if !old.binding.shares_device(&binding) {
                continue;
            }
            let mut rule = old.binding.rule.clone();
            reconcile(&mut rule, &mut binding.rule);
            reconcile(&mut binding.rule, &mut rule);
            if let (Rule::Keys(old), Rule::Keys(new)) = (&mut rule, &binding.rule)
                && old.channel == new.channel
            {
                // A split: the old keyboard keeps its other end.
                match [old.keys[0] < new.keys[0], new.keys[1] < old.keys[1]] {
                    [true, _] => old.keys[1] = old.keys[1].min(new.keys[0] - 1),
                    [_, true] => old.keys[0] = old.keys[0].max(new.keys[1] + 1),
                    _ => {}
                }
            }
            *old = Bound::new(old.part, Binding { rule, ..old.binding.clone() });
        }
        self.remove(|each, old| !may_share(each) && old.clashes(&binding));
        self.add(part, binding);
    }
}

/// The address and the value for off, of a stop in Ahlborn's way.
fn ahlborn(rule: &Rule) -> Option<(Address, u8)> {
    let Rule::State { on: Pattern::Values(address, on), off } = rule else { return None };
    let number = on[0].checked_sub(AHLBORN_ON).filter(|_| on[0] == on[1])?;
    (address.kind == MessageKind::Controller && *off == Pattern::exactly(*address, number))
        .then_some((*address, number))
}

/// One stop alone does not tell bit 6 of a field from Ahlborn's way, but a second on its controller does.
fn reconcile(rule: &mut Rule, other: &mut Rule) {
    match (ahlborn(rule), &*other) {
        (Some((own, _)), &Rule::Bit { address, bit: ..6 }) if own == address => {
            *rule = Rule::Bit { address, bit: 6 };
        }
        (Some((own, 1..)), &Rule::Bit { address, bit: 6 }) if own == address => {
            let [on, off] = [AHLBORN_ON, 0].map(|value| Pattern::exactly(address, value));
            *other = Rule::State { on, off };
        }
        _ => {}
    }
}
