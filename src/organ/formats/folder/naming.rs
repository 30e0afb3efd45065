//! Settles how each rank of a folder names its notes: their spelling, and then their octave.

use super::notes::Naming;
use super::octaves::{NamedFiles, commonest};
use super::{RankFiles, Surveys, spelling};

/// How each rank means its note names. What had to be guessed is added to `warnings`.
pub(super) fn namings(
    ranks: &[&RankFiles],
    surveys: &Surveys,
    warnings: &mut Vec<String>,
) -> Vec<Naming> {
    let ranks: Vec<_> = ranks.iter().map(|rank| NamedFiles::new(rank, surveys)).collect();
    let mut namings = spelling::namings(&ranks, warnings);
    let evidence = |(rank, &naming): (&NamedFiles, &Naming)| {
        let height = rank.height(naming);
        (height, height.and_then(|it| rank.by_footage(it).or_else(|| rank.by_compass(naming, it))))
    };
    let evidence: Vec<_> = ranks.iter().zip(&namings).map(evidence).collect();
    // A 4' rank may be named for the notes that sound, which says nothing of the others.
    let known = commonest(evidence.iter().filter_map(|&(height, own)| {
        own.filter(|&own| own == 0 || height.is_some_and(|height| height.octaves != 0))
    }));
    let guessed = commonest(ranks.iter().zip(&evidence).filter_map(|(rank, &(height, own))| {
        rank.as_unison(height.filter(|it| own.is_none() && (it.is_stated || it.octaves == 0))?)
    }));
    for ((rank, naming), (height, own)) in ranks.iter().zip(&mut namings).zip(evidence) {
        naming.octaves = own.or(known.or(guessed).map(|(octaves, _)| octaves)).unwrap_or(0);
        let is_guess = match (own, known, height) {
            (Some(_), ..) => false,
            (_, Some((octaves, _)), height) => {
                octaves != 0 && height.is_some_and(|height| height.octaves == 0)
            }
            (_, None, _) if guessed.is_some() => naming.octaves != 0 && rank.is_heard(),
            (_, None, height) => height.and_then(|it| rank.as_unison(it)).is_some(),
        };
        if is_guess {
            warnings.push(format!(
                "in {}, middle C is taken to be C{}; if the rank plays in the wrong octave, end \
                 its name in its footage, such as 8' or 4'",
                rank.name,
                4 - naming.octaves
            ));
        }
    }
    namings
}
