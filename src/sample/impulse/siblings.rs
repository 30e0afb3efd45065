//! Finds the other files of a response that comes as one file for each side or channel.

use std::path::{Path, PathBuf};

/// The words by which such files differ, in the order of their channels. The first whole set counts.
const SETS: [&[&str]; 6] = [
    &["l", "r", "c", "lfe", "ls", "rs"],
    &["l", "r", "c", "ls", "rs"],
    &["ll", "lr", "rl", "rr"],
    &["w", "x", "y", "z"],
    &["left", "right"],
    &["l", "r"],
];

/// All the files of the set that this one belongs to, in order; none if it stands alone.
pub(super) fn find(path: &Path) -> Vec<PathBuf> {
    let Some(name) = path.file_name().and_then(|it| it.to_str()) else { return Vec::new() };
    let entries = path.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let names = Vec::from_iter(entries.filter_map(|it| it.file_name().into_string().ok()));
    let set = set_of(name, &names).unwrap_or_default();
    set.into_iter().map(|name| path.with_file_name(name)).collect()
}

fn set_of<'a>(name: &str, names: &'a [String]) -> Option<Vec<&'a String>> {
    let lower = name.to_ascii_lowercase();
    SETS.into_iter().find_map(|set| {
        let mut places = set.iter().flat_map(|word| lower.rmatch_indices(word));
        places.find_map(|(at, word)| {
            let (before, after) = (&name[..at], &name[at + word.len()..]);
            // It is a word of its own, as in `Nave L` or `NaveL`, and not the end of `Hall`.
            let follows = |is: fn(char) -> bool| before.ends_with(is);
            let is_capital = name[at..].starts_with(char::is_uppercase);
            let starts = !follows(char::is_alphabetic) || follows(char::is_lowercase) && is_capital;
            let sibling = |word: &&str| {
                names.iter().find(|name| {
                    let middle = name.strip_prefix(before).and_then(|it| it.strip_suffix(after));
                    middle.is_some_and(|it| it.eq_ignore_ascii_case(word))
                })
            };
            let is_word = starts && !after.starts_with(char::is_alphabetic);
            is_word.then(|| set.iter().map(sibling).collect())?
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_file_of_a_set_finds_them_all_in_order_and_a_mere_letter_finds_nothing() {
        let sets: [&[&str]; 8] = [
            &["Nave L.wav", "Nave R.wav"],
            &["hall.l.flac", "hall.r.flac"],
            &["Dôme_Left_48k.wav", "Dôme_Right_48k.wav"],
            &["ChoirL.wav", "ChoirR.wav"],
            &["L-apse.wav", "R-apse.wav"],
            &["a LL.wav", "a LR.wav", "a RL.wav", "a RR.wav"],
            &["b_W.wav", "b_X.wav", "b_Y.wav", "b_Z.wav"],
            &["c.L.wav", "c.R.wav", "c.C.wav", "c.LFE.wav", "c.Ls.wav", "c.Rs.wav"],
        ];
        let alone = ["tall.wav", "talr.wav", "Nave L.flac", "Crypt R.wav", "d lo.wav", "d ro.wav"];
        let names = Vec::from_iter(sets.concat().into_iter().chain(alone).map(str::to_owned));
        for set in sets {
            for name in set {
                assert_eq!(set_of(name, &names).unwrap(), set);
            }
        }
        for name in alone {
            assert_eq!(set_of(name, &names), None);
        }
    }
}
