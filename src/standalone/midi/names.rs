//! The names by which bindings know devices. They must outlast a restart, so they leave out the numbers
//! that a system hands out, and twins are numbered by their sockets.

use std::collections::BTreeMap;

/// One MIDI input or output of a device.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::standalone) struct MidiEndpoint {
    pub is_jack: bool,
    /// What it is opened by.
    pub id: String,
    /// As the system has it, numbers and all.
    pub full_name: String,
    /// What stays the same while it is plugged into the same place.
    pub socket: String,
    pub name: String,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit())
}

impl MidiEndpoint {
    /// The bridge's `a2j:Organ [20] (capture): Organ MIDI 1` is ALSA's `Organ:Organ MIDI 1`.
    pub(super) fn of_jack(id: String) -> Self {
        let bridged = || {
            let rest = id.strip_prefix("a2j:")?;
            let (client, port) =
                rest.split_once(" (capture): ").or(rest.split_once(" (playback): "))?;
            let numbered = client.strip_suffix(']').and_then(|it| it.rsplit_once(" ["));
            Some(format!(
                "{}:{port}",
                numbered.filter(|it| is_number(it.1)).map_or(client, |it| it.0)
            ))
        };
        let name = bridged().unwrap_or_else(|| id.clone());
        Self { is_jack: true, full_name: id.clone(), socket: id.clone(), id, name }
    }

    /// ALSA's names end in their id, such as `20:0`.
    pub(super) fn of_system(id: String, full_name: String) -> Self {
        let address = id.split_once(':').filter(|it| is_number(it.0) && is_number(it.1));
        let name = address
            .and_then(|_| full_name.strip_suffix(&format!(" {id}")))
            .unwrap_or(&full_name)
            .to_owned();
        let socket = address.and_then(|(client, port)| {
            // Each card has four clients, from 16 up.
            let card = client.parse::<u32>().ok().filter(|it| (16..128).contains(it))? / 4 - 4;
            let place =
                std::fs::canonicalize(format!("/sys/class/sound/card{card}/device")).ok()?;
            Some(format!("{}:{port}", place.display()))
        });
        Self { is_jack: false, socket: socket.unwrap_or_else(|| id.clone()), id, full_name, name }
    }

    /// Whether a flag means this one.
    pub(in crate::standalone) fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.full_name == name
    }

    /// What the input and the output of one device have in common.
    pub(super) fn device(&self) -> String {
        let ways = ["capture", "playback", "output", "input", "out", "in"];
        ways.iter().fold(self.name.to_lowercase(), |name, way| name.replace(way, ""))
    }
}

/// Makes the names distinct: the second `Organ` is `Organ #2`. One that was there `before` keeps its name,
/// and `twins` remembers the sockets of the numbered ones.
pub(super) fn tell_apart(
    mut found: Vec<MidiEndpoint>,
    before: &[MidiEndpoint],
    twins: &mut BTreeMap<String, String>,
) -> Vec<MidiEndpoint> {
    let mut named = before.to_vec();
    named.retain(|old| {
        let is_same = |it: &MidiEndpoint| it.id == old.id && it.full_name == old.full_name;
        found.iter().position(is_same).map(|index| found.remove(index)).is_some()
    });
    let remembered = |it: &MidiEndpoint| {
        let is_its = |name: &str| name.rsplit_once(" #").is_some_and(|name| name.0 == it.name);
        twins
            .iter()
            .find(|(name, socket)| **socket == it.socket && is_its(name))
            .map(|it| it.0.clone())
    };
    let mut found: Vec<_> = found.into_iter().map(|it| (remembered(&it), it)).collect();
    found.sort_by_key(|(remembered, it)| (remembered.is_none(), it.socket.clone()));
    for (remembered, mut endpoint) in found {
        let numbered = (2..).map(|number| format!("{} #{number}", endpoint.name));
        let mut names = remembered.into_iter().chain([endpoint.name.clone()]).chain(numbered);
        let name = names.find(|name| named.iter().all(|it| it.name != *name)).unwrap_or_default();
        if name != endpoint.name {
            twins.insert(name.clone(), endpoint.socket.clone());
        }
        endpoint.name = name;
        named.push(endpoint);
    }
    named.sort_by(|one, other| one.name.cmp(&other.name));
    named
}
