//! Takes back one change of the user's settings, and leaves what else has been done since.

use std::collections::{BTreeMap, BTreeSet};

use super::Console;
use super::setup::Setup;
use crate::control::binding::{Binding, Rule};

type UndoStep = Box<dyn Fn(&mut Setup) + Send>;

/// What differs between two setups, as it was in the earlier.
pub(in crate::control) struct Reversal(Vec<UndoStep>);

/// Two setups while they are compared.
struct Comparison {
    before: Setup,
    after: Setup,
    steps: Vec<UndoStep>,
}

impl Comparison {
    /// A part that goes back as a whole.
    fn whole<T: Clone + PartialEq + Send + 'static>(
        &mut self,
        part: impl Fn(&mut Setup) -> &mut T + Send + 'static,
    ) {
        let before = part(&mut self.before).clone();
        if before != *part(&mut self.after) {
            self.steps.push(Box::new(move |setup| *part(setup) = before.clone()));
        }
    }

    /// One of which only the entries that differ go back.
    fn entries<K: Clone + Ord + Send + 'static, V: Clone + PartialEq + Send + 'static>(
        &mut self,
        part: impl Fn(&mut Setup) -> &mut BTreeMap<K, V> + Send + 'static,
    ) {
        let (before, after) = (&*part(&mut self.before), &*part(&mut self.after));
        let keys = before.keys().chain(after.keys()).filter(|it| before.get(it) != after.get(it));
        let former: BTreeMap<_, _> = keys.map(|it| (it.clone(), before.get(it).cloned())).collect();
        if former.is_empty() {
            return;
        }
        self.steps.push(Box::new(move |setup| {
            for (key, value) in former.clone() {
                match value {
                    Some(value) => part(setup).insert(key, value),
                    None => part(setup).remove(&key),
                };
            }
        }));
    }
}

impl Reversal {
    /// `None` if nothing has changed.
    pub(in crate::control) fn between(before: Setup, after: Setup) -> Option<Self> {
        let ranks: BTreeSet<_> = before.ranks.keys().chain(after.ranks.keys()).cloned().collect();
        let levels: BTreeSet<_> =
            before.levels.keys().chain(after.levels.keys()).copied().collect();
        let taken = before.learned.iter().filter(|&(part, it)| after.learned.get(part) != Some(it));
        let taken: Vec<_> = taken.map(|(_, &trigger)| trigger).collect();
        let lost =
            before.bindings.iter().filter(|&(part, it)| after.bindings.get(part) != Some(it));
        let lost: Vec<_> = lost.flat_map(|(_, all)| all.clone()).collect();
        let mut both = Comparison { before, after, steps: Vec::new() };
        if !taken.is_empty() {
            // A message works one part, so any that has learned it since gives it up.
            both.steps.push(Box::new(move |now| now.learned.retain(|_, it| !taken.contains(it))));
        }
        if !lost.is_empty() {
            // So it is with bindings, but for pedals, of which one may work several boxes.
            let is_lost = move |own: &Binding| {
                !matches!(own.rule, Rule::Range { .. }) && lost.iter().any(|it| it.clashes(own))
            };
            let kept = both.after.bindings.clone();
            both.steps.push(Box::new(move |now| {
                for (part, all) in &mut now.bindings {
                    all.retain(|it| {
                        !is_lost(it) || kept.get(part).is_some_and(|kept| kept.contains(it))
                    });
                }
            }));
        }
        both.entries(|it| &mut it.learned);
        both.entries(|it| &mut it.bindings);
        both.entries(|it| &mut it.registration);
        both.entries(|it| &mut it.swell);
        both.entries(|it| &mut it.combinations);
        both.entries(|it| &mut it.voicing);
        both.entries(|it| &mut it.tremulants);
        both.entries(|it| &mut it.channels);
        both.entries(|it| &mut it.pistons);
        both.entries(|it| &mut it.setter.divisionals);
        both.entries(|it| &mut it.setter.crescendo);
        both.whole(|it| &mut it.damped);
        both.whole(|it| &mut it.muted);
        both.whole(|it| &mut it.setter.pedal);
        both.whole(|it| &mut it.setter.sequence);
        both.whole(|it| &mut it.setter.step);
        both.whole(|it| &mut it.level);
        for level in levels {
            both.whole(move |it| &mut it.levels.entry(level).or_default().name);
            both.entries(move |it| &mut it.levels.entry(level).or_default().pistons);
            both.entries(move |it| &mut it.levels.entry(level).or_default().scopes);
        }
        for name in ranks {
            let same = name.clone();
            both.whole(move |it| &mut it.ranks.entry(name.clone()).or_default().whole);
            both.entries(move |it| &mut it.ranks.entry(same.clone()).or_default().pipes);
        }
        (!both.steps.is_empty()).then_some(Self(both.steps))
    }

    pub(in crate::control) fn apply(&self, console: &Console) {
        let mut setup = console.setup();
        for step in &self.0 {
            step(&mut setup);
        }
        console.change_to(&setup);
    }
}
