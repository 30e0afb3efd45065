//! Standard MIDI files, as events in seconds.

use std::collections::HashMap;
use std::path::Path;

use midly::{Format, Header, MetaMessage, MidiMessage, Timing, TrackEventKind};

use super::{Result, about};
use crate::engine::Event;

const DEFAULT_MICROSECONDS_PER_BEAT: f64 = 500_000.0;
/// Far above any real piece.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// A piece of music.
pub(super) struct Score {
    /// In order of time.
    pub events: Vec<(f64, Event)>,
    /// When its last track ends.
    pub seconds: f64,
}

impl Score {
    pub(super) fn built_in() -> Self {
        let messages = super::piece::messages().into_iter();
        let events: Vec<_> = messages
            .filter_map(|(seconds, bytes)| Some((seconds, Event::from_midi(bytes)?)))
            .collect();
        Self { seconds: events.last().map_or(0.0, |(seconds, _)| *seconds), events }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        if path.metadata().map_err(about(path))?.len() > MAX_FILE_BYTES {
            return Err(about(path)("too large for a MIDI file"));
        }
        let bytes = std::fs::read(path).map_err(about(path))?;
        let (header, tracks) = midly::parse(&bytes)
            .map_err(|cause| about(path)(format!("not a MIDI file ({cause})")))?;
        let (mut timed, mut start) = (Vec::new(), 0);
        let expected = tracks.size_hint().0.max(1);
        let mut complete = 0;
        for mut track in tracks.flatten() {
            let (mut tick, mut status) = (start, None);
            while let Some(Ok(event)) = track.next() {
                // The standard ends running status at a meta event, but many files carry it on.
                status = track.running_status().or(status);
                *track.running_status_mut() = status;
                tick += u64::from(event.delta.as_int());
                complete +=
                    usize::from(event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack));
                timed.push((tick, event.kind));
            }
            if header.format == Format::Sequential {
                start = tick;
            }
        }
        if timed.is_empty() {
            return Err(about(path)("the MIDI file has no track that can be read"));
        }
        if complete < expected {
            eprintln!(
                "warning: {}: {} of its tracks break off; playing what is there",
                path.display(),
                expected - complete
            );
        }
        timed.sort_by_key(|(tick, _)| *tick);
        Self::in_seconds(header, &timed)
            .ok_or_else(|| about(path)("the MIDI file has a time division of 0"))
    }

    fn in_seconds(header: Header, timed: &[(u64, TrackEventKind)]) -> Option<Self> {
        let tick_seconds = |microseconds_per_beat: f64| match header.timing {
            Timing::Metrical(ticks) => microseconds_per_beat / 1e6 / f64::from(ticks.as_int()),
            Timing::Timecode(frames, ticks) => {
                1.0 / (f64::from(frames.as_f32()) * f64::from(ticks))
            }
        };
        // The last change of tempo: its tick, its time, and the length of a tick from then on.
        let mut tempo = (
            0,
            0.0,
            Some(tick_seconds(DEFAULT_MICROSECONDS_PER_BEAT)).filter(|each| each.is_finite())?,
        );
        let mut score = Self { events: Vec::new(), seconds: 0.0 };
        for &(tick, kind) in timed {
            score.seconds = tempo.1 + (tick - tempo.0) as f64 * tempo.2;
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(beat)) => {
                    tempo = (tick, score.seconds, tick_seconds(beat.as_int().into()))
                }
                TrackEventKind::Midi { channel, message } => {
                    let (status, first, second) = match message {
                        MidiMessage::NoteOff { key, vel } => (0x80, key, vel),
                        MidiMessage::NoteOn { key, vel } => (0x90, key, vel),
                        MidiMessage::Controller { controller, value } => (0xB0, controller, value),
                        _ => continue,
                    };
                    let event = Event::from_midi([
                        status | channel.as_int(),
                        first.as_int(),
                        second.as_int(),
                    ]);
                    score.events.extend(event.map(|event| (score.seconds, event)));
                }
                _ => {}
            }
        }
        score.lift_before_repeating();
        Some(score)
    }

    /// Where tracks share a channel, a repeated note may come before the key-up of the last one, at
    /// the same time. That would end it at once, so the two change places, if it has an end of its own.
    fn lift_before_repeating(&mut self) {
        let mut keys: HashMap<_, Vec<_>> = HashMap::new();
        for (place, (_, event)) in self.events.iter().enumerate() {
            if let Event::Note { channel, note, .. } = *event {
                keys.entry((channel, note)).or_default().push(place);
            }
        }
        let is_down = |(_, event): (f64, Event)| !matches!(event, Event::Note { velocity: 0, .. });
        for places in keys.values() {
            let last_up = places.iter().rposition(|&place| !is_down(self.events[place]));
            for three in places[..last_up.unwrap_or(0)].windows(3) {
                let [held, repeat, up] = [0, 1, 2].map(|nth| self.events[three[nth]]);
                if [held, repeat, up].map(is_down) == [true, true, false] && repeat.0 == up.0 {
                    self.events.swap(three[1], three[2]);
                }
            }
        }
    }
}
