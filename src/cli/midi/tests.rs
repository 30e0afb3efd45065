//! Damaged files against the sound one that they were made from.

use super::damage::Damage;
use super::*;

const END: &[u8] = &[0, 0xFF, 0x2F, 0];
const UPPER: &[u8] = &[0, 0xB0, 11, 127, 0, 0x90, 72, 127, 96, 0x80, 72, 0];
const LOWER: &[u8] = &[96, 0x91, 48, 64, 96, 48, 0];

fn chunk(name: &[u8], length: usize, body: &[u8]) -> Vec<u8> {
    [name, &(length as u32).to_be_bytes(), body].concat()
}

fn header(format: u8, tracks: u8, division: u8) -> Vec<u8> {
    chunk(b"MThd", 6, &[0, format, 0, tracks, 0, division])
}

fn stating(length: usize, events: &[u8]) -> Vec<u8> {
    chunk(b"MTrk", length, &[events, END].concat())
}

fn track(events: &[u8]) -> Vec<u8> {
    stating(events.len() + END.len(), events)
}

fn with_upper(upper: &[u8]) -> Vec<u8> {
    [&header(1, 2, 96), upper, &track(LOWER)].concat()
}

fn whole() -> Vec<u8> {
    with_upper(&track(UPPER))
}

#[track_caller]
fn assert_plays_in_full(bytes: &[u8], damage: Option<Damage>) {
    let (score, damages) = Score::parse(bytes).unwrap();
    let expected = [
        (0.0, [0xB0, 11, 127]),
        (0.0, [0x90, 72, 127]),
        (0.5, [0x80, 72, 0]),
        (0.5, [0x91, 48, 64]),
        (1.0, [0x81, 48, 0]),
    ];
    let expected =
        expected.map(|(seconds, bytes)| (seconds, Cue::Event(Event::from_midi(bytes).unwrap())));
    let events = Vec::from_iter(score.events.into_iter().filter(|(_, cue)| cue.event().is_some()));
    assert_eq!((&events[..], score.seconds), (&expected[..], 1.0), "{bytes:x?}");
    assert!(damage.map_or(damages.count() == 0, |it| damages.has(it)), "{damages:?}: {bytes:x?}");
}

#[test]
fn what_the_standard_allows_gives_no_warning() {
    let tracks = &whole()[14..];
    let wrapped = [b"RIFF\0\0\0\0RMIDdata\0\0\0\0", &whole()[..], b"\0LIST\x04\0\0\0INFO"].concat();
    let long_header = [&chunk(b"MThd", 8, &[0, 1, 0, 2, 0, 96, 0, 0]), tracks].concat();
    let other_chunk = [&header(1, 2, 96), &chunk(b"XFIH", 3, b"abc"), tracks].concat();
    let named = with_upper(&track(&[b"\0\xFF\x03\x05MTrk\0", UPPER].concat()));
    for bytes in [whole(), wrapped, long_header, other_chunk, named] {
        assert_plays_in_full(&bytes, None);
    }
}

#[test]
fn a_damaged_header_or_junk_between_chunks_costs_no_note() {
    let tracks = &whole()[14..];
    let count = |stated| Damage::TrackCount { stated, found: 2 };
    let starts = [
        (header(1, 0, 96), count(0)),
        (header(1, 1, 96), count(1)),
        (header(1, 9, 96), count(9)),
        (header(7, 2, 96), Damage::Header),
        (header(1, 2, 0), Damage::Division),
        (chunk(b"MThd", 0, &[0, 1, 0, 2, 0, 96]), Damage::Header),
        (chunk(b"MThd", 20, &[0, 1, 0, 2, 0, 96]), Damage::Header),
        (chunk(b"\0\0hd", 6, &[0, 1, 0, 2, 0, 96]), Damage::Header),
        (Vec::new(), Damage::Header),
        ([vec![7; 128], header(1, 2, 96)].concat(), Damage::Junk),
        ([header(1, 2, 96), vec![0; 3]].concat(), Damage::Junk),
    ];
    for (start, damage) in starts {
        assert_plays_in_full(&[&start, tracks].concat(), Some(damage));
    }
    assert_plays_in_full(&with_upper(&[&track(UPPER)[..], b"junk"].concat()), Some(Damage::Junk));
    assert_plays_in_full(&[whole(), vec![0x1A; 50]].concat(), Some(Damage::Junk));
    assert_plays_in_full(&whole().repeat(2), Some(Damage::SecondFile));
    let misnamed = [b"Mtrk", &track(UPPER)[4..]].concat();
    assert_plays_in_full(&with_upper(&misnamed), Some(Damage::TrackName));
}

#[test]
fn a_track_of_any_wrong_length_or_without_its_end_costs_no_note() {
    for length in (0..60).chain([u32::MAX as usize]) {
        let wrong = |events: &[u8]| (length != events.len() + 4).then_some(Damage::TrackLength);
        assert_plays_in_full(&with_upper(&stating(length, UPPER)), wrong(UPPER));
        let last = [header(1, 2, 96), track(UPPER), stating(length, LOWER)].concat();
        assert_plays_in_full(&last, wrong(LOWER));
    }
    for (length, junk) in [(UPPER.len(), &b""[..]), (UPPER.len(), b"junk"), (0, b""), (999, b"")] {
        let upper = chunk(b"MTrk", length, &[UPPER, junk].concat());
        assert_plays_in_full(&with_upper(&upper), Some(Damage::NoEnd));
    }
}

#[test]
fn a_damaged_event_costs_only_itself() {
    let before: [(&[u8], Damage); 11] = [
        (&[0, 0x90, 200, 100], Damage::LargeNumber),
        (&[0, 0xC0, 200], Damage::LargeValue),
        (&[0, 0xF8, 0, 0xFE, 0, 0xF4], Damage::SystemByte),
        (&[0, 0xF2, 1, 2, 0, 0xF1, 3], Damage::SystemByte),
        (&[0, 60, 100], Damage::NoStatus),
        (&[0, 0xFF, 0x51, 3, 0, 0, 0], Damage::Tempo),
        (&[0, 0xFF, 0x51, 1, 7], Damage::Tempo),
        (&[0, 0xFF, 1, 100, b'a'], Damage::EventLength),
        (&[0, 0xF0, 0x7E, 0x7F, 9, 1, 0xF7], Damage::EventLength),
        (&[0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0xC0, 1], Damage::LongTime),
        (END, Damage::EarlyEnd),
    ];
    for (event, damage) in before {
        assert_plays_in_full(&with_upper(&track(&[event, UPPER].concat())), Some(damage));
    }
    let within: [(&[u8], Damage); 4] = [
        (&[0, 0xB0, 11, 255, 0, 0x90, 72, 128, 96, 0x80, 72, 200], Damage::LargeValue),
        (&[0, 0xB0, 11, 250, 0, 0x90, 72, 254, 96, 0x80, 72, 0], Damage::LargeValue),
        (&[0, 0xB0, 11, 127, 0, 0xF8, 0x90, 72, 127, 96, 0x80, 72, 0], Damage::SystemByte),
        (&[0, 0xB0, 11, 127, 0, 0x90, 0xFE, 72, 127, 96, 0x80, 72, 0], Damage::SystemByte),
    ];
    for (events, damage) in within {
        assert_plays_in_full(&with_upper(&track(events)), Some(damage));
    }
    let endless = [UPPER, &[0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 1, 0]].concat();
    assert_plays_in_full(&with_upper(&track(&endless)), Some(Damage::Pause));
}

#[test]
fn a_file_cut_anywhere_plays_its_beginning_and_leaves_no_key_down() {
    let (bytes, first_event_end) = (whole(), 14 + 8 + 4);
    for length in 0..bytes.len() {
        let parsed = Score::parse(&bytes[..length]);
        assert_eq!(parsed.is_ok(), length >= first_event_end, "{length}");
        let Ok((score, damages)) = parsed else { continue };
        let count = |down: bool| {
            let is_so =
                |event| matches!(event, Event::Note { velocity, .. } if (velocity > 0) == down);
            score.events.iter().filter(|(_, cue)| cue.event().is_some_and(is_so)).count()
        };
        let whole_key_downs = [30, 50].iter().filter(|&&end| end <= length).count();
        assert_eq!([count(true), count(false)], [whole_key_downs; 2], "{length}");
        assert!(damages.count() > 0, "{length}");
    }
}

#[test]
fn random_damage_gives_events_in_order_or_a_refusal() {
    let (mut random, mut played) = (fastrand::Rng::with_seed(0), 0);
    for _ in 0..20_000 {
        let mut bytes = whole();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..bytes.len());
            match random.u8(..3) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.insert(at, random.u8(..)),
                _ => _ = bytes.remove(at),
            }
        }
        let Ok((mut score, _)) = Score::parse(&bytes) else { continue };
        pairing::pair(&mut score.events);
        assert!(score.seconds.is_finite() && score.events.is_sorted_by(|a, b| a.0 <= b.0));
        played += 1;
    }
    assert!(played > 19_000, "{played}");
}
