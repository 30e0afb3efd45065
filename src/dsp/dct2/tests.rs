use std::f64::consts::PI;

use proptest::prelude::*;

use super::*;
use crate::dsp::testing::{assert_close, energy, noise, project, seeded};

#[test]
fn every_method_matches_the_defining_sum() {
    let mut planned = [0; 3];
    for size in (1..=130).chain([256, 384, 1000, 1024, 2017, 4096]) {
        let input = noise(size, 1);
        let bin = |k| project(&input, |n| (PI * (n + 0.5) * k as f64 / size as f64).cos());
        let expected: Vec<f64> = (0..size).map(bin).collect();
        for (method, planned) in Dct2Method::ALL.into_iter().zip(&mut planned) {
            if let Ok(mut dct) = Dct2::new(size, method) {
                let mut output = input.clone();
                dct.process(&mut output);
                assert_close(&output, expected.iter().copied());
                *planned += 1;
            }
        }
    }
    assert_eq!(planned, [11, 37, 136]);
}

#[test]
fn an_unsupported_size_is_an_error_at_planning_time() {
    for (method, size) in Dct2Method::ALL.into_iter().zip([12, 6, usize::MAX]) {
        assert_eq!(Dct2::new(size, method).err().map(|error| error.size), Some(size));
        assert!(Dct2::new(0, method).is_err());
    }
    assert!(InverseDct2::new(0).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn it_keeps_energy_and_the_inverse_undoes_it(size in 1..3000_usize, method in 0..3_usize, seed: u64) {
        let size = [size.next_power_of_two(), size.next_multiple_of(4), size][method];
        let input = noise(size, seed);
        let mut values = input.clone();
        Dct2::new(size, Dct2Method::ALL[method]).unwrap().process(&mut values);
        let kept = (2.0 * energy(&values) - energy(&values[..1])) / size as f64;
        prop_assert!((kept / energy(&input) - 1.0).abs() < 1e-5);
        InverseDct2::new(size).unwrap().process(&mut values);
        assert_close(&values, input.iter().copied().map(f64::from));
    }
}
