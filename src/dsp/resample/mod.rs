//! Band-limited polyphase resampling.
