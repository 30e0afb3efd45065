//! The `plenum` command.

fn main() -> std::process::ExitCode {
    plenum::cli::run()
}
