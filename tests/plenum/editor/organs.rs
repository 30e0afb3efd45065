//! Small organs on disk, whose pipes are all one sine.

use std::f32::consts::TAU;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// What every pipe sounds, at half of full scale.
pub const TONE_HZ: f32 = 1000.0;

/// Writes `NAME.organ` with these manuals, on each of which every stop sounds middle C only.
/// The last stop of each is drawn.
pub fn write(folder: &Path, name: &str, manuals: &[&str], stops: &[&str]) -> PathBuf {
    let sample_format = hound::SampleFormat::Int;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 24, sample_format };
    let mut wav = hound::WavWriter::create(folder.join("tone.wav"), spec).unwrap();
    for frame in 0..24_000 {
        let decay = (-(frame.max(14_400) - 14_400) as f32 / 1000.0).exp();
        let sample = 0.5 * decay * (TAU * TONE_HZ * frame as f32 / 48_000.0).sin();
        wav.write_sample((sample * 8_388_608.0) as i32).unwrap();
    }
    wav.finalize().unwrap();

    let mut text = format!(
        "[Organ]\nChurchName={name}\nHasPedals=N\nNumberOfManuals={}\nNumberOfWindchestGroups=1\n\
        NumberOfEnclosures=1\n[Enclosure001]\nName=Box\nAmpMinimumLevel=10\n\
        [WindchestGroup001]\nName=Chest\nNumberOfEnclosures=1\nEnclosure001=1\n",
        manuals.len()
    );
    for (manual, name) in manuals.iter().enumerate() {
        let number = |stop: usize| manual * stops.len() + stop + 1;
        writeln!(
            text,
            "[Manual{:03}]\nName={name}\nNumberOfLogicalKeys=56\nNumberOfAccessibleKeys=56\n\
            FirstAccessibleKeyLogicalKeyNumber=1\nFirstAccessibleKeyMIDINoteNumber=36\nNumberOfStops={}",
            manual + 1,
            stops.len()
        )
        .unwrap();
        (0..stops.len())
            .for_each(|stop| writeln!(text, "Stop{:03}={}", stop + 1, number(stop)).unwrap());
        for (stop, name) in stops.iter().enumerate() {
            writeln!(
                text,
                "[Stop{:03}]\nName={name}\nDefaultToEngaged={}\nWindchestGroup=1\nNumberOfLogicalPipes=2\n\
                NumberOfAccessiblePipes=2\nFirstAccessiblePipeLogicalKeyNumber=25\nPipe001=tone.wav\n\
                Pipe001LoopCount=1\nPipe001Loop001Start=4800\nPipe001Loop001End=9599\n\
                Pipe001CuePoint=14400\nPipe002=DUMMY",
                number(stop),
                if stop + 1 == stops.len() { 'Y' } else { 'N' }
            )
            .unwrap();
        }
    }
    let path = folder.join(format!("{name}.organ"));
    std::fs::write(&path, text).unwrap();
    path
}

/// Two manuals, each with a retired flute and a drawn principal.
pub fn chapel(folder: &Path) -> PathBuf {
    write(folder, "Chapel", &["Great", "Swell"], &["Flûte 4'", "Principal 8'"])
}

/// 200 stops with long names.
pub fn cathedral(folder: &Path) -> PathBuf {
    let names = [
        "Voix Céleste harmonique très douce 8'",
        "Großer Untersatz 32′",
        "Mixtur major VI-VIII 2 2/3'",
        "Contra-Bombardon en chamade (haute pression) 32'",
        "Flétna křížová 1 3/5'",
    ];
    let stops: Vec<String> = (0..40).map(|stop| format!("{stop} {}", names[stop % 5])).collect();
    let stops: Vec<&str> = stops.iter().map(String::as_str).collect();
    let manuals =
        ["Grand-Orgue", "Positif de dos", "Récit expressif et Écho lointain", "Solo", "Bombarde"];
    write(
        folder,
        "Cathédrale Notre-Dame-et-Saint-Étienne de Châlons-en-Champagne",
        &manuals,
        &stops,
    )
}
