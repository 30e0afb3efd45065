//! Every benchmark, in one binary so that the library is linked once.

mod loading;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    loading::benchmarks(&mut criterion);
    criterion.final_summary();
}
