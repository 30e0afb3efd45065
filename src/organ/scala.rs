//! Twelve-note scales from Scala (`.scl`) files.

use std::path::Path;

use super::error::{Cause, LoadError};
use super::files::File;
use super::text;

/// An octave further than this from 1200 cents cannot be played on twelve repeating notes.
const OCTAVE_TOLERANCE_CENTS: f64 = 1.0;

/// Reads a scale that starts on C, as cents from equal temperament: C first, and A at 0.
pub fn read_scala(path: &Path) -> Result<[f32; 12], LoadError> {
    let read = || parse(&File::on_disk(path)?.text()?);
    read().map_err(|cause| cause.at(path))
}

fn parse(scale: &str) -> Result<[f32; 12], Cause> {
    let uncommented = text::lines(scale).filter(|(_, line)| !text::trim(line).starts_with('!'));
    // The first line is a description, and may be blank.
    let mut lines = (uncommented.skip(1))
        .map(|(number, line)| (number, text::trim(line.split('!').next().unwrap_or(line))))
        .filter(|(_, line)| !line.is_empty());
    match lines.next().and_then(|(_, line)| line.split_whitespace().next()?.parse::<u64>().ok()) {
        Some(12) => {}
        Some(notes) => return Err(Cause::unusable(format!("the scale has {notes} notes, not 12"))),
        None => return Err(Cause::unusable("it is not a Scala scale: it has no count of notes")),
    }
    let mut offsets = [0.0; 13];
    for (degree, offset) in offsets.iter_mut().enumerate().skip(1) {
        let short = || Cause::unusable(format!("the scale ends after {} of 12 notes", degree - 1));
        let (number, line) = lines.next().ok_or_else(short)?;
        let cents = cents(line).filter(|cents| cents.abs() <= 2400.0).ok_or_else(|| {
            let line = text::excerpt(line);
            Cause::unusable(format!("line {number}: {line} is no pitch within two octaves"))
        })?;
        *offset = cents - 100.0 * degree as f64;
    }
    if offsets[12].abs() > OCTAVE_TOLERANCE_CENTS {
        let cents = 1200.0 + offsets[12];
        return Err(Cause::unusable(format!("the scale repeats at {cents:.1} cents, not 1200")));
    }
    Ok(std::array::from_fn(|note| (offsets[note] - offsets[9]) as f32))
}

/// A number with a point is in cents; anything else is a ratio. Words may follow.
fn cents(line: &str) -> Option<f64> {
    let number = |part: &str| part.split_whitespace().next()?.replace(',', ".").parse::<f64>().ok();
    let first = line.split_whitespace().next()?;
    if first.contains(['.', ',']) {
        return number(first);
    }
    let ratio = match line.split_once('/') {
        Some((above, below)) if !above.trim().contains(' ') => number(above)? / number(below)?,
        _ => number(first)?,
    };
    Some(1200.0 * ratio.log2())
}
