//! The names of a set as a console engraves them. Projects go on saving the names themselves.
//!
//! Converted sets put a number, the kind of control and its division before each name, as in
//! "009 Stop: Gt: Open Diapason 8", and name couplers after their own inner numbering.

use std::collections::HashMap;

use crate::organ::model::spelling;
use crate::organ::{ControlId, ControlKind, Coupler, CouplerKind, Definition, Manual, Table};

const STOP_WORDS: &[&str] = &["slider", "register", "drawstop"];
/// "Stop Diapason" is a stopped diapason.
const STOPPED: &[&str] = &["diapason", "diap", "flute", "bass"];
#[rustfmt::skip]
const DIVISIONS: &[&str] = &[
    "gt", "grt", "sw", "ch", "ped", "pd", "péd", "hw", "ow", "bw", "rp", "rw", "hv", "sv", "go",
    "g.o", "pos", "rec", "réc",
];

fn bare(word: &str) -> String {
    spelling::fold(word.trim_end_matches(['.', ':', '_', '-']))
}

/// A word that only counts: "009", "12:", "3.". A bare 8 or 16 may be a length.
fn is_count(word: &str) -> bool {
    let digits = word.trim_end_matches(['.', ':']);
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number && (digits != word || digits.len() > 2 || digits.len() == 2 && digits < "10")
}

fn names_division(word: &str, manual: Option<&Manual>) -> bool {
    let (short, name) = (bare(word), spelling::fold(manual.map_or("", |manual| &manual.name)));
    let mut letters = name.chars();
    let abbreviates = short.chars().next() == name.chars().next()
        && short.chars().all(|letter| letters.any(|each| each == letter));
    // "St." is stopped, and "Gr." may be large.
    let is_marked = word.ends_with(':') || word.ends_with('.') && !["st", "gr"].contains(&&*short);
    DIVISIONS.contains(&&*short) || is_marked && (abbreviates || word.ends_with(':'))
}

/// A name without what the console shows by its place and colour.
fn stripped(name: &str, kind: ControlKind, manual: Option<&Manual>) -> String {
    let all: Vec<_> = name.split([' ', '_']).filter(|word| !word.is_empty()).collect();
    let mut words = &all[..];
    while let [first, rest @ ..] = words {
        let (word, said) = (bare(first), spelling::fold(&rest.join(" ")));
        let is_kind = match &*word {
            "stop" => first.ends_with(':') || !STOPPED.iter().any(|it| said.starts_with(it)),
            "tremulant" => said.contains("trem"),
            "coupler" => rest.len() > 1 || said.contains('/'),
            _ => kind == ControlKind::Stop && STOP_WORDS.contains(&&*word),
        };
        let is_division = kind == ControlKind::Stop && names_division(first, manual);
        let goes_on = said.contains(char::is_alphabetic);
        if !(goes_on && (is_count(first) || is_kind || is_division)) {
            break;
        }
        words = rest;
    }
    let label = words.join(" ");
    let mut letters = label.chars();
    match letters.next() {
        Some(first) if words.len() < all.len() => first.to_uppercase().chain(letters).collect(),
        _ => label,
    }
}

/// Whether a coupler's name is only numbers, as "4 To 2,01" and "Coupler003" are.
fn is_machine_made(label: &str) -> bool {
    let label = spelling::fold(label);
    let words = label.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let words: Vec<_> = words.collect();
    matches!(words[..], ["to"] | ["coupler"])
        && label.contains(|c: char| c.is_ascii_digit())
        && !label.contains(['\'', '/'])
}

/// A coupler as organists name it: "Swell to Great 4'".
fn describe(organ: &Definition, coupler: &Coupler) -> String {
    let [played, heard] = [coupler.source, coupler.destination].map(|id| {
        let name = &organ.manuals[id].name;
        name.split(['[', '(']).next().map(str::trim).filter(|it| !it.is_empty()).unwrap_or(name)
    });
    let joined = match coupler.kind {
        CouplerKind::UnisonOff => return format!("{played} unison off"),
        _ if coupler.source == coupler.destination => played.to_owned(),
        _ => format!("{heard} to {played}"),
    };
    let pitch = match coupler.shift {
        0 => String::new(),
        -12 => " 16'".to_owned(),
        12 => " 4'".to_owned(),
        shift => format!(" {shift:+}"),
    };
    let part = match coupler.kind {
        CouplerKind::Bass => " bass",
        CouplerKind::Melody => " melody",
        _ => "",
    };
    format!("{joined}{pitch}{part}")
}

/// The label of each control. No two of one division have the same.
pub(in crate::organ) fn controls(organ: &Definition) -> Vec<String> {
    let mut couplers = organ.controls.map(|_| Vec::new());
    for coupler in organ.couplers.iter() {
        for id in organ.controls_behind(coupler.switch) {
            couplers[id].push(coupler);
        }
    }
    let tidy = |id: ControlId, name: &str| {
        let control = &organ.controls[id];
        let label = stripped(name, control.kind, control.manual.map(|it| &organ.manuals[it]));
        match couplers[id][..] {
            [only] if is_machine_made(&label) => describe(organ, only),
            _ => label,
        }
    };
    let mut labels: Table<ControlId, _> =
        organ.controls.entries().map(|(id, control)| tidy(id, &control.name)).collect();
    let mut alike: HashMap<_, Vec<_>> = HashMap::new();
    for (id, control) in organ.controls.entries().filter(|(_, control)| !control.hidden) {
        alike.entry((control.manual, spelling::fold(&labels[id]))).or_default().push(id);
    }
    for twins in alike.into_values().filter(|twins| twins.len() > 1) {
        for (id, mark) in twins.iter().zip(tell_apart(organ, &twins)) {
            labels[*id] += &mark;
        }
    }
    labels.to_vec()
}

/// What to add to the labels of controls that have the same.
fn tell_apart(organ: &Definition, twins: &[ControlId]) -> Vec<String> {
    let span = |id: ControlId| {
        let stops = || organ.controls[id].stops.iter().map(|&stop| &organ.stops[stop]);
        let mut keys =
            (0..Manual::MAX_KEYS).filter(|&key| stops().any(|it| !it.pipes_of(key).is_empty()));
        keys.next().map(|first| [first, keys.next_back().unwrap_or(first)])
    };
    if let [a, b] = *twins
        && let (Some(a), Some(b)) = (span(a), span(b))
        && (a[1] <= b[0] || b[1] <= a[0])
        && a != b
    {
        let halves = if a < b { [" (bass)", " (treble)"] } else { [" (treble)", " (bass)"] };
        return halves.map(str::to_owned).to_vec();
    }
    (1..=twins.len())
        .map(|nth| if nth == 1 { String::new() } else { format!(" ({nth})") })
        .collect()
}

/// The label of each piston: "Div1 combination 03" among others of "Div1" is "3".
pub(in crate::organ) fn pistons(organ: &Definition) -> Vec<String> {
    let rows = organ.combinations.chunk_by(|a, b| a.manual == b.manual);
    let label_row = |row: &[crate::organ::Combination]| {
        let first = row[0].name.split(' ').next().unwrap_or_default();
        let rest = |name: &str| Some(name.strip_prefix(first)?.strip_prefix(' ')?.to_owned());
        let shortened: Option<Vec<_>> = row.iter().map(|piston| rest(&piston.name)).collect();
        let names = shortened.filter(|_| row.len() > 1 && first.ends_with(char::is_numeric));
        let names = names.unwrap_or_else(|| row.iter().map(|it| it.name.clone()).collect());
        names.into_iter().map(|name| match name.split_once(' ') {
            Some((word, number)) if word.eq_ignore_ascii_case("combination") => {
                number.parse::<u32>().map_or(name.clone(), |number| number.to_string())
            }
            _ => name,
        })
    };
    rows.flat_map(label_row).collect()
}

/// The label of a swell box or fader: "Volume Rear:" is "Rear".
pub(in crate::organ) fn enclosure(name: &str) -> String {
    let name = name.trim_end_matches(':');
    let after =
        name.get(..6).filter(|start| start.eq_ignore_ascii_case("volume")).map(|_| &name[6..]);
    let after = after.filter(|after| after.starts_with(|c: char| c == ' ' || c.is_uppercase()));
    after.map_or(name, str::trim).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_kinds_and_divisions_go_and_the_name_itself_stays() {
        let great = Manual::new("Great", false, 36..=96);
        for (written, label) in [
            ("Stop Gt. Open Diapason", "Open Diapason"),
            ("009 Stop: Gt: Op Diapason 8", "Op Diapason 8"),
            ("Slider HW Quinta 2 2/3", "Quinta 2 2/3"),
            ("1. praestant 8", "Praestant 8"),
            ("G. Trumpet 8'", "Trumpet 8'"),
            ("Stop Diapason 8'", "Stop Diapason 8'"),
            ("St. Diapason 8'", "St. Diapason 8'"),
            ("Gr. Principal 16'", "Gr. Principal 16'"),
            ("16 Bourdon", "16 Bourdon"),
            ("Ped. 16'", "Ped. 16'"),
            ("Stop 3", "Stop 3"),
        ] {
            assert_eq!(stripped(written, ControlKind::Stop, Some(&great)), label);
        }
        for (written, label) in [
            ("038 Coupler: Sw 16'", "Sw 16'"),
            ("Tremulant Tremulant HW", "Tremulant HW"),
            ("Tremulant OW", "Tremulant OW"),
            ("Coupler Swell", "Coupler Swell"),
        ] {
            assert_eq!(stripped(written, ControlKind::Coupler, Some(&great)), label);
        }
    }
}
