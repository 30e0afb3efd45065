//! Makes sample sets in temporary folders, and plays them.

mod player;
mod wav;

use std::io::{Cursor, Write};
use std::path::PathBuf;

use plenum::organ::{self, Definition, LoadError, LoadOptions, Organ, PipeId, Progress, Sound};
use zip::write::SimpleFileOptions;

pub use self::player::{Player, strength};
pub use self::wav::{RATE, Wav, chunk, riff};

/// The periods, in frames, of the pipes `a.wav`, `b.wav` and `c.wav` on the keys 60 to 62.
pub const PERIODS: [f64; 3] = [100.0, 80.0, 60.0];

/// One manual with one stop of three pipes. Later keys replace earlier ones, so tests append to it.
pub const ODF: &str = "\
[Organ]
ChurchName=Test
HasPedals=N
NumberOfManuals=1
NumberOfWindchestGroups=1
[WindchestGroup001]
[Manual001]
Name=Great
NumberOfLogicalKeys=3
NumberOfAccessibleKeys=3
FirstAccessibleKeyLogicalKeyNumber=1
FirstAccessibleKeyMIDINoteNumber=60
NumberOfStops=1
Stop001=001
[Stop001]
Name=Flute
DefaultToEngaged=Y
WindchestGroup=001
NumberOfLogicalPipes=3
NumberOfAccessiblePipes=3
Pipe001=a.wav
Pipe002=b.wav
Pipe003=c.wav
";

/// [`ODF`] and more lines, which `|` may part.
pub fn odf(more: &str) -> String {
    format!("{ODF}{}\n", more.replace('|', "\n"))
}

/// The keys of a stop with a pipe on each of `count` keys, from the manual's `first` (1 is its lowest).
pub fn stop(number: u32, name: &str, first: u32, count: u32) -> String {
    let pipes: String = (1..=count).map(|pipe| format!("|Pipe{pipe:03}=a.wav")).collect();
    format!(
        "|[Stop{number:03}]|Name={name}|DefaultToEngaged=N|FirstAccessiblePipeLogicalKeyNumber={first}|\
         NumberOfLogicalPipes={count}|NumberOfAccessiblePipes={count}{pipes}"
    )
}

/// The keys of a manual of `keys` keys from note 36, which lists these stops.
pub fn manual(number: u32, name: &str, keys: u32, stops: &[u32]) -> String {
    let list = stops.iter().zip(1..).map(|(stop, nth)| format!("|Stop{nth:03}={stop}"));
    format!(
        "|[Organ]|NumberOfManuals={number}|[Manual{number:03}]|Name={name}|NumberOfLogicalKeys={keys}|\
         NumberOfAccessibleKeys={keys}|FirstAccessibleKeyMIDINoteNumber=36|NumberOfStops={}{}",
        stops.len(),
        list.collect::<String>()
    )
}

/// Writes `wide.organ`: one stop of pipes from key 60 on, each a file of so many 16-bit frames with
/// a period of 50.
pub fn wide_set(set: &Set, pipes: usize, frames: u32) -> PathBuf {
    let audio =
        Wav { loops: vec![[4800, 9599.max(frames / 8 - 1)]], ..Wav::tone(50.0, frames) }.bytes();
    let mut keys =
        format!("[Stop001]|NumberOfLogicalPipes={pipes}|NumberOfAccessiblePipes={pipes}");
    keys += &format!("|[Manual001]|NumberOfLogicalKeys={pipes}|[Stop001]");
    for pipe in 1..=pipes {
        set.write(&format!("{pipe}.wav"), &audio);
        keys += &format!("|Pipe{pipe:03}={pipe}.wav");
    }
    set.write("wide.organ", odf(&keys))
}

pub struct Set(tempfile::TempDir);

impl Set {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with the three pipes of [`ODF`].
    pub fn new() -> Self {
        let set = Self::empty();
        for (name, bytes) in pipes() {
            set.write(name, bytes);
        }
        set
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn open_with(&self, name: &str, options: &LoadOptions) -> Result<Organ, LoadError> {
        organ::load(&self.path(name), options, &Progress::default())
    }

    pub fn open(&self, name: &str) -> Result<Organ, LoadError> {
        self.open_with(name, &LoadOptions::default())
    }

    /// Loads [`odf`] as `test.organ`.
    pub fn load(&self, more: &str) -> Organ {
        self.write("test.organ", odf(more));
        self.open("test.organ").unwrap()
    }

    /// The same, where there must be no warning.
    pub fn load_clean(&self, more: &str) -> Organ {
        clean(self.load(more))
    }

    /// Why a file with these contents is refused.
    pub fn refusal(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        self.write(name, bytes);
        let message = self.open(name).map(|organ| organ.warnings).unwrap_err().to_string();
        assert!(message.contains(name), "{message}");
        message
    }
}

#[track_caller]
pub fn clean(organ: Organ) -> Organ {
    assert_eq!(organ.warnings, [""; 0]);
    organ
}

/// The definition that [`odf`] gives, which must have no fault.
pub fn define(more: &str) -> Definition {
    Set::new().load_clean(more).definition
}

pub fn pipes() -> Vec<(&'static str, Vec<u8>)> {
    ["a.wav", "b.wav", "c.wav"]
        .into_iter()
        .zip(PERIODS.map(|period| Wav::pipe(period).bytes()))
        .collect()
}

pub fn sound(organ: &Organ, pipe: u32) -> &Sound {
    organ.sounds[PipeId(pipe)].as_ref().expect("the pipe is silent")
}

/// Which pipes have a sound.
pub fn sounding(organ: &Organ) -> Vec<bool> {
    organ.sounds.iter().map(Option::is_some).collect()
}

/// Checks that one warning has all these parts.
#[track_caller]
pub fn assert_warns(organ: &Organ, parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(organ.warnings.iter().any(has_all), "{parts:?} are not in {:#?}", organ.warnings);
}

pub fn archive(files: &[(&str, Vec<u8>)], options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
