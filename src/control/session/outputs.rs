//! The outputs as the host has set them up, and what each carries.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::EnumParam;

use super::Session;
use crate::control::audio::{OutputLayout, Player};
use crate::control::console::Console;
use crate::engine::{Reverb, Routing};
use crate::organ::{Id, LoadOptions};

/// An output that has something to carry.
pub(crate) struct UsedOutput {
    /// From 1.
    pub number: usize,
    /// The names of its divisions or perspectives.
    pub carries: Vec<String>,
    pub is_connected: bool,
}

impl Session {
    pub(crate) fn output_layout(&self) -> OutputLayout {
        self.link.outputs.layout.load()
    }

    pub(crate) fn set_output_layout(&self, layout: OutputLayout) {
        if self.link.outputs.layout.swap(layout) != layout {
            self.link.changes.note();
        }
    }

    /// Has the parameter `outputs` decide what the player's outputs carry, which are the divisions until
    /// then. `connected` has a bit for each output that is listened to, and the editor warns of sound on
    /// any other. It is safe on the audio thread.
    pub fn offer_outputs(&self, connected: u8) {
        self.set_output_layout(OutputLayout::Chosen);
        if self.link.outputs.connected.swap(connected, Relaxed) != connected {
            self.link.changes.note();
        }
    }

    pub(crate) fn are_all_outputs_connected(&self) -> bool {
        self.link.outputs.connected.load(Relaxed) == u8::MAX
    }

    pub(crate) fn routing_parameter(&self) -> &EnumParam<Routing> {
        &self.link.parameters.routing.parameter
    }

    /// A perspective that is muted or left out is on none.
    pub(crate) fn used_outputs(&self, console: &Console) -> Vec<UsedOutput> {
        let (organ, layout) = (&console.organ().definition, console.layout());
        let is_stereo = self.output_layout() == OutputLayout::Stereo;
        let routing = if is_stereo { Routing::First } else { self.link.routing() };
        let mut parts: Vec<(usize, &str)> = match routing {
            Routing::Divisions => {
                let divisions: BTreeSet<_> = organ.pipes.iter().map(|it| it.division).collect();
                divisions.into_iter().map(|id| (id.index(), &*organ.manuals[id].name)).collect()
            }
            Routing::Perspectives if !layout.perspectives.is_empty() => {
                let unloaded = &console.source().options.unloaded;
                let heard = layout.perspectives.iter().enumerate().filter(|&(index, &id)| {
                    !console.is_muted(id) && !unloaded.contains(&LoadOptions::perspective(index))
                });
                heard.map(|(index, &id)| (index, &*layout.enclosure_labels[id])).collect()
            }
            _ => vec![(0, "the whole organ")],
        };
        if routing != Routing::First && self.parameters().room.reverb.value() != Reverb::Off {
            parts.push((0, "the room"));
        }
        let (connected, last) =
            (self.link.outputs.connected.load(Relaxed), Player::MAX_OUTPUTS - 1);
        let outputs = (0..=last).map(|output| {
            let own = parts.iter().filter(|(index, _)| output == last.min(*index));
            UsedOutput {
                number: output + 1,
                carries: own.map(|&(_, name)| name.to_owned()).collect(),
                is_connected: connected >> output & 1 == 1,
            }
        });
        outputs.filter(|output| !output.carries.is_empty()).collect()
    }
}
