//! What the fuzz targets share. The loader's modules are compiled in directly, which spares
//! instrumenting the plugin framework and the editor.
#![allow(dead_code, reason = "the engine, which uses the rest, is left out")]

#[path = "../../src/dsp/mod.rs"]
pub mod dsp;
#[path = "../../src/organ/mod.rs"]
pub mod organ;
#[path = "../../src/sample/mod.rs"]
pub mod sample;

use std::path::{Path, PathBuf};

use organ::{Function, Id, LoadOptions, Organ, Progress};

/// Writes a file into this process's own folder.
pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("plenum-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

/// Analysing audio takes far longer than parsing, so only one input in eight goes that far.
pub fn goes_deep(input: &[u8]) -> bool {
    input.len().is_multiple_of(8)
}

/// Loads a file, and checks what the engine takes for granted about an organ.
pub fn load(path: &Path, samples: bool) {
    let options = LoadOptions { samples, memory_limit: Some(20_000_000), ..LoadOptions::default() };
    if let Ok(organ) = organ::load(path, &options, &Progress::default()) {
        check(&organ);
    }
}

/// Indexing a table with an id that it lacks panics.
fn check(Organ { definition: organ, sounds, .. }: &Organ) {
    assert!(!organ.manuals.is_empty() && sounds.len() == organ.pipes.len());
    organ.default_registration();
    organ.registration("all").unwrap();
    for (id, switch) in organ.switches.entries() {
        assert!(switch.inputs.iter().all(|input| input.index() < id.index()));
        if let Function::Input(control) = switch.function {
            let _ = organ.controls[control].manual.map(|manual| &organ.manuals[manual]);
        }
    }
    assert!(organ.manuals.iter().all(|manual| manual.keys <= organ::Manual::MAX_KEYS));
    for pipe in organ.stops.iter().flat_map(|stop| stop.pipes()).map(|id| &organ.pipes[id]) {
        let _ = (&organ.windchests[pipe.windchest], &organ.manuals[pipe.division]);
        assert!(pipe.gain.is_finite() && pipe.cents(Some(60.0), Some(&[0.0; 12])).is_finite());
    }
    for coupler in organ.couplers.iter() {
        let _ = (&organ.manuals[coupler.destination], &organ.switches[coupler.switch]);
    }
    for release in sounds.iter().flatten().flat_map(|sound| sound.releases()) {
        assert!(release.release.end as usize <= release.release.recording.pcm.frames());
    }
}
