//! Frequencies as MIDI notes in equal temperament, with a′ at note 69 and 440 Hz.

/// The frequency of a note, which may have a fraction.
pub fn hertz_of(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// The note of a frequency, with its fraction.
pub fn note_of(hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}
