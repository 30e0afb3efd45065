//! The words and numbers of a name, and what they say of a rank.

use super::notes;

/// Words that tell the takes of one pipe apart.
const TAKE_WORDS: &str = "rr round robin roundrobin take takes tk seq var variant variation alt \
    version ver copy kopie of new old edit edited fix fixed final vel velocity vl dyn layer ppp pp \
    mp mf ff fff soft quiet medium med loud hard att atk attack sus sustain loop looped rel release \
    short long left right bit bits hz khz";
/// Words for a part of the compass.
const COMPASS_WORDS: &str = "bass bas basse treble discant diskant dessus tenor alto soprano low \
    lower lo mid middle high hi upper top bottom great small gross groß klein contra oct octave";
/// Words whose number tells ranks apart, but is no length.
const RANK_WORDS: &str = "rank stop register reg set preset patch";
/// Words after a number that make it no length.
const UNIT_WORDS: &str = "bit bits k khz f fach rk rks ranks rangs st sterk";
const FOOT_WORDS: &str = "ft foot feet fuss fuß voet fot fod pieds";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// A run of letters or of digits.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Word {
    /// As it is written, and a number with `'` if it has a foot mark of any kind.
    pub text: String,
    pub folded: String,
}

impl Word {
    pub(super) fn number(&self) -> Option<u64> {
        let digits = self.text.trim_end_matches('\'');
        digits.starts_with(|c: char| c.is_ascii_digit()).then(|| digits.parse().unwrap_or(u64::MAX))
    }

    pub(super) fn has_foot_mark(&self) -> bool {
        self.text.ends_with('\'')
    }

    pub(super) fn is_compass_word(&self) -> bool {
        is_among(COMPASS_WORDS, &self.folded)
    }

    pub(super) fn is_rank_word(&self) -> bool {
        is_among(RANK_WORDS, &self.folded)
    }
}

/// Parts a name at punctuation, between letters and digits, and before a capital inside a word.
pub(super) fn words(name: &str) -> Vec<Word> {
    let (mut runs, mut last) = (Vec::<String>::new(), ' ');
    for c in crate::organ::files::text::tidy(name).chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_ascii_digit() == c.is_ascii_digit()
            && !(last.is_lowercase() && c.is_uppercase());
        match runs.last_mut() {
            Some(run) if last.is_ascii_digit() && "'’′´`".contains(c) => run.push('\''),
            Some(run) if goes_on && c.is_alphanumeric() => run.push(c),
            _ if c.is_alphanumeric() => runs.push(c.into()),
            _ => {}
        }
        last = c;
    }
    runs.dedup_by(|next, number| {
        let is_mark = number.ends_with(|c: char| c.is_ascii_digit())
            && is_among(FOOT_WORDS, &next.to_lowercase());
        number.extend(is_mark.then_some('\''));
        is_mark
    });
    runs.into_iter()
        .map(|text| Word { folded: crate::organ::files::text::fold(&text), text })
        .collect()
}

/// Leaves out notes, and the marks of takes and velocities with their numbers.
pub(super) fn without_marks(words: &[Word]) -> Vec<Word> {
    let is_mark = |index: usize| {
        let word = words[index].folded.as_str();
        let next = words.get(index + 1).and_then(Word::number);
        match word.as_bytes() {
            [b'a' | b'l' | b'r' | b'v'] => true,
            [b't'] => !matches!(next, Some(8 | 16)),
            // `P8` is a stop.
            [b'a'..=b'z'] => !matches!(next, Some(4 | 8 | 16 | 32)),
            _ => is_among(TAKE_WORDS, word) || notes::is_note(word),
        }
    };
    let is_counted = |index: usize| {
        words[index].number().is_some()
            && !words[index].has_foot_mark()
            && (index > 0 && is_mark(index - 1)
                || words.get(index + 1).is_some_and(|unit| unit.folded.starts_with("bit")))
    };
    let kept = (0..words.len()).filter(|&index| !is_mark(index) && !is_counted(index));
    kept.map(|index| words[index].clone()).collect()
}

/// The pitch that a rank's name gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Footage {
    /// Above 8'.
    pub octaves: i32,
    /// A bare 2 or 4, or a number that leads the name, might only count the ranks.
    pub is_certain: bool,
}

pub(super) fn footage(words: &[Word]) -> Option<Footage> {
    let at = |index: usize| {
        let (word, before) = (&words[index], index.checked_sub(1).map(|before| &words[before]));
        let feet = word.number().filter(|&feet| feet.is_power_of_two() && feet <= 64)?;
        let is_bare_length = (2..=32).contains(&feet)
            && !word.text.starts_with('0')
            && !before.is_some_and(Word::is_rank_word)
            && !words.get(index + 1).is_some_and(|unit| is_among(UNIT_WORDS, &unit.folded));
        let is_certain = word.has_foot_mark() || feet >= 8 && before.is_some();
        let footage = Footage { octaves: 3 - feet.ilog2() as i32, is_certain };
        (word.has_foot_mark() || is_bare_length).then_some(footage)
    };
    (0..words.len()).filter_map(at).max_by_key(|footage| footage.is_certain)
}

/// Whether a stop of this name usually stands below 8' (-1) or above it (1).
pub(super) fn usual_side(words: &[Word]) -> Option<i32> {
    let below = "sub soubasse untersatz contra kontra contre double bourdon bordun bombard posaune \
        trombone bazuin violone fagot";
    let above = "octav oktav octaaf ottava prestant clarion clairon piccolo fifteenth doublette \
        super flageolet flautino sif waldfl mixtu fourniture cymbel zimbel scharf cornet larigot";
    let has = |list: &str| {
        words.iter().any(|word| list.split(' ').any(|start| word.folded.starts_with(start)))
    };
    [(above, 1), (below, -1)].into_iter().find_map(|(list, side)| has(list).then_some(side))
}
