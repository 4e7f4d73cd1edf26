use std::{fs, path::Path};

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{
    Cli,
    failure::{Result, file_problem},
    output,
};

pub fn completions(shell: Shell) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "arena", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

pub fn man(out: Option<&Path>) -> Result {
    if let Some(folder) = out {
        let written = fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
        return Ok(written.map_err(|error| file_problem("write to", folder, &error))?);
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(Cli::command()).render(&mut page).expect("writing to memory cannot fail");
    output::print(&String::from_utf8_lossy(&page))
}
