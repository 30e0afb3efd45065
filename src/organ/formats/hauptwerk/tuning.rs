//! The pitch at which a layer was recorded, and those at which it is to sound.

use super::schema::{XmlColumn, general, layer, pipe, sample};
use super::tables::XmlRow;
use crate::dsp::note_of;
use crate::organ::Pipe;

/// How a sample states its pitch. With any other code it has none.
const IN_FILE: i32 = 1;
const AS_NOTE: i32 = 3;
const IN_HERTZ: i32 = 4;
/// How a pipe departs from the temperament.
const BY_CENTS: i32 = 3;
const AS_RECORDED: i32 = 4;

#[derive(Clone, Copy, PartialEq)]
enum RecordedPitch {
    Unpitched,
    InFile,
    Note(f64),
}

pub(super) struct Tuning {
    recorded: RecordedPitch,
    detuning_cents: f64,
    /// From equal temperament at 440 Hz.
    deviation_cents: f64,
    /// The share of the recording's own deviation that it keeps.
    kept: f64,
    has_original: bool,
    original_note: Option<f64>,
}

/// 64 divided by the footage.
pub(super) fn harmonic(row: XmlRow, field: XmlColumn) -> f64 {
    row.within(field, 0.0, 4096.0).filter(|&harmonic| harmonic >= 0.25).unwrap_or(8.0)
}

fn note_at(row: XmlRow, hertz: XmlColumn) -> Option<f64> {
    row.within(hertz, 0.0, 1e6).filter(|&hertz| hertz >= 1.0).map(note_of)
}

fn recorded(sample: XmlRow) -> RecordedPitch {
    match sample.whole(sample::PITCH_METHOD, IN_FILE) {
        IN_FILE => RecordedPitch::InFile,
        AS_NOTE => RecordedPitch::Note(
            sample.within(sample::NOTE, 0.0, 255.0).unwrap_or(60.0)
                + 12.0 * (harmonic(sample, sample::HARMONIC) / 8.0).log2(),
        ),
        IN_HERTZ => {
            note_at(sample, sample::EXACT_HZ).map_or(RecordedPitch::Unpitched, RecordedPitch::Note)
        }
        _ => RecordedPitch::Unpitched,
    }
}

/// The pipe's deviation, if it has that scheme.
fn deviation(pipe: XmlRow, scheme: i32) -> f64 {
    let has_it = pipe.whole(pipe::TUNING_SCHEME, 1) == scheme;
    has_it.then(|| pipe.within(pipe::DEVIATION, -9600.0, 9600.0)).flatten().unwrap_or(0.0)
}

/// Whether a temperament moves it. Noises have no pitch, or keep all of their own.
pub(super) fn is_pitched(pipe: XmlRow, sample: XmlRow) -> bool {
    recorded(sample) != RecordedPitch::Unpitched && deviation(pipe, AS_RECORDED) < 100.0
}

impl Tuning {
    pub(super) fn read(
        general: Option<XmlRow>,
        pipe: XmlRow,
        layer: XmlRow,
        sample: XmlRow,
    ) -> Self {
        let base = general.and_then(|row| note_at(row, general::BASE_PITCH_HZ)).unwrap_or(69.0);
        let has_original = general.is_some_and(|row| row.flag(general::HAS_ORIGINAL_PITCH, false));
        Self {
            recorded: recorded(sample),
            detuning_cents: layer.within(layer::DETUNING_CENTS, -9600.0, 9600.0).unwrap_or(0.0),
            deviation_cents: deviation(pipe, BY_CENTS) + 100.0 * (base - 69.0),
            kept: (deviation(pipe, AS_RECORDED) / 100.0).clamp(0.0, 1.0),
            has_original,
            original_note: note_at(pipe, pipe::ORIGINAL_HZ).filter(|_| has_original),
        }
    }

    /// Whether a shift that the engine takes as given rests on the pitch in the file.
    pub(super) fn needs_file(&self) -> bool {
        let is_tempered = self.kept < 1.0 && (self.kept > 0.0 || !self.has_original);
        self.recorded == RecordedPitch::InFile && (is_tempered || self.original_note.is_some())
    }

    /// Tunes a pipe that has its key and harmonic. `file_note` is the pitch that its file states.
    pub(super) fn apply(&self, pipe: &mut Pipe, file_note: Option<f64>) {
        let recorded = match self.recorded {
            RecordedPitch::Unpitched => None,
            RecordedPitch::InFile => file_note.filter(|&note| note >= 1.0),
            RecordedPitch::Note(note) => Some(note),
        };
        pipe.accepts_retuning = self.recorded != RecordedPitch::Unpitched && self.kept < 1.0;
        match self.recorded {
            // Note 0 keeps the engine from bringing it to its key.
            _ if !pipe.accepts_retuning => pipe.recorded_note = Some(0),
            RecordedPitch::Note(note) => {
                let whole = note.floor().clamp(1.0, 255.0);
                pipe.recorded_note = Some(whole as u8);
                pipe.recorded_cents = Some((100.0 * (note - whole)) as f32);
            }
            _ => {}
        }
        let equal = |pipe: &Pipe| pipe.cents(file_note, Some(&[0.0; 12]));
        let to_key = equal(pipe);
        let tempered = if pipe.accepts_retuning { to_key + self.deviation_cents } else { 0.0 };
        pipe.correction_cents =
            ((1.0 - self.kept) * tempered - to_key + self.detuning_cents) as f32;
        pipe.tuning_cents = match self.original_note.zip(recorded) {
            Some((original, recorded)) => 100.0 * (original - recorded) + self.detuning_cents,
            None if self.has_original => self.detuning_cents,
            None => equal(pipe),
        } as f32;
    }
}
