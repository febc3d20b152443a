//! The `vestigia` command.

fn main() -> std::process::ExitCode {
    vestigia::cli::run()
}
