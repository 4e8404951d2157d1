//! Arguments, progress and exit status. It is public only so that the program, and packages that ship it, can call it.

mod analysis;
mod compare;
mod console;
mod join;
mod plan;
mod recordings;
mod simulate;
mod study;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::{Error, Result};
use console::Console;

#[derive(Parser)]
#[command(name = "spikecast", version, about, max_term_width = 110)]
#[command(
    after_help = "Examples:\n  spikecast demo\n  spikecast analyze spikes.csv --events events.csv -o result"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Recordings(recordings::Command),
    /// Join sessions of the same neurons into one recording
    #[command(after_help = join::HELP)]
    Join(Box<join::Join>),
    /// Find which learning rule an analysed recording looks like
    #[command(after_help = "Example:\n  spikecast demo -o demo\n  spikecast compare demo")]
    Compare(compare::Compare),
    /// Find the units, stimuli, trials and animals that it takes to show learning from surprise
    #[command(after_help = plan::HELP)]
    Plan(Box<plan::Plan>),
    #[command(flatten)]
    Study(study::Command),
    #[command(flatten)]
    Simulate(simulate::Command),
    /// Print tab completions for a shell
    #[command(after_help = "Example, for ~/.bashrc:\n  source <(spikecast completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// The flags that every command takes.
#[derive(Args)]
#[command(next_help_heading = "General")]
struct Common {
    /// Take settings from a TOML file, such as the config.toml of an earlier result; flags override it
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Seed of all random numbers [default: 0]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seed: Option<u64>,
    /// Threads to use; results do not depend on it [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show no progress and no warnings
    #[arg(long, short, global = true)]
    quiet: bool,
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    hide_caught_panics();
    main_with(std::env::args_os()).into()
}

/// Keeps a foreign parser's panic off standard error, since it becomes an error that names the damaged file.
pub fn hide_caught_panics() {
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::io::read::is_guarding() {
            print_panic(panic);
        }
    }));
}

/// Runs a command line that starts with the program's name, and returns its exit status.
pub fn main_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let result = match Cli::try_parse_from(arguments) {
        Ok(cli) => run(cli),
        Err(misuse) if misuse.use_stderr() => {
            let _ = misuse.print();
            return 2;
        }
        Err(help) => console::check_output(help.print()),
    };
    match result {
        Ok(()) => 0,
        Err(error) => {
            console::report_error(&error);
            if error.is_usage() { 2 } else { 1 }
        }
    }
}

fn run(Cli { command, common }: Cli) -> Result<()> {
    if let Some(threads) = common.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|cause| {
            Error::new("cannot start the threads", cause).remedy("lower --threads")
        })?;
    }
    crate::models::kernels::InstructionSet::requested()?;
    let console = Console::new(common.quiet);
    match command {
        Command::Analysis(command) => command.run(&common, &console),
        Command::Recordings(command) => command.run(&common, &console),
        Command::Join(command) => command.run(&common, &console),
        Command::Compare(command) => command.run(&common, &console),
        Command::Plan(command) => command.run(&common, &console),
        Command::Study(command) => command.run(&common, &console),
        Command::Simulate(command) => command.run(&common, &console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "spikecast", &mut script);
            console.print(String::from_utf8_lossy(&script));
            Ok(())
        }
    }?;
    console.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_help_has_an_example() {
        let mut commands = vec![Cli::command()];
        while let Some(command) = commands.pop() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                help.contains("Example") && help.contains("spikecast "),
                "{}",
                command.get_name()
            );
            commands.extend(command.get_subcommands().cloned());
        }
    }
}
