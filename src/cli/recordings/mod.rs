//! Commands.

use super::{Common, Console};
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _common: &Common, _console: &Console) -> Result<()> {
        match self {}
    }
}
