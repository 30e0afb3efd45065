//! Twelve-note scales from Scala (`.scl`) files.
//!
//! After comments, which start with `!`, a file has a description, a count and that many pitches.

use std::path::Path;

use crate::organ::files::File;
use crate::organ::files::error::{Cause, LoadError};
use crate::organ::files::text;

/// An octave further than this from 1200 cents cannot be played on twelve repeating notes.
const OCTAVE_TOLERANCE_CENTS: f64 = 1.0;
/// The count is looked for in this many lines.
const LONGEST_HEADER: usize = 20;

/// Reads a scale that starts on C, as cents from equal temperament: C first, and A at 0.
pub fn read_scala(path: &Path) -> Result<[f32; 12], LoadError> {
    let read = || parse(&File::on_disk(path)?.text()?);
    read().map_err(|cause| cause.at(path))
}

/// A line with its number.
type NumberedLine<'a> = (u32, &'a str);

fn parse(scale: &str) -> Result<[f32; 12], Cause> {
    // Word processors put in minus signs and slashes of their own.
    let scale = scale.replace(['−', '–'], "-").replace('⁄', "/");
    let lines = text::lines(&scale).map(|(number, line)| (number, unquoted(line)));
    let lines: Vec<_> =
        lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('!')).collect();
    let (notes, pitches) = count_and_pitches(&lines)
        .ok_or_else(|| Cause::unusable("it is not a Scala scale: it has no count of notes"))?;
    // A scale that repeats within the octave, such as one step of 100 cents, also fills twelve keys.
    if notes == 0 || 12 % notes != 0 {
        return Err(Cause::unusable(format!("the scale has {notes} notes, not 12")));
    }
    let mut steps = vec![0.0];
    for degree in 0..notes {
        let short = || Cause::unusable(format!("the scale ends after {degree} of {notes} notes"));
        let &(number, line) = pitches.get(degree).ok_or_else(short)?;
        steps.push(cents(line).filter(|cents| cents.abs() <= 2400.0).ok_or_else(|| {
            let line = text::excerpt(line);
            Cause::unusable(format!("line {number}: {line} is no pitch within two octaves"))
        })?);
    }
    let above_c = |note: usize| (note / notes) as f64 * steps[notes] + steps[note % notes];
    if (above_c(12) - 1200.0).abs() > OCTAVE_TOLERANCE_CENTS {
        return Err(Cause::unusable(match notes {
            12 => format!("the scale repeats at {:.1} cents, not 1200", above_c(12)),
            _ => format!("the scale has {notes} notes, not 12"),
        }));
    }
    let offset = |note: usize| above_c(note) - 100.0 * note as f64;
    Ok(std::array::from_fn(|note| (offset(note) - offset(9)) as f32))
}

/// A line without the quotes and empty cells that a spreadsheet adds.
fn unquoted(line: &str) -> &str {
    text::trim(text::trim(line).trim_end_matches([';', ',']).trim_matches('"'))
}

/// Finds the count, though the description be missing, a number itself, or several lines long.
fn count_and_pitches<'a>(lines: &'a [NumberedLine<'a>]) -> Option<(usize, &'a [NumberedLine<'a>])> {
    let counts = (0..lines.len().min(LONGEST_HEADER)).filter_map(|at| {
        let (digits, rest) = leading(lines[at].1, |c| c.is_ascii_digit());
        let is_pitch = rest.starts_with('.') || rest.trim_start().starts_with('/');
        Some((at, digits.parse::<usize>().ok().filter(|_| !is_pitch)?, &lines[at + 1..]))
    });
    let fits = |&(_, notes, after): &(usize, usize, &[NumberedLine])| {
        let pitches = after.iter().take(notes).take_while(|(_, line)| cents(line).is_some());
        notes == pitches.count()
    };
    // The format puts it second, so that place is tried first.
    let second = counts.clone().find(|&(at, ..)| at == 1);
    let twelve = || counts.clone().filter(|&(_, notes, _)| notes == 12).find(fits);
    let found = second.filter(fits).or_else(twelve).or(second).or_else(|| counts.clone().next());
    found.map(|(_, notes, after)| (notes, after))
}

fn leading(line: &str, is_wanted: impl Fn(char) -> bool) -> (&str, &str) {
    line.split_at(line.find(|c| !is_wanted(c)).unwrap_or(line.len()))
}

/// The number that a text starts with, whether it has a point or a decimal comma, and the rest.
fn number(text: &str) -> Option<(f64, bool, &str)> {
    let digits = |text| leading(text, |c| c.is_ascii_digit()).1;
    let mut rest = digits(text.strip_prefix(['-', '+']).unwrap_or(text));
    let is_digit = |after: &&str| after.starts_with(|c: char| c.is_ascii_digit());
    let fraction = rest.strip_prefix('.').or(rest.strip_prefix(',').filter(is_digit));
    rest = fraction.map_or(rest, digits);
    let power = rest.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['-', '+']).unwrap_or(it));
    rest = power.filter(is_digit).map_or(rest, digits);
    let value = text[..text.len() - rest.len()].replace(',', ".").parse().ok()?;
    Some((value, fraction.is_some(), rest))
}

/// A number with a point is in cents, and `7\12` is in equal steps of the octave. Anything else is
/// a ratio. Whatever follows the pitch is ignored.
fn cents(line: &str) -> Option<f64> {
    let (first, has_point, rest) = number(line)?;
    let below = |sign| Some(number(rest.trim_start().strip_prefix(sign)?.trim_start())?.0);
    let unit = leading(rest.trim_start(), char::is_alphabetic).0.to_lowercase();
    let cents = match (below('/'), below('\\')) {
        _ if has_point || unit == "cents" || unit == "cent" => first,
        (Some(below), _) if below > 0.0 => 1200.0 * (first / below).log2(),
        (None, Some(steps)) => 1200.0 * first / steps,
        (None, None) if !rest.starts_with('/') => 1200.0 * first.log2(),
        _ => return None,
    };
    cents.is_finite().then_some(cents)
}
