//! The attacks and releases of one pipe.

use crate::organ::files::limits::TAKES;
use crate::organ::formats::grandorgue::ini::{Field, Section};
use crate::organ::formats::plan::{Action, AttackRecipe, Cited, Recipe, Take};
use crate::sample::Loop;
use crate::sample::decode::MAX_LOOPS;

const LONGEST_CROSSFADE_MS: i32 = 3000;

/// The keys that start with the key of one file.
struct TakeKeys<'a> {
    section: Section<'a>,
    prefix: String,
}

/// `pipe` is the key of the main attack, and `file` its value.
pub(in crate::organ) fn read(section: Section, pipe: &str, file: Field, action: Action) -> Recipe {
    let main = TakeKeys { section, prefix: pipe.to_owned() }.attack(file, None);
    let listed = |kind: &str, most: usize| -> Vec<_> {
        let (count_key, item) = (format!("{pipe}{kind}Count"), format!("{pipe}{kind}"));
        let keys = |number: usize| TakeKeys { section, prefix: format!("{item}{number:03}") };
        let files = section.list(&count_key, &item, most);
        files.filter_map(|(number, file)| Some((keys(number), file?))).collect()
    };
    let mut attacks = vec![main];
    for (keys, file) in listed("Attack", TAKES - 1) {
        attacks.push(keys.attack(file, attacks.first()));
    }
    let releases = if action == Action::Percussive { Vec::new() } else { listed("Release", TAKES) };
    let releases = releases.iter().map(|(keys, file)| keys.take(*file, attacks.first())).collect();
    Recipe { attacks, releases, action }
}

impl TakeKeys<'_> {
    fn key(&self, name: &str) -> String {
        [&self.prefix, name].concat()
    }

    /// A number up to `most`; -1 stands for none.
    fn cited(&self, name: &str, most: i32) -> Option<Cited<u32>> {
        let field = self.section.get(&self.key(name))?;
        Some(Cited { value: field.integer(-1..=most)?.try_into().ok()?, line: Some(field.line) })
    }

    fn number(&self, name: &str, most: i32) -> Option<u32> {
        self.cited(name, most).map(|number| number.value)
    }

    /// Older sets state the crossfades once, for the `main` attack, and mean the whole pipe.
    fn take(&self, file: Field, main: Option<&AttackRecipe>) -> Take {
        let crossfade_ms = self.number("ReleaseCrossfadeLength", LONGEST_CROSSFADE_MS);
        Take {
            file: Cited { value: file.value.to_owned(), line: Some(file.line) },
            tremulant: self.number("IsTremulant", 1).map(|state| state == 1),
            max_hold_ms: self.number("MaxKeyPressTime", i32::MAX),
            cue: self.cited("CuePoint", i32::MAX),
            end: self.cited("ReleaseEnd", i32::MAX),
            crossfade_ms: crossfade_ms.or_else(|| main?.take.crossfade_ms).filter(|&ms| ms > 0),
        }
    }

    fn attack(&self, file: Field, main: Option<&AttackRecipe>) -> AttackRecipe {
        let loops = 1..=self.section.count(&self.key("LoopCount"), MAX_LOOPS);
        let crossfade_ms = self.number("LoopCrossfadeLength", LONGEST_CROSSFADE_MS);
        AttackRecipe {
            take: self.take(file, main),
            has_release: self.section.flag(&self.key("LoadRelease")).unwrap_or(true),
            min_velocity: self.number("AttackVelocity", 127).unwrap_or(0) as u8,
            max_rest_ms: self.number("MaxTimeSinceLastRelease", i32::MAX),
            start: self.cited("AttackStart", i32::MAX),
            loops: loops.filter_map(|number| self.read_loop(number)).collect(),
            loop_crossfade_ms: crossfade_ms
                .or(main.map(|main| main.loop_crossfade_ms))
                .unwrap_or(0),
        }
    }

    fn read_loop(&self, number: usize) -> Option<Cited<Loop>> {
        let end = self.section.require(&self.key(&format!("Loop{number:03}End")))?;
        let start = self.number(&format!("Loop{number:03}Start"), i32::MAX).unwrap_or(0);
        let value = Loop { start, end: end.integer(0..=i32::MAX)? as u32 };
        Some(Cited { value, line: Some(end.line) })
    }
}
