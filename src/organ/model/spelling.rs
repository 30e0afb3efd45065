//! The forms in which names are shown and compared.

use unicode_normalization::UnicodeNormalization;

/// A name as it is shown: its accents composed, and single spaces between its words.
pub(in crate::organ) fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

/// A form that is the same for names that differ only in case or in how accents are composed.
pub(crate) fn fold(name: &str) -> String {
    match name.is_ascii() {
        true => name.to_ascii_lowercase(),
        false => name.to_uppercase().to_lowercase().nfc().collect(),
    }
}
