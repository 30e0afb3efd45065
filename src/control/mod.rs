//! What the threads around the engine share.
