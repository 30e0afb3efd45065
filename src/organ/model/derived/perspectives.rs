//! Tells which faders are microphone perspectives. No format says so.

use std::collections::{BTreeSet, HashSet};

use super::name_hints::names_noise;
use crate::organ::model::spelling;
use crate::organ::{Definition, EnclosureId, ManualId, WindchestId};

/// The speaking pipes under one fader.
#[derive(Clone, Default)]
struct Share {
    windchests: BTreeSet<WindchestId>,
    manuals: BTreeSet<ManualId>,
    /// Whether a key of some stop also plays a pipe that is not.
    parts_a_stop: bool,
}

/// A perspective holds speaking pipes of most divisions, or a part of what a key plays. No two
/// share a pipe, so a fader over several of them is none.
pub(in crate::organ) fn find(organ: &Definition) -> Vec<EnclosureId> {
    let mut chords = HashSet::new();
    for stop in organ.stops.iter().filter(|stop| stop.speaks()) {
        for key in 0..organ.manuals[stop.manual].keys {
            let chests = stop.pipes_of(key).iter().map(|&pipe| organ.pipes[pipe].windchest);
            chords.insert((stop.manual, chests.collect::<BTreeSet<_>>()));
        }
    }
    let mut shares = organ.enclosures.map(|_| Share::default());
    let enclosures = |chest: &WindchestId| &organ.windchests[*chest].enclosures;
    for (manual, chests) in &chords {
        for (chest, &id) in
            chests.iter().flat_map(|it| enclosures(it).iter().map(move |id| (it, id)))
        {
            let share = &mut shares[id];
            share.windchests.insert(*chest);
            share.manuals.insert(*manual);
            share.parts_a_stop =
                share.parts_a_stop || chests.iter().any(|it| !enclosures(it).contains(&id));
        }
    }
    let divisions = organ.manuals.ids().filter(|&id| organ.has_stops(id)).count();
    let is_likely = |&id: &EnclosureId| {
        let (share, name) = (&shares[id], &organ.enclosures[id].name);
        organ.is_fader(id)
            && (share.parts_a_stop || 2 * share.manuals.len() > divisions)
            && !names_noise(name)
            && !spelling::fold(name).contains("master")
    };
    let mut found: Vec<_> = organ.enclosures.ids().filter(is_likely).collect();
    found.sort_by_key(|&id| {
        (std::cmp::Reverse(shares[id].manuals.len()), shares[id].windchests.len())
    });
    let mut taken = BTreeSet::new();
    found.retain(|&id| {
        let is_free = shares[id].windchests.is_disjoint(&taken);
        taken.extend(shares[id].windchests.iter().filter(|_| is_free));
        is_free
    });
    found.sort_unstable();
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::organ::{Enclosure, Manual, Pipe, Stop, StopAction, SwitchId, Windchest};

    #[test]
    fn microphones_are_perspectives_and_boxes_noises_and_the_whole_organ_are_not() {
        let mut organ = Definition::default();
        let manual = organ.manuals.push(Manual::new("Swell", false, 60..=60));
        let [all, swell, front, rear, keys] = ["All", "Swell", "Front", "Rear", "Keys"]
            .map(|name| organ.enclosures.push(Enclosure { name: name.into(), closed_gain: 0.0 }));
        organ.manuals[manual].enclosures.push(swell);
        for (faders, is_noise) in [(&[front, rear][..], false), (&[keys], true)] {
            let pipe = |&fader| {
                let chest = Windchest { enclosures: vec![all, swell, fader], tremulants: vec![] };
                organ.pipes.push(Pipe::new("Rank", 60, organ.windchests.push(chest), manual))
            };
            let action = StopAction::Keys(vec![faders.iter().map(pipe).collect()]);
            let (name, switch) = (String::new(), SwitchId(0));
            organ.stops.push(Stop { name, manual, switch, action, is_noise });
        }
        assert_eq!(find(&organ), [front, rear]);
    }
}
