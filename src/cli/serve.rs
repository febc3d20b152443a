//! `vestigia serve`.

use std::net::{IpAddr, Ipv4Addr};

use super::browser;
use super::console::Console;
use super::options::IndexArgs;
use super::output::Output;
use crate::fetch::Origin;
use crate::progress::Progress;
use crate::web::{Access, Server};
use crate::{Index, Result};

/// Read and search the index in your browser
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  vestigia serve --open\n  vestigia serve --index my-index --port 0"
)]
pub(super) struct Args {
    #[command(flatten)]
    address: AddressArgs,
    /// Let nothing be added, kept or corrected in the page
    #[arg(long)]
    read_only: bool,
    /// Download texts from a folder or a mirror that is laid out like the data folder
    #[arg(long, value_name = "URL|DIR")]
    from: Option<String>,
    #[command(flatten)]
    index: IndexArgs,
}

/// Where to listen, and whether to go there.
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
    /// Open the page in your browser, or in the program that BROWSER names
    #[arg(long)]
    pub open: bool,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let access = if args.read_only { Access::Read } else { Access::Write };
    let origin = Origin::new(args.from.as_deref())?;
    // The page offers to fill an empty index, if it may write.
    let index = if args.read_only || !args.address.host.is_loopback() {
        args.index.open()?
    } else {
        Index::open_or_empty(&args.index.folder, console)?
    };
    serve(index, access, Some(origin), &args.address, console)
}

/// Serves an open index until the process is stopped.
pub(super) fn serve(
    index: Index,
    access: Access,
    origin: Option<Origin>,
    address: &AddressArgs,
    console: &Console,
) -> Result<()> {
    let server = Server::bind((address.host, address.port).into())?;
    if !address.host.is_loopback() {
        console.warn(
            "there is no password: whoever can reach this machine can read the index and your kept \
             parallels, and nobody can change them",
        );
    }
    console.note("Open this address in your browser. Ctrl-C closes the reading room.");
    let mut out = Output::open(None)?;
    out.line(server.url())?;
    out.finish()?;
    if address.open {
        let url = server.url();
        std::thread::spawn(move || {
            if let Err(cause) = browser::open(&url) {
                Console::new().warn(&format!("no browser opened ({cause}); go to {url} yourself"));
            }
        });
    }
    server.run(index, access, origin, &address.allow_host)
}
