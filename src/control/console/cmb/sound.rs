//! Those of GrandOrgue's settings that are parameters in Plenum, and so the host's to set.

use crate::engine::Temperament;
use crate::organ::{CmbSettings, Omissions};

/// The range of `gain`.
const GAINS_DB: std::ops::RangeInclusive<f32> = -60.0..=20.0;

const TEMPERAMENTS: [(&str, Temperament); 7] = [
    ("Original temperament", Temperament::Original),
    ("Equal temperament", Temperament::Equal),
    ("1/4 comma meantone (Aaron 1523)", Temperament::Meantone),
    ("Werckmeister III", Temperament::Werckmeister3),
    ("Kirnberger III", Temperament::Kirnberger3),
    ("Valotti", Temperament::Vallotti),
    ("Pythagorean", Temperament::Pythagorean),
];

/// `None` leaves a parameter as it is.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ImportedSound {
    pub gain_db: Option<f32>,
    pub temperament: Option<Temperament>,
}

impl ImportedSound {
    pub(in crate::control) fn of(imported: &CmbSettings, left_out: &mut Omissions) -> Self {
        let gain_db = imported.volume_db.filter(|db| GAINS_DB.contains(db));
        if let Some(db) = imported.volume_db.filter(|_| gain_db.is_none()) {
            left_out.note(&format!("the volume of {db} dB"));
        }
        let temperament = imported.temperament.as_ref().and_then(|name| {
            let known = TEMPERAMENTS.iter().find(|it| it.0.eq_ignore_ascii_case(name));
            if known.is_none() {
                left_out
                    .note(&format!("the temperament \"{name}\", for which a Scala file serves"));
            }
            known.map(|it| it.1)
        });
        Self { gain_db, temperament }
    }
}
