//! Whether a rank is of flutes or of reeds, going by its name in the languages that sets come in.

use crate::organ::model::spelling;

#[rustfmt::skip]
const REEDS: &[&str] = &[
    "trump", "tromp", "tromb", "trąb", "posaun", "bazuin", "basun", "puzon", "bombard", "ophicl",
    "tuba", "clairon", "clarin", "clarion", "klarin", "cornopean", "oboe", "obój", "hobo",
    "hautbo", "fagot", "basson", "bassoon", "cromorn", "krumm", "crumh", "kromh", "cremona",
    "regal", "regaal", "dulzian", "dulciaan", "schalm", "chalum", "ranket", "sordun", "musette",
    "humana", "humaine", "frenchhorn", "englishhorn", "coranglais", "reed", "anche", "zunge",
];
#[rustfmt::skip]
const FLUTES: &[&str] = &[
    "flut", "flût", "flöt", "flot", "floet", "fluit", "fluyt", "flöjt", "flet", "flaut", "bourdon",
    "bordun", "bordon", "burdon", "gedac", "gedak", "gedec", "gedek", "lieb", "stopped", "stdiap",
    "subbas", "soubasse", "untersatz", "holpijp", "nachthorn", "cordenuit", "quintad", "quintat",
    "nazar", "nasar", "nasat", "nassat", "piccolo", "tibia", "melodia", "clarabel",
];

/// Pipes that take wind alike, and answer it alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// With strings, mixtures and whatever is not known.
    Principal,
    Flute,
    Reed,
}

impl Family {
    pub(super) fn of(rank: &str) -> Self {
        let letters: String =
            spelling::fold(rank).chars().filter(|it| it.is_alphabetic()).collect();
        let mentions = |words: &[&str]| words.iter().any(|word| letters.contains(word));
        // A Dulciana is a string, and a Dulcian a reed.
        if mentions(REEDS) || mentions(&["dulcian"]) && !mentions(&["dulciana", "dulciane"]) {
            Self::Reed
        } else if mentions(FLUTES) {
            Self::Flute
        } else {
            Self::Principal
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_are_known_by_their_names() {
        let names = [
            (Family::Reed, "Ped Posaune 16|Vox humanae 8|OW Voxhumana 8|Dulcian 16'|Cor Anglais"),
            (Family::Flute, "ROHRFLÖTE 4|St. Diapason 8|Sub Bass 16'|roerfluyt 8|Flûte harmonique"),
            (Family::Principal, "Open Diapason|Dulciana 8|Gemshorn 4|Cornet V|Voix Celeste|Rank"),
        ];
        for (family, names) in names {
            for name in names.split('|') {
                assert_eq!(Family::of(name), family, "{name}");
            }
        }
    }
}
