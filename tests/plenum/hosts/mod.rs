//! The built bundles in real hosts.
