//! The `vestigia-train` command.

fn main() -> std::process::ExitCode {
    vestigia::train::run()
}
