//! Plain loops on the widest vectors that the processor has, and functions that such loops can use.
//!
//! No operation is fused or reordered, so the results are the same on every width.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

/// Runs `work`, which should be `#[inline(always)]` with all that it calls.
#[inline(always)]
pub(crate) fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx512() {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has those.
        #[allow(unsafe_code)]
        return unsafe { with_avx512(work) };
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2.
        #[allow(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Whether the processor has AVX-512. Those without VBMI2 are older, and slow down when it is used.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

/// Unlike `f32::min`, this is one vector instruction.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The same for `f32::max`.
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// `f32::clamp` without its check of the bounds.
#[inline(always)]
pub(crate) fn within(value: f32, least: f32, most: f32) -> f32 {
    lesser(greater(value, least), most)
}

/// The same angle, from −π to π. It must be within a million radians.
#[inline(always)]
pub(crate) fn wrapped(angle: f32) -> f32 {
    // A sum this large has no room for a fraction, so it is rounded.
    const WHOLE: f32 = 12_582_912.0;
    angle - (angle * (1.0 / TAU) + WHOLE - WHOLE) * TAU
}

/// The angle of `x + jy`, to 0.001 radians.
#[inline(always)]
pub(crate) fn angle_of(x: f32, y: f32) -> f32 {
    let is_steep = y.abs() > x.abs();
    let (less, more) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    let ratio = less / (more + f32::MIN_POSITIVE);
    let square = ratio * ratio;
    let angle = ratio * (0.995_354 + square * (-0.288_679 + square * 0.079_331));
    let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
    (if x < 0.0 { PI - angle } else { angle }).copysign(y)
}

/// The cosine and sine of an angle from −π to π, to 0.0001.
#[inline(always)]
pub(crate) fn cos_sin(angle: f32) -> (f32, f32) {
    // Taylor's series for half the angle, with the last term trimmed for what is left out.
    let half = 0.5 * angle;
    let square = half * half;
    let sin = half * (1.0 + square * (-1.0 / 6.0 + square * (1.0 / 120.0 - square / 5_215.0)));
    let cos =
        1.0 + square * (-0.5 + square * (1.0 / 24.0 + square * (-1.0 / 720.0 + square / 41_430.0)));
    (1.0 - 2.0 * sin * sin, 2.0 * sin * cos)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_is_as_near_as_it_says() {
        for angle in (-3141..=3141).map(|it| it as f32 / 1000.0) {
            let (cos, sin) = widest(|| cos_sin(angle));
            assert!(
                (cos - angle.cos()).abs() < 1e-4 && (sin - angle.sin()).abs() < 1e-4,
                "{angle}"
            );
            assert!((angle_of(3.0 * angle.cos(), 3.0 * angle.sin()) - angle).abs() < 1e-3);
            assert!((wrapped(angle - 3.0 * TAU) - angle).abs() < 1e-5);
        }
        assert_eq!(angle_of(0.0, 0.0), 0.0);
    }
}
