//! Every benchmark, in one binary so that the library is linked once.

mod display;
mod dsp;
mod editor;
mod engine;
mod large_panel;
mod loading;
mod remote;
mod room;
mod sets;
mod streaming;

// Shared with the tests, which use more of them.
#[allow(dead_code)]
#[path = "../../tests/plenum/organ/fixtures.rs"]
mod fixtures;
#[allow(dead_code)]
#[path = "../../tests/plenum/hosts/obliging.rs"]
mod obliging;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    dsp::benchmarks(&mut criterion);
    engine::benchmarks(&mut criterion);
    loading::benchmarks(&mut criterion);
    display::benchmarks();
    remote::benchmarks();
    room::benchmarks();
    streaming::benchmarks();
    editor::benchmarks(&mut criterion);
    criterion.final_summary();
}
