//! Sets of slots, as the bits of one number.

/// The places of the bits that are set, from the lowest.
pub(super) fn ones(bits: u128) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
    rests.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
}
