//! The `plenum` command: render, info, align and bench.
