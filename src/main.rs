//! The `spikecast` program.

fn main() -> std::process::ExitCode {
    spikecast::cli::main()
}
