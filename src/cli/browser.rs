//! Opens an address in the user's browser.

use std::ffi::OsString;
use std::process::{Command, Stdio};

/// The program that `BROWSER` names, or else the system's own way to open an address.
fn opener() -> (OsString, &'static [&'static str]) {
    match std::env::var_os("BROWSER").filter(|program| !program.is_empty()) {
        Some(program) => (program, &[]),
        None if cfg!(windows) => ("rundll32".into(), &["url.dll,FileProtocolHandler"]),
        None if cfg!(target_os = "macos") => ("open".into(), &[]),
        None => ("xdg-open".into(), &[]),
    }
}

/// May not return until the browser is closed. An error gives the cause.
pub(super) fn open(url: &str) -> Result<(), String> {
    let (program, arguments) = opener();
    let mut command = Command::new(&program);
    command.args(arguments).arg(url);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Ctrl-C is to end the server, and not a browser that it started.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{}: {status}", program.display())),
        Err(error) => Err(format!("{}: {error}", program.display())),
    }
}
