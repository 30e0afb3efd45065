//! Every type of event that GrandOrgue has for a stop, with the bytes of the makers that use it.

use super::events;

/// The event, the messages that draw the stop, and those that retire it. No two hear the same message.
pub const SCHEMES: &[[&str; 3]] = &[
    ["Note,Channel=4,Key=1,LowerLimit=0,UpperLimit=1", "93 01 40", "83 01 40"],
    ["Note,Channel=4,Key=2,LowerLimit=1,UpperLimit=0", "93 02 00", "93 02 40"],
    ["NoteOn,Channel=4,Key=3,UpperLimit=1", "93 03 40,83 03 00", "93 03 40,93 03 00"],
    ["NoteOff,Channel=4,Key=4,LowerLimit=0", "83 04 00", "93 04 00"],
    ["NoteOnOff,Channel=4,Key=5,LowerLimit=0,UpperLimit=1", "93 05 40", "83 05 00"],
    ["NoteFixedOn,Channel=4,Key=6,UpperLimit=9", "93 06 09", ""],
    ["NoteFixedOff,Channel=4,Key=7,LowerLimit=3", "", "93 07 03"],
    ["ControlChange,Channel=-1,Key=20,LowerLimit=63,UpperLimit=64", "B7 14 40", "B8 14 3F"],
    ["ControlChangeOn,Channel=1,Key=21", "B0 15 7F,B0 15 00", "B0 15 7F"],
    ["ControlChangeOff,Channel=1,Key=22", "B0 16 7F,B0 16 00", "B0 16 01"],
    ["ControlChangeOnOff,Channel=1,Key=23", "B0 17 7F,B0 17 40", "B0 17 00"],
    // Two controllers, whose value names the stop.
    ["ControlChangeFixedOn,Channel=1,Key=16,UpperLimit=15", "B0 10 0F", ""],
    ["ControlChangeFixedOff,Channel=1,Key=17,LowerLimit=15", "", "B0 11 0F,B0 10 0E"],
    ["ControlChangeFixedOnOff,Channel=1,Key=24,LowerLimit=5,UpperLimit=6", "B0 18 05", "B0 18 06"],
    // Ahlborn, and Content.
    [
        "ControlChangeFixed,Channel=2,Key=73,LowerLimit=5,UpperLimit=69",
        "B1 49 45,B1 49 04",
        "B1 49 05,B1 49 46",
    ],
    ["ControlChangeBitfield,Channel=2,Key=25,LowerLimit=3", "B1 19 08", "B1 19 77"],
    // Johannus, Viscount's Tutti, and a program in the second bank.
    ["ProgramChange,Channel=12,Key=8", "CB 07", "CB 07"],
    ["ProgramRange,Channel=16,LowerLimit=97,UpperLimit=98", "CF 61", "CF 60"],
    ["ProgramChange,Channel=11,Key=131", "CA 02,BA 00 00,BA 20 01,CA 02", "CA 02"],
    // Allen.
    ["NRPN,Channel=3,Key=132", "B2 63 01,B2 62 04,B2 06 7F", "B2 63 01,B2 62 04,B2 06 00"],
    ["NRPNOn,Channel=3,Key=1", "B2 63 00,B2 62 01,B2 06 7F", "B2 06 00,B2 06 7F"],
    ["NRPNOff,Channel=3,Key=2", "B2 63 00,B2 62 02,B2 06 00", "B2 06 7F,B2 06 00"],
    ["NRPNOnOff,Channel=3,Key=3", "B2 63 00,B2 62 03,B2 06 7F", "B2 06 00"],
    [
        "NRPNRange,Channel=3,Key=9,LowerLimit=4,UpperLimit=5",
        "B2 63 00,B2 62 05,B2 06 09",
        "B2 62 04,B2 06 09",
    ],
    ["RPN,Channel=3,Key=132", "B2 65 01,B2 64 04,B2 06 7F", "B2 06 00"],
    ["RPNOn,Channel=3,Key=11", "B2 65 00,B2 64 0B,B2 06 7F", "B2 06 00,B2 06 7F"],
    ["RPNOff,Channel=3,Key=12", "B2 65 00,B2 64 0C,B2 06 00", "B2 06 7F,B2 06 00"],
    ["RPNOnOff,Channel=3,Key=13", "B2 65 00,B2 64 0D,B2 06 7F", "B2 06 00"],
    [
        "RPNRange,Channel=3,Key=9,LowerLimit=14,UpperLimit=15",
        "B2 65 00,B2 64 0F,B2 06 09",
        "B2 64 0E,B2 06 09",
    ],
    ["SysExJohannus,Key=1", "F0 00 4A 4F 48 41 53 01 F7", "F0 00 4A 4F 48 41 53 01 F7"],
    [
        "SysExJohannus11,Key=9,LowerLimit=1,UpperLimit=2",
        "F0 00 4A 4F 48 41 53 01 10 09 F7,F0 00 4A 4F 48 41 53 03 10 09 F7",
        "F0 00 4A 4F 48 41 53 02 10 09 F7,F0 00 4A 4F 48 41 53 02 10 0A F7",
    ],
    ["SysExViscount,LowerLimit=784401,UpperLimit=784385", "F0 31 2F 70 01 F7", "F0 31 2F 70 11 F7"],
    ["SysExViscountToggle,LowerLimit=783872", "F0 31 2F 6C 00 F7", "F0 31 2F 6C 00 F7"],
    ["SysExAhlbornGalanti,LowerLimit=1029,UpperLimit=261", "F0 35 02 05 F7", "F0 35 08 05 F7"],
    [
        "SysExAhlbornGalantiToggle,LowerLimit=1030,UpperLimit=262",
        "F0 35 02 06 F7",
        "F0 35 08 06 F7",
    ],
    [
        "SysExRodgersStopChange,Key=16,LowerLimit=60",
        "F0 41 10 30 12 01 00 00 01 00 00 00 00 00 00 10 10 00 00 00 00 00 00 00 00 00 00 00 00 11 \
         00 00 00 00 00 00 00 00 00 00 00 00 4D F7",
        "F0 41 10 30 12 01 08 00 77 F7",
    ],
];

/// The chapel's Octave with all of them.
pub fn cmb() -> String {
    let all = Vec::from_iter(SCHEMES.iter().map(|it| it[0]));
    format!("[Organ]\nChurchName=Chapel\n{}", events("Stop002", "MIDI", &all))
}

/// Each move, and the tones of the Great's middle C after it.
pub fn moves() -> Vec<(&'static str, &'static [u32])> {
    let both = SCHEMES.iter().flat_map(|&[_, on, off]| [(on, &[400, 800][..]), (off, &[400])]);
    both.filter(|(hex, _)| !hex.is_empty()).collect()
}
