//! The options of every command.

use std::num::NonZeroUsize;

use semtrans_text::Encoding;

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Globals {
    /// Threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Print no progress and no warnings
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Exit with status 1 if any result is not full
    #[arg(long, global = true)]
    pub strict: bool,
    /// Encoding of input files without a byte-order mark, such as gb18030 or windows-1252
    #[arg(long, global = true, value_name = "NAME", default_value = "utf-8")]
    pub encoding: Encoding,
}

impl Globals {
    /// 0 stands for one for each core.
    pub fn thread_count(&self) -> usize {
        self.threads.map_or(0, NonZeroUsize::get)
    }
}
