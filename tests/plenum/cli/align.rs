//! `plenum align`.

use std::io::Read;
use std::path::Path;

use tempfile::tempdir;

use super::{assert_refused, json, printed};
use crate::organ::fixtures::demo_path;

/// Copies a file out of the demo's package.
fn unpack(entry: &str, to: &Path) {
    let mut package = zip::ZipArchive::new(std::fs::File::open(demo_path()).unwrap()).unwrap();
    let mut bytes = Vec::new();
    package.by_name(entry).unwrap().read_to_end(&mut bytes).unwrap();
    std::fs::write(to, bytes).unwrap();
}

#[test]
fn a_real_pipe_is_described_and_drawn() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    unpack("Trompette8/043-G.wav", &folder.join("pipe.wav"));
    let text = printed(folder, &["align", "pipe.wav", "--plot", "pipe.png"]);
    assert!(
        ["Pitch", "Loop", "Cue", "correlation", "spectral", "Worst click"]
            .iter()
            .all(|word| text.contains(word)),
        "{text}"
    );
    let report = json(folder, &["align", "pipe.wav"]);
    assert!(
        (report["note"].as_f64().unwrap() - report["stated_note"].as_f64().unwrap()).abs() < 0.05
    );
    assert!(report["loops"][0][1].as_u64() < report["cue"].as_u64());

    let file = std::io::BufReader::new(std::fs::File::open(folder.join("pipe.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    for row in pixels.chunks(pixels.len() / 5) {
        assert!(row.iter().filter(|&&value| value < 128).count() > 5000);
    }
}

#[test]
fn an_organ_is_listed_worst_first_and_each_mode_betters_the_last() {
    let listing =
        json(Path::new("."), &["align", demo_path().to_str().unwrap(), "--crossfade", "50"]);
    let badness = listing["pipes"].as_array().unwrap().iter().filter_map(|pipe| {
        let spectral = |figure: &str| pipe["fit"][figure]["spectral"].as_f64();
        Some(spectral("damaged_partials_pct")? / 10.0 + spectral("click_db")? / 3.0)
    });
    assert!(badness.is_sorted_by(|a, b| a + 1e-5 >= *b) && listing["aligned_pipes"] == 84);
    let click = |mode| listing["click_db"][mode].as_f64().unwrap();
    assert!(click("spectral") < 3.0 && click("plain") > 1.0, "{}", listing["click_db"]);
    let [spectral, aligned, plain] = ["spectral", "aligned", "plain"]
        .map(|mode| listing["damaged_partials_pct"][mode].as_f64().unwrap());
    assert!(spectral < 0.08 * aligned && aligned < 0.3 * plain, "{spectral} {aligned} {plain}");
    for pipe in listing["pipes"].as_array().unwrap() {
        let damage = |mode| pipe["fit"]["damaged_partials_pct"][mode].as_f64();
        assert!(damage("spectral") <= damage("aligned").map(|it| it + 1.0), "{pipe}");
    }
}

#[test]
fn a_chord_is_measured_through_the_engine_and_its_allowance() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    unpack("Trompette8/043-G.wav", &folder.join("pipe.wav"));
    let [few, many] = ["4", "600"].map(|pipes| {
        let report = json(folder, &["align", "pipe.wav", "--crossfade", "300", "--chord", pipes]);
        report["fit"].clone()
    });
    let damage =
        |fit: &serde_json::Value, mode| fit["damaged_partials_pct"][mode].as_f64().unwrap();
    assert!(damage(&few, "spectral") < 0.3 * damage(&few, "aligned"), "{few}");
    assert!(damage(&many, "spectral") > 0.5 * damage(&many, "aligned"), "{many}");
    assert!(many["click_db"]["spectral"].as_f64().unwrap() < 1.0, "{many}");
}

#[test]
fn a_file_that_is_no_audio_is_named() {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join("pipe.wav"), b"RIFF\0\0\0\0WAVEnothing").unwrap();
    assert_refused(folder.path(), &["align", "pipe.wav"], &["pipe.wav"]);
}

#[test]
fn key_ups_under_moving_wind_are_as_clean_as_without() {
    let folder = tempdir().unwrap();
    for pipe in ["Trompette8/043-G.wav", "Montre8/067-G.wav"] {
        unpack(pipe, &folder.path().join("pipe.wav"));
        let [still, moving] = ["off", "flexible"].map(|wind| {
            let flags = ["align", "pipe.wav", "--chord", "4", "--crossfade", "50", "--wind", wind];
            let fit = json(folder.path(), &flags)["fit"].take();
            ["damaged_partials_pct", "click_db"].map(|it| fit[it]["spectral"].as_f64().unwrap())
        });
        assert!(still != moving, "the wind has not moved");
        assert!(moving[0] < still[0] + 0.5 && moving[1] < still[1] + 0.5, "{still:?} {moving:?}");
    }
}
