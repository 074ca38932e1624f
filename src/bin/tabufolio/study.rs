//! `tabufolio study`: the paper's experiment, run again.

use crate::failure::{Failure, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of public data
    data_dir: PathBuf,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let (data, out) = (args.data_dir.display(), args.out.display());
    Err(Failure::fault(format!("the study of {data} into {out} is not built yet")))
}
