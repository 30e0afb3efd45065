//! What an element of a panel shows and works.

use crate::organ::model::ids::{CombinationId, ControlId, EnclosureId, ManualId, SwitchId};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum PanelLink {
    /// A picture or a text.
    None,
    /// If it is inverted, it shows its face for on while the control is off.
    Control {
        id: ControlId,
        is_inverted: bool,
    },
    /// A switch that others drive. It only shows its state.
    Indicator {
        id: SwitchId,
        is_inverted: bool,
    },
    Piston(CombinationId),
    /// By their places in the console's layout.
    Reversible(usize),
    DivisionalCoupler(usize),
    Enclosure {
        id: EnclosureId,
        is_inverted: bool,
    },
    /// With its MIDI note.
    Key(ManualId, u8),
    Setter(SetterElement),
    /// The set means it to work something that Plenum does not have, which is named here.
    Dead(String),
}

/// The player's own aids, which a set may place on its panels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SetterElement {
    Set,
    Cancel,
    Panic,
    /// These count from 0.
    General(usize),
    Divisional(ManualId, usize),
    /// To a memory level so many further on.
    Level(i32),
    /// The sequencer goes so many steps on, to the same again, or to its start.
    Step(i32),
    FirstStep,
    /// To the step with this last digit.
    StepDigit(usize),
    InsertStep,
    DeleteStep,
    Crescendo,
    /// By so many cents, semitones, or places in the list.
    Pitch(i32),
    Transpose(i32),
    Temperament(i32),
    /// Their text is the present value.
    LevelLabel,
    StepLabel,
    CrescendoLabel,
    PitchLabel,
    TransposeLabel,
    TemperamentLabel,
}
