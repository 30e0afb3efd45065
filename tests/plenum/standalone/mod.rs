//! The built standalone program, on JACK's dummy driver and on ALSA's file device.

mod alsa_file;
mod flags;
mod jack_dummy;
mod jack_rig;
mod program;
mod remote;
