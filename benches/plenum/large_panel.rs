//! A set whose panel has 2,560 by 1,840 pixels, with 300 lettered stops and a keyboard on a photograph.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use image::{Rgba, RgbaImage};

/// The text of its label.
pub const TITLE: &str = "Jambs";
const STOPS: u32 = 300;

/// Each stop has two pictures of its own, or else a stand-in.
pub fn write(folder: &Path, has_pictures: bool) -> PathBuf {
    let picture = |name: &str, [width, height]: [u32; 2]| {
        let image = RgbaImage::from_fn(width, height, |x, y| Rgba([x as u8, y as u8, 128, 255]));
        image.save(folder.join(name)).expect("the picture is written");
    };
    picture("case.png", [2560, 1840]);
    let mut text = format!(
        "[Organ]\nChurchName=Large\nHasPedals=N\nNumberOfManuals=1\nNumberOfWindchestGroups=1\n\
        DispScreenSizeHoriz=2560\nDispScreenSizeVert=1840\nNumberOfImages=1\nNumberOfLabels=1\n\
        [Image001]\nImage=case.png\n[Label001]\nName={TITLE}\nPositionX=20\nPositionY=1780\n\
        [WindchestGroup001]\nName=Chest\n\
        [Manual001]\nName=Great\nDisplayed=Y\nNumberOfLogicalKeys=61\nNumberOfAccessibleKeys=61\n\
        FirstAccessibleKeyLogicalKeyNumber=1\nFirstAccessibleKeyMIDINoteNumber=36\nNumberOfStops={STOPS}\n"
    );
    let mut stops = String::new();
    for stop in 1..=STOPS {
        let (x, y) = (20 + (stop - 1) % 20 * 126, 10 + (stop - 1) / 20 * 112);
        _ = writeln!(text, "Stop{stop:03}={stop}");
        _ = writeln!(
            stops,
            "[Stop{stop:03}]\nName=Open Diapason {stop}\nDisplayed=Y\nPositionX={x}\nPositionY={y}\n\
            Width=110\nHeight=110\nDispLabelFontSize=14\nWindchestGroup=1\nNumberOfLogicalPipes=2\n\
            NumberOfAccessiblePipes=2\nFirstAccessiblePipeLogicalKeyNumber=1\nPipe001=tone.wav\nPipe002=DUMMY"
        );
        for state in ["On", "Off"].into_iter().filter(|_| has_pictures) {
            picture(&format!("{stop}{state}.png"), [110, 110]);
            _ = writeln!(stops, "Image{state}={stop}{state}.png");
        }
    }
    let sample_format = hound::SampleFormat::Int;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format };
    let mut wav = hound::WavWriter::create(folder.join("tone.wav"), spec).expect("it is written");
    for frame in 0..4800 {
        wav.write_sample((100.0 * (0.1 * frame as f32).sin()) as i16).expect("it is written");
    }
    wav.finalize().expect("it is written");
    let path = folder.join("large.organ");
    std::fs::write(&path, text + &stops).expect("the definition is written");
    path
}
