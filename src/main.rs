//! The `vestigia` command.

/// Labelling and searching make many small allocations, on all cores.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    vestigia::cli::run()
}
