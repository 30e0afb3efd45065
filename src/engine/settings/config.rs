//! What is fixed when an engine is built.

/// What an [`Engine`](crate::engine::Engine) is built for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Config {
    /// Frames per second.
    pub rate: f32,
    /// The number of stereo outputs. With one, everything sounds from it. With more, each division
    /// has its own, in the order of the manuals, and those left over share the last.
    pub outputs: usize,
    /// Starts the random choices of detuning, loops and recordings.
    pub seed: u64,
}
