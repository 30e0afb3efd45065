//! The layouts of outputs that a host chooses from.

use nice_plug::prelude::*;

use crate::control::Player;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

pub(crate) const BY_PERSPECTIVE: &str = "One output per microphone perspective";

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

pub(super) const LAYOUTS: &[AudioIOLayout] = &[
    AudioIOLayout {
        main_output_channels: Some(STEREO),
        names: PortNames { layout: Some("Stereo"), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    },
    separate_outputs(
        "One output per division",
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
    // VST3 tells layouts apart by their ports, so only CLAP has this one.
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
];
