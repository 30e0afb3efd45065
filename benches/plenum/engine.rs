//! The whole engine on the demo organ's pipes, for one block of 128 frames at 48 kHz.

use std::sync::Arc;

use criterion::{Criterion, Throughput};
use plenum::cli::bench::{Depth, Rig, Scene, choir};
use plenum::dsp::resample::Kernel;
use plenum::organ::Organ;

use crate::fixtures::demo;

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    let cases = [
        ("300", 300, Depth::Sixteen, Kernel::fastest()),
        ("3000", 3000, Depth::Sixteen, Kernel::fastest()),
        ("300 of 24 bits", 300, Depth::TwentyFour, Kernel::fastest()),
        ("300 portable", 300, Depth::Sixteen, Kernel::PORTABLE),
    ];
    for (name, voices, depth, kernel) in cases {
        let mut rig = None;
        group.throughput(Throughput::Elements(voices as u64)).bench_function(name, |bencher| {
            let organ = || Arc::new(choir(&demo(), voices, depth).unwrap());
            let rig = rig.get_or_insert_with(|| start(organ(), Scene::Held, kernel));
            bencher.iter(|| rig.play()[0])
        });
    }
    group.finish();
    let mut rig = None;
    criterion.bench_function("engine/full organ", |bencher| {
        let rig = rig.get_or_insert_with(|| start(demo(), Scene::FullOrgan, Kernel::fastest()));
        bencher.iter(|| rig.play()[0])
    });
}

fn start(organ: Arc<Organ>, scene: Scene, kernel: Kernel) -> Rig {
    Rig::new(organ, scene, kernel, 48_000, 128)
}
