//! The layouts of outputs that a host chooses from.

use nice_plug::prelude::*;

use crate::control::{OutputLayout, Player};
use crate::engine::Routing;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

const BY_DIVISION: &str = "One output per division";
const BY_PERSPECTIVE: &str = "One output per microphone perspective";
const AS_CHOSEN: &str = "Eight outputs, as chosen in Plenum";

const fn separate_outputs(
    layout: &'static str,
    names: &'static [&'static str; Player::MAX_OUTPUTS],
) -> AudioIOLayout {
    let [main, others @ ..] = names;
    // nice-plug 0.4 names the main output after the main input.
    let (main_input, main_output) = (Some(*main), Some(*main));
    AudioIOLayout {
        main_output_channels: Some(STEREO),
        aux_output_ports: &[STEREO; Player::MAX_OUTPUTS - 1],
        names: PortNames {
            layout: Some(layout),
            main_input,
            main_output,
            aux_inputs: &[],
            aux_outputs: others,
        },
        ..AudioIOLayout::const_default()
    }
}

/// Projects hold their places in this list.
pub(super) const LAYOUTS: &[AudioIOLayout] = &[
    AudioIOLayout {
        main_output_channels: Some(STEREO),
        names: PortNames { layout: Some("Stereo"), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    },
    separate_outputs(
        BY_DIVISION,
        &[
            "Division 1",
            "Division 2",
            "Division 3",
            "Division 4",
            "Division 5",
            "Division 6",
            "Division 7",
            "Division 8",
        ],
    ),
    separate_outputs(
        BY_PERSPECTIVE,
        &[
            "Microphones 1",
            "Microphones 2",
            "Microphones 3",
            "Microphones 4",
            "Microphones 5",
            "Microphones 6",
            "Microphones 7",
            "Microphones 8",
        ],
    ),
    EIGHT_OUTPUTS,
];

/// The only layout in VST3, which tells layouts apart by their ports alone.
pub(super) const EIGHT_OUTPUTS: AudioIOLayout = separate_outputs(
    AS_CHOSEN,
    &[
        "Output 1", "Output 2", "Output 3", "Output 4", "Output 5", "Output 6", "Output 7",
        "Output 8",
    ],
);

pub(crate) fn output_layout(layout: &AudioIOLayout) -> OutputLayout {
    match layout.names.layout {
        Some(BY_DIVISION) => OutputLayout::Fixed(Routing::Divisions),
        Some(BY_PERSPECTIVE) => OutputLayout::Fixed(Routing::Perspectives),
        Some(AS_CHOSEN) => OutputLayout::Chosen,
        _ => OutputLayout::Stereo,
    }
}
