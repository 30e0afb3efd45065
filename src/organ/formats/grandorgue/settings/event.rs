//! One MIDI event of a settings file, whose keys differ between a `.cmb` and YAML only in name.

use crate::organ::Omissions;
use crate::organ::files::text::excerpt;
use crate::organ::model::cmb_settings::CmbEvent;

/// Kinds of omission.
pub(super) const DRIVEN: &str = "the lamps of controls that switches drive";
pub(super) const UNKNOWN_PART: &str = "the MIDI of parts that Plenum or this organ lacks";

/// GrandOrgue puts the driver's name before a device's.
const DRIVERS: [&str; 5] = ["alsa", "jack", "core", "winmm", "rt"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Received,
    Sent,
}

/// A key's names in a `.cmb`, after `MIDI` or `MIDISend`, and in YAML.
pub(super) struct EventKey {
    pub cmb: &'static [&'static str],
    pub yaml: &'static str,
}

/// `None` if it has no type, or is damaged. `owner` is what the file calls its part.
pub(super) fn read<'a>(
    direction: Direction,
    find: impl Fn(EventKey) -> Option<&'a str>,
    owner: &str,
    left_out: &mut Omissions,
) -> Option<CmbEvent> {
    parse(direction, find).unwrap_or_else(|value| {
        let example = format_args!("\"{}\" of {}", excerpt(value), excerpt(owner));
        left_out.name("MIDI events with a value that is no number", example);
        None
    })
}

/// An error is the value that makes no sense.
fn parse<'a>(
    direction: Direction,
    find: impl Fn(EventKey) -> Option<&'a str>,
) -> Result<Option<CmbEvent>, &'a str> {
    let text = |cmb, yaml| find(EventKey { cmb, yaml });
    let number = |cmb, yaml, usual| text(cmb, yaml).map_or(Ok(usual), |it| it.parse().or(Err(it)));
    let Some(kind) = text(&["EventType"], "event_type").filter(|&it| it != "None") else {
        return Ok(None);
    };
    let is_no = |it: &str| it.starts_with(['N', 'n', 'F', 'f', '0']);
    let least = (direction == Direction::Received).into();
    Ok(Some(CmbEvent {
        kind: excerpt(kind),
        device: text(&["Device"], "device").and_then(device),
        channel: number(&["Channel"], "channel", -1)?,
        key: number(&["Key"], "key", 0)?,
        low: number(&["LowerLimit", "LowerVelocity", "LowValue"], "low_value", least)?,
        high: number(&["UpperLimit", "UpperVelocity", "HighValue"], "high_value", 127)?,
        keys: [number(&["LowerKey"], "low_key", 0)?, number(&["UpperKey"], "high_key", 127)?],
        shift: number(&["KeyShift"], "transpose", 0)?,
        debounce_ms: number(&["Debounce"], "debounce_time", 0)?,
        sends_key_up: direction == Direction::Sent
            && !text(&["NoteOff"], "note_off").is_some_and(is_no),
    }))
}

fn device(mut name: &str) -> Option<String> {
    while let Some((driver, rest)) = name.split_once(": ")
        && DRIVERS.iter().any(|it| it.eq_ignore_ascii_case(driver))
    {
        name = rest;
    }
    Some(excerpt(name.trim())).filter(|it| !it.is_empty())
}
