//! Signal processing that knows nothing of organs.

pub mod resample;
