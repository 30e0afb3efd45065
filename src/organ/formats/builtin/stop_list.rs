//! The specification of the built-in organ: its stops, couplers and pistons. The loader reads it.

use super::timbre::Timbre::{self, Oboe, OpenFlute, Principal, StoppedFlute, String, Trumpet};
use crate::organ::ManualId;
use Ranks::{Celeste, Mixture, Single};

pub(super) const GREAT: ManualId = ManualId(0);
pub(super) const SWELL: ManualId = ManualId(1);
pub(super) const PEDAL: ManualId = ManualId(2);

/// The pipes of one key. A harmonic is 64 divided by the footage.
#[derive(Clone, Copy)]
pub(super) enum Ranks {
    /// One pipe at this harmonic.
    Single(u8),
    /// One 8' pipe, tuned sharp so that it beats with its neighbour, from tenor C up.
    Celeste,
    /// The pipes of [`MIXTURE`].
    Mixture,
}

/// From each of these notes up, the harmonics of the mixture: 1⅓' at the bottom, and breaking back
/// so that it brightens the bass and fills out the treble.
pub(super) const MIXTURE: [(i32, [u8; 4]); 5] = [
    (36, [48, 64, 96, 128]),
    (48, [32, 48, 64, 96]),
    (60, [24, 32, 48, 64]),
    (72, [16, 24, 32, 48]),
    (84, [8, 16, 24, 32]),
];

/// Whether the pipes for C stand on the left or the right. Ranks of one timbre that are drawn
/// together differ, so that their unisons come from different recordings.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}
use Side::{Left, Right};

/// A stop: division, name, timbre, pipes, the level of each in dB against the Principal, and side.
pub(super) type StopListEntry = (ManualId, &'static str, Timbre, Ranks, f32, Side);

pub(super) const STOPS: [StopListEntry; 22] = [
    (GREAT, "Bourdon 16'", StoppedFlute, Single(4), -8.0, Right),
    (GREAT, "Principal 8'", Principal, Single(8), 0.0, Left),
    (GREAT, "Stopped Flute 8'", StoppedFlute, Single(8), -3.0, Right),
    (GREAT, "Octave 4'", Principal, Single(16), -3.0, Right),
    (GREAT, "Twelfth 2 2/3'", Principal, Single(24), -10.0, Left),
    (GREAT, "Fifteenth 2'", Principal, Single(32), -6.0, Left),
    (GREAT, "Mixture IV", Principal, Mixture, -9.0, Right),
    (GREAT, "Trumpet 8'", Trumpet, Single(8), -1.0, Left),
    (SWELL, "Gedackt 8'", StoppedFlute, Single(8), -3.0, Left),
    (SWELL, "Gamba 8'", String, Single(8), -6.0, Left),
    (SWELL, "Voix Celeste 8'", String, Celeste, -8.0, Right),
    (SWELL, "Open Flute 4'", OpenFlute, Single(16), -5.0, Right),
    (SWELL, "Nazard 2 2/3'", OpenFlute, Single(24), -9.0, Left),
    (SWELL, "Piccolo 2'", OpenFlute, Single(32), -8.0, Left),
    (SWELL, "Tierce 1 3/5'", OpenFlute, Single(40), -11.0, Right),
    (SWELL, "Oboe 8'", Oboe, Single(8), -4.0, Right),
    (PEDAL, "Open Bass 16'", Principal, Single(4), -1.0, Left),
    (PEDAL, "Subbass 16'", StoppedFlute, Single(4), -1.0, Left),
    (PEDAL, "Octave Bass 8'", Principal, Single(8), -2.0, Right),
    (PEDAL, "Bass Flute 8'", OpenFlute, Single(8), -4.0, Right),
    (PEDAL, "Choral Bass 4'", Principal, Single(16), -4.0, Left),
    (PEDAL, "Trombone 16'", Trumpet, Single(4), -1.0, Right),
];

/// Name, the manual that is played, and the one that sounds.
pub(super) const COUPLERS: [(&str, ManualId, ManualId); 3] = [
    ("Swell to Great", GREAT, SWELL),
    ("Great to Pedal", PEDAL, GREAT),
    ("Swell to Pedal", PEDAL, SWELL),
];

/// The name of the swell's tremulant.
pub(super) const TREMULANT: &str = "Tremulant";

/// The registration that the organ opens with.
pub(super) const OPENING: &str = "Principal 8', Stopped Flute 8', Octave 4', Gedackt 8', \
    Gamba 8', Open Flute 4', Subbass 16', Octave Bass 8'";

/// Name, the division unless it is a general, and the controls that it draws.
pub(super) const PISTONS: [(&str, Option<ManualId>, &str); 15] = [
    ("Celestes", None, "Gamba 8', Voix Celeste 8', Subbass 16', Swell to Great, Swell to Pedal"),
    ("Flutes", None, "Stopped Flute 8', Gedackt 8', Open Flute 4', Subbass 16', Bass Flute 8'"),
    ("Foundations", None, OPENING),
    (
        "Plenum",
        None,
        "Principal 8', Octave 4', Twelfth 2 2/3', Fifteenth 2', Mixture IV, Gedackt 8', \
        Open Flute 4', Piccolo 2', Open Bass 16', Octave Bass 8', Choral Bass 4', Great to Pedal",
    ),
    (
        "Full Organ",
        None,
        "Bourdon 16', Principal 8', Stopped Flute 8', Octave 4', Twelfth 2 2/3', Fifteenth 2', \
        Mixture IV, Trumpet 8', Gedackt 8', Gamba 8', Open Flute 4', Nazard 2 2/3', Piccolo 2', \
        Oboe 8', Open Bass 16', Subbass 16', Octave Bass 8', Choral Bass 4', Trombone 16', \
        Swell to Great, Great to Pedal, Swell to Pedal",
    ),
    ("Flute", Some(GREAT), "Stopped Flute 8'"),
    ("Principals", Some(GREAT), "Principal 8', Octave 4'"),
    ("Chorus", Some(GREAT), "Principal 8', Octave 4', Twelfth 2 2/3', Fifteenth 2', Mixture IV"),
    ("Trumpet", Some(GREAT), "Principal 8', Octave 4', Trumpet 8'"),
    ("Strings", Some(SWELL), "Gamba 8', Voix Celeste 8'"),
    ("Flutes", Some(SWELL), "Gedackt 8', Open Flute 4'"),
    ("Cornet", Some(SWELL), "Gedackt 8', Open Flute 4', Nazard 2 2/3', Piccolo 2', Tierce 1 3/5'"),
    ("Oboe", Some(SWELL), "Gedackt 8', Oboe 8', Tremulant"),
    ("Soft", Some(PEDAL), "Subbass 16', Bass Flute 8'"),
    ("Full", Some(PEDAL), "Open Bass 16', Octave Bass 8', Choral Bass 4', Trombone 16'"),
];
