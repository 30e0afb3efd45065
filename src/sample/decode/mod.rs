//! Audio files to recordings.
