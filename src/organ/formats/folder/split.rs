//! Tells apart the ranks that share a folder, by their files' names alone.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::words::Word;
use super::{RankFiles, names};
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::{ControlId, Id};

/// The numbers that the lengths of stops are written with.
const LENGTHS: [u64; 6] = [1, 2, 4, 8, 16, 32];

/// The ranks of a set, and the controls that draw them.
///
/// Each folder has a control, in order. That of a folder with several ranks is hidden, and those
/// of its ranks follow all the folders'.
pub(in crate::organ) struct RankLayout {
    pub ranks: Vec<FolderRank>,
    /// The name of each folder, and which ranks it holds.
    pub(super) folders: Vec<(String, Range<usize>)>,
}

pub(in crate::organ) struct FolderRank {
    pub files: RankFiles,
    /// Whether its own control or its folder's is to stay unloaded.
    pub is_unloaded: bool,
}

impl RankLayout {
    pub(in crate::organ) fn new(
        organ: &str,
        folders: &[RankFiles],
        unloaded: &[ControlId],
    ) -> Self {
        let mut layout = Self { ranks: Vec::new(), folders: Vec::new() };
        let mut taken: HashSet<_> = folders.iter().map(|folder| plain(&folder.name)).collect();
        let is_unloaded = |control| unloaded.contains(&ControlId::new(control));
        let mut next_control = folders.len();
        for (control, folder) in folders.iter().enumerate() {
            let first = layout.ranks.len();
            for mut files in split(folder).unwrap_or_default() {
                let is_word = files.name.contains(char::is_alphabetic);
                if !is_word || folder.name != organ {
                    files.name = text::tidy(&format!("{} {}", folder.name, files.name));
                }
                let (wanted, mut count) = (files.name.clone(), 1);
                while !taken.insert(plain(&files.name)) {
                    count += 1;
                    files.name = format!("{wanted} ({count})");
                }
                let is_unloaded = is_unloaded(control) || is_unloaded(next_control);
                layout.ranks.push(FolderRank { files, is_unloaded });
                next_control += 1;
            }
            if layout.ranks.len() == first {
                layout
                    .ranks
                    .push(FolderRank { files: folder.clone(), is_unloaded: is_unloaded(control) });
            }
            layout.folders.push((folder.name.clone(), first..layout.ranks.len()));
        }
        layout
    }
}

/// The same for names that a list of stops would not tell apart.
fn plain(name: &str) -> String {
    text::fold(name).chars().filter(|&c| !c.is_whitespace() && !"'’′´`".contains(c)).collect()
}

/// The attacks that have one label.
#[derive(Default)]
struct LabelledAttacks {
    files: Vec<usize>,
    keys: BTreeSet<i64>,
}

/// The ranks of a folder, each named by its label. `None` if it holds only one.
fn split(folder: &RankFiles) -> Option<Vec<RankFiles>> {
    let mut labels = names::labels(&folder.attacks);
    labels.extend(folder.releases.iter().flat_map(|set| names::labels(&set.files)));
    let identities = identities(&Vec::from_iter(labels.iter().map(|label| &label.words[..])));
    let mut groups = BTreeMap::<&str, LabelledAttacks>::new();
    for (file, label) in labels[..folder.attacks.len()].iter().enumerate() {
        let group = groups.entry(&identities[file]).or_default();
        group.files.push(file);
        group.keys.extend(label.key);
    }
    let mut claims = HashMap::<i64, usize>::new();
    for &key in groups.values().flat_map(|group| &group.keys) {
        *claims.entry(key).or_default() += 1;
    }
    // A file that is named like no other, on a key of its own, only fills a gap.
    groups.retain(|_, group| group.keys.len() > 1 || group.keys.iter().any(|key| claims[key] > 1));
    let is_one_compass = || {
        let stop = |group: &LabelledAttacks| {
            let words = labels[group.files[0]].words.iter();
            let words = words.filter(|word| !word.is_compass_word() && word.number().is_none());
            Vec::from_iter(words.map(|word| &word.folded))
        };
        let is_one_note = |group: &LabelledAttacks| {
            group.keys.iter().map(|key| key % 12).collect::<HashSet<_>>().len() == 1
        };
        groups.values().map(stop).collect::<HashSet<_>>().len() == 1
            || groups.len() > 2 && groups.values().all(is_one_note)
    };
    if !(2..=LIST).contains(&groups.len())
        || claims.values().all(|&count| count == 1) && is_one_compass()
    {
        return None;
    }

    let places: HashMap<_, _> = groups.keys().copied().zip(0..).collect();
    let largest = places[groups.iter().max_by_key(|(_, group)| group.files.len())?.0];
    let rank_of = |file: usize| places.get(identities[file].as_str()).copied();
    let rank = |group: &LabelledAttacks| {
        let is_shared =
            |word: &&Word| group.files.iter().all(|&file| has(&labels[file].words, word));
        let words = labels[group.files[0]].words.iter().filter(is_shared);
        let name = Vec::from_iter(words.map(|word| word.text.as_str())).join(" ");
        let releases = folder.releases.iter().map(|set| set.emptied()).collect();
        RankFiles { name, attacks: Vec::new(), releases }
    };
    let mut ranks: Vec<_> = groups.values().map(rank).collect();
    for (file, name) in folder.attacks.iter().enumerate() {
        ranks[rank_of(file).unwrap_or(largest)].attacks.push(name.clone());
    }
    let sets = folder.releases.iter().enumerate();
    let releases = sets.flat_map(|(set, files)| files.files.iter().map(move |name| (set, name)));
    for ((set, name), file) in releases.zip(folder.attacks.len()..) {
        // A release that names no rank serves them all.
        let owners = match rank_of(file) {
            Some(rank) => rank..rank + 1,
            None if identities[file].is_empty() => 0..ranks.len(),
            None => continue,
        };
        for rank in &mut ranks[owners] {
            rank.releases[set].files.push(name.clone());
        }
    }
    Some(ranks)
}

fn has(words: &[Word], wanted: &Word) -> bool {
    words.iter().any(|word| word.folded == wanted.folded)
}

/// For each label, a text that is the same throughout a rank. `Flute 8` and `Flute 4` are two
/// ranks, while `Flute 1` and `Flute 2` are takes of one.
fn identities(labels: &[&[Word]]) -> Vec<String> {
    let letters = |label: &[Word]| -> String {
        label.iter().filter(|word| word.number().is_none()).map(|word| &*word.folded).collect()
    };
    let mut numbers = HashMap::<(String, usize), BTreeSet<u64>>::new();
    for label in labels {
        for (place, number) in label.iter().filter_map(Word::number).enumerate() {
            numbers.entry((letters(label), place)).or_default().insert(number);
        }
    }
    let are_lengths = |found: &BTreeSet<u64>| {
        found.iter().all(|number| LENGTHS.contains(number))
            && found.len() > 1
            && (!found.contains(&1) || found.contains(&8))
    };
    let identity = |label: &&[Word]| {
        let mut identity = letters(label);
        let numbered = (0..label.len()).filter_map(|at| Some((at, label[at].number()?)));
        for (place, (at, number)) in numbered.enumerate() {
            let found = &numbers[&(letters(label), place)];
            let is_named = label[at].has_foot_mark() || at > 0 && label[at - 1].is_rank_word();
            if found.len() > 1 && is_named || are_lengths(found) {
                identity += &format!(" {number:02}");
            }
        }
        identity
    };
    labels.iter().map(identity).collect()
}
