//! Finds the header and the tracks of a MIDI file. A stated length or count is believed only where
//! the bytes bear it out.

use super::damage::{Damage, Damages};
use super::track::{END_OF_TRACK, TRACK, Track};

const HEADER: &[u8] = b"MThd";
/// A chunk's name and length.
const LABEL_BYTES: usize = 8;

pub(super) struct MidiFile<'a> {
    /// Whether its tracks play one after another.
    pub is_sequential: bool,
    /// As the header has it; 0 if it has none.
    pub division: u16,
    pub tracks: Vec<Track<'a>>,
}

pub(super) fn read<'a>(
    bytes: &'a [u8],
    damages: &mut Damages,
) -> Result<MidiFile<'a>, &'static str> {
    let header = find(bytes, HEADER);
    let start = header.or_else(|| find(bytes, TRACK)).ok_or("not a MIDI file")?;
    // A RIFF wrapper has chunks of its own before and after.
    let is_wrapped = bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID");
    let mut rest = &bytes[start..];
    // A header that has only lost its name still stands before the first track.
    let fields = header.or(start.checked_sub(LABEL_BYTES + 6)).and_then(|at| {
        let fields = bytes.get(at + LABEL_BYTES..at + LABEL_BYTES + 6)?;
        Some([0, 2, 4].map(|at| u16::from_be_bytes([fields[at], fields[at + 1]])))
            .filter(|&[format, ..]| header.is_some() || format <= 2)
    });
    let [format, stated, division] = fields.unwrap_or([1, 0, 0]);
    let mut is_sound = header.is_some() && format <= 2;
    if header.is_some() {
        let first_track = find(rest, TRACK).unwrap_or(rest.len());
        let length = chunk(rest).map(|(_, body)| LABEL_BYTES + body.len());
        let length = length.filter(|length| (LABEL_BYTES + 6..=first_track).contains(length));
        is_sound &= length.is_some();
        rest = &rest[length.unwrap_or(first_track)..];
        if start > 0 && !is_wrapped {
            damages.note(Damage::Junk);
        }
    }
    if !is_sound {
        damages.note(Damage::Header);
    }
    let tracks = read_tracks(rest, stated.into(), is_wrapped, damages);
    if tracks.iter().all(|track| track.messages.is_empty()) {
        return Err("the MIDI file has no track that can be read");
    }
    if fields.is_some() && tracks.len() != usize::from(stated) {
        damages.note(Damage::TrackCount { stated: stated.into(), found: tracks.len() });
    }
    Ok(MidiFile { is_sequential: format == 2, division, tracks })
}

fn read_tracks<'a>(
    mut rest: &'a [u8],
    stated: usize,
    is_wrapped: bool,
    damages: &mut Damages,
) -> Vec<Track<'a>> {
    let mut tracks = Vec::new();
    while !rest.is_empty() {
        let (whole, is_short) = (chunk(rest), tracks.len() < stated);
        let is_misnamed = !rest.starts_with(TRACK)
            && is_short
            && whole.is_some_and(|(_, body)| body.ends_with(END_OF_TRACK) && has_no_track(body));
        if rest.len() >= LABEL_BYTES && (rest.starts_with(TRACK) || is_misnamed) {
            if is_misnamed {
                damages.note(Damage::TrackName);
            }
            let track = read_track(rest, damages);
            rest = &rest[LABEL_BYTES + track.length..];
            tracks.push(track);
        } else if rest.starts_with(HEADER) && !is_short {
            damages.note(Damage::SecondFile);
            break;
        } else if let Some((_, body)) = whole.filter(|(name, body)| {
            name.iter().all(|byte| (b' '..=b'~').contains(byte)) && has_no_track(body)
        }) {
            // The standard allows chunks of other kinds.
            rest = &rest[LABEL_BYTES + body.len()..];
        } else {
            let next = find(&rest[1..], TRACK).map(|at| at + 1);
            if next.is_some() || !is_wrapped {
                damages.note(Damage::Junk);
            }
            rest = &rest[next.unwrap_or(rest.len())..];
        }
    }
    tracks
}

/// Reads as far as the chunk states, or else as far as makes sense.
fn read_track<'a>(bytes: &'a [u8], damages: &mut Damages) -> Track<'a> {
    let (stated, all) = (chunk(bytes).map(|(_, body)| body), &bytes[LABEL_BYTES..]);
    let track = match stated {
        Some(body) if body.ends_with(END_OF_TRACK) => Track::read(body),
        _ => {
            let open = &all[..find(all, TRACK).unwrap_or(all.len())];
            let longest = Track::read(open);
            let shorter = stated.filter(|body| (1..open.len()).contains(&body.len()));
            let shorter = shorter.filter(|_| !longest.has_end()).map(Track::read);
            shorter.filter(|track| !track.damages.has(Damage::CutOff)).unwrap_or(longest)
        }
    };
    damages.add(&track.damages);
    if stated.map(<[u8]>::len) != Some(track.length) && !track.damages.has(Damage::CutOff) {
        damages.note(Damage::TrackLength);
    }
    track
}

/// The name and body of the chunk that `bytes` start with, if they hold all of it.
fn chunk(bytes: &[u8]) -> Option<(&[u8; 4], &[u8])> {
    let (name, rest) = bytes.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    Some((name, rest.get(..u32::from_be_bytes(*length) as usize)?))
}

fn has_no_track(bytes: &[u8]) -> bool {
    find(bytes, TRACK).is_none()
}

fn find(bytes: &[u8], name: &[u8]) -> Option<usize> {
    bytes.windows(name.len()).position(|window| window == name)
}
