//! CLAP and VST3 glue.
