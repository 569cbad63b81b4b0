//! The man page and the shell completions, made from the definition of the command line.

use crate::complaint::complain;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, ErrorKind, Write};

pub fn completions(mut command: Command, shell: Shell) -> io::Result<Vec<u8>> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    Ok(script)
}

/// What a part of a page renders, without the heading and the preamble that come first.
fn body(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.lines().skip_while(|line| !line.starts_with(".SH")).skip(1);
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

/// One page, with a section for each subcommand.
pub fn man_page(command: Command) -> io::Result<Vec<u8>> {
    let (main, mut page) = (Man::new(command.clone()), Vec::new());
    main.render_title(&mut page)?;
    write!(page, ".SH NAME\n{}", body(|out| main.render_name_section(out))?)?;
    write!(page, ".SH SYNOPSIS\n{}", body(|out| main.render_synopsis_section(out))?)?;
    write!(page, ".SH DESCRIPTION\n{}", body(|out| main.render_description_section(out))?)?;
    write!(page, ".SH OPTIONS\n{}", body(|out| main.render_options_section(out))?)?;
    writeln!(page, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        let name = format!("{} {}", command.get_name(), subcommand.get_name());
        let own = Man::new(subcommand.clone().bin_name(&name).disable_help_flag(true));
        write!(page, ".SS {name}\n{}", body(|out| own.render_synopsis_section(out))?)?;
        write!(page, ".PP\n{}", body(|out| own.render_description_section(out))?)?;
        page.write_all(body(|out| own.render_options_section(out))?.as_bytes())?;
    }
    write!(page, ".SH \"EXIT STATUS\"\n{}", body(|out| main.render_extra_section(out))?)?;
    Ok(page)
}

/// Writes a text to the standard output, and gives the exit status.
pub fn print(text: io::Result<Vec<u8>>) -> i32 {
    match text.and_then(|text| io::stdout().write_all(&text)).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            complain(format!("cannot write the output: {error}"));
            1
        }
        _ => 0,
    }
}
