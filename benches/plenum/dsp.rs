//! The transforms, each beside its rivals, and the resampling kernels.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use plenum::dsp::resample::{self, FilterBank, Gain, Kernel, Mixer, Source, Stream};
use plenum::dsp::{Complex32, Dct2, Dct2Method, Mdct, RealFft, Window};

pub fn benchmarks(criterion: &mut Criterion) {
    real_fft(criterion);
    dct2(criterion);
    mdct(criterion);
    kernels(criterion);
}

fn noise(length: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(0);
    (0..length).map(|_| random.f32() - 0.5).collect()
}

/// All three overwrite their input, so each pays for one copy.
fn real_fft(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("real_fft");
    for size in [1024, 4096, 32_768] {
        let (input, mut work) = (noise(size), vec![0.0; size]);
        let mut bins = vec![Complex32::ZERO; size / 2 + 1];
        let mut time = |name: &str, transform: &mut dyn FnMut(&mut [f32], &mut [Complex32])| {
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| {
                    work.copy_from_slice(&input);
                    transform(&mut work, black_box(&mut bins));
                })
            });
        };
        let mut ours = RealFft::new(size).unwrap();
        time("unordered", &mut |signal, bins| {
            ours.forward_unordered(signal, &mut bins[..size / 2])
        });
        time("ordered", &mut |signal, bins| ours.forward(signal, bins));
        let theirs = realfft::RealFftPlanner::new().plan_fft_forward(size);
        let mut scratch = theirs.make_scratch_vec();
        time("realfft", &mut |signal, bins| {
            theirs.process_with_scratch(signal, bins, &mut scratch).unwrap()
        });
    }
}

fn dct2(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dct2");
    for size in [256, 1024, 4096, 32_768] {
        let (input, mut work) = (noise(size), vec![0.0; size]);
        for method in Dct2Method::ALL {
            let mut dct = Dct2::new(size, method).unwrap();
            group.bench_function(BenchmarkId::new(format!("{method:?}"), size), |bencher| {
                bencher.iter(|| {
                    work.copy_from_slice(&input);
                    dct.process(black_box(&mut work));
                })
            });
        }
    }
}

fn mdct(criterion: &mut Criterion) {
    for size in [256, 1024] {
        let (input, mut bins) = (noise(2 * size), vec![0.0; size]);
        let mut mdct = Mdct::new(size, Window::Sine).unwrap();
        criterion.bench_function(&format!("mdct/{size}"), |bencher| {
            bencher.iter(|| mdct.forward(&input, black_box(&mut bins)))
        });
    }
}

/// One voice for one span, from 44.1 to 48 kHz, with everything in the cache.
fn kernels(criterion: &mut Criterion) {
    let float = noise(1024);
    let high: Vec<i16> = float.iter().map(|sample| (sample * 32_768.0) as i16).collect();
    let low = vec![1; 1024];
    let sources = [
        ("16", Source::Int16([&high[..512], &high[512..]])),
        ("24", Source::Int24([&high[..512], &high[512..]], [&low[..512], &low[512..]])),
        ("float", Source::Float([&float[..512], &float[512..]])),
    ];
    let mut group = criterion.benchmark_group("resample");
    group.throughput(Throughput::Elements(Mixer::MAX_FRAMES as u64));
    for (kernel, name) in [(Kernel::fastest(), "fastest"), (Kernel::PORTABLE, "portable")] {
        for (depth, source) in sources {
            let (step, filter) =
                (resample::fixed(44.1 / 48.0), FilterBank::shared().choose(44.1 / 48.0, 1.0, 0.5));
            let (stream, mut mixer) =
                (Stream { source, position: 20 * resample::ONE, step, filter }, Mixer::new(kernel));
            group.bench_function(BenchmarkId::new(name, depth), |bencher| {
                bencher.iter(|| {
                    black_box(&mut mixer).add(
                        black_box(stream),
                        Gain::Steady(1e-6),
                        Mixer::MAX_FRAMES,
                    )
                })
            });
        }
    }
}
