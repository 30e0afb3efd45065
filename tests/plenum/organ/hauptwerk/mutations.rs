//! Damages a definition at random, unguided by coverage. `PLENUM_FUZZ_SECONDS` makes it go on.

use std::time::{Duration, Instant};

use plenum::organ::{Definition, Id, LoadOptions};

use super::{FILE, set};

const SEED: &str = include_str!("../../../../fuzz/chapel.Organ_Hauptwerk_xml");
const ROUNDS: u64 = 300;
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "", "0", "1", "2", "3", "4", "5", "7", "11", "21", "60", "61", "70", "80", "100", "127", "128",
    "-1", "-128", "1e9", "-1e9", "1e308", "1e-300", "NaN", "Y", "N", "é(", "&#0;",
];

fn mutated(random: &mut fastrand::Rng) -> Vec<u8> {
    let mut lines: Vec<_> = SEED.lines().map(str::to_owned).collect();
    for _ in 0..random.usize(1..40) {
        let at = random.usize(..lines.len());
        let Some(row) = lines[at].strip_suffix("</o>") else { continue };
        let (tag, value) = (random.char('a'..='t'), VALUES[random.usize(..VALUES.len())]);
        let tag = if random.bool() { tag } else { random.char('a'..='e') };
        let changed = format!("{row}<{tag}>{value}</{tag}></o>");
        match random.u8(..8) {
            0 => drop(lines.remove(at)),
            1..4 => lines.insert(at, changed),
            _ => lines[at] = changed,
        }
    }
    let mut bytes = lines.join("\n").into_bytes();
    let at = random.usize(..bytes.len());
    match random.u8(..16) {
        0 => bytes.truncate(at),
        1 | 2 => bytes[at] = random.u8(..),
        _ => {}
    }
    bytes
}

/// What the engine takes for granted. Indexing a table with an id that it lacks panics.
fn check(organ: &Definition) {
    organ.default_registration();
    for (id, switch) in organ.switches.entries() {
        assert!(switch.inputs.iter().all(|input| input.index() < id.index()));
    }
    for pipe in organ.stops.iter().flat_map(|stop| stop.pipes()).map(|id| &organ.pipes[id]) {
        let _ = (&organ.windchests[pipe.windchest], &organ.manuals[pipe.division]);
        let shifts = [None, Some(&[0.0; 12])].map(|it| pipe.cents(Some(60.0), it));
        assert!(pipe.gain.is_finite() && shifts.iter().all(|cents| cents.is_finite()));
    }
    for chest in organ.windchests.iter() {
        assert!(chest.enclosures.iter().all(|&id| organ.enclosures[id].closed_gain <= 1.0));
        assert!(chest.tremulants.iter().all(|id| id.index() < organ.tremulants.len()));
    }
    for coupler in organ.couplers.iter() {
        let _ = (&organ.manuals[coupler.destination], &organ.switches[coupler.switch]);
    }
}

#[test]
fn a_damaged_definition_gives_a_sound_organ_or_a_refusal() {
    let seconds = std::env::var("PLENUM_FUZZ_SECONDS").map_or(0, |it| it.parse().unwrap());
    let (set, end) = (set(""), Instant::now() + Duration::from_secs(seconds));
    let (mut opened, mut refused) = (0, 0);
    for round in (0..).take_while(|&round| round < ROUNDS || Instant::now() < end) {
        set.write(FILE, mutated(&mut fastrand::Rng::with_seed(round)));
        match set
            .open_with(FILE, &LoadOptions { samples: round % 32 == 0, ..LoadOptions::default() })
        {
            Ok(organ) => {
                check(&organ.definition);
                opened += 1;
            }
            Err(error) => {
                assert!(!error.to_string().contains("a fault in Plenum"), "round {round}: {error}");
                refused += 1;
            }
        }
    }
    println!("{opened} opened and {refused} were refused");
    assert!(opened > refused && refused > 0);
}
