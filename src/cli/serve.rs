//! `vestigia serve`.

use std::net::{IpAddr, Ipv4Addr};

use super::console::Console;
use super::options::IndexArgs;
use super::output::Output;
use crate::progress::Progress;
use crate::web::Server;
use crate::{Index, Result};

/// Read and search the index in your browser
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  vestigia serve\n  vestigia serve --index my-index --port 0")]
pub(super) struct Args {
    #[command(flatten)]
    address: AddressArgs,
    #[command(flatten)]
    index: IndexArgs,
}

/// Where to listen.
#[derive(clap::Args)]
pub(super) struct AddressArgs {
    /// The port to listen on; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8753)]
    port: u16,
    /// The IP address to listen on; 0.0.0.0 lets anyone on your network read the index
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// A host name, other than localhost, by which browsers may call the server; may be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    serve(args.index.open()?, &args.address, console)
}

/// Serves an open index until the process is stopped.
pub(super) fn serve(index: Index, address: &AddressArgs, console: &Console) -> Result<()> {
    let server = Server::bind((address.host, address.port).into())?;
    if !address.host.is_loopback() {
        console.warn("there is no password: whoever can reach this machine can read the index");
    }
    console.note("Open this address in your browser. Ctrl-C closes the reading room.");
    let mut out = Output::open(None)?;
    out.line(server.url())?;
    out.finish()?;
    server.run(index, &address.allow_host)
}
