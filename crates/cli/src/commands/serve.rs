//! `semtrans serve`

use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;

use semtrans_inspect::{Example, Server};
use tracing::warn;

use super::run::ModelArg;
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams;
use crate::streams::Output;

/// Serve the inspector as a page, and translation as JSON
///
/// Prints its address once it is ready, and runs until it is interrupted.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans serve
  curl localhost:7878/api/translate -d '{\"src\": \"en\", \"tgt\": \"zh\", \"text\": \"How big is Texas?\"}'")]
pub struct Args {
    #[command(flatten)]
    model: ModelArg,
    /// Port to listen on; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 7878)]
    port: u16,
    /// Address to listen on; 0.0.0.0 admits other machines
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = address)]
    host: IpAddr,
    /// Inputs for the page to offer: on each line a language or "graph", a tab and the input
    #[arg(long, value_name = "FILE")]
    examples: Option<PathBuf>,
}

fn address(text: &str) -> Result<IpAddr, std::net::AddrParseError> {
    if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse() }
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let model = args.model.open(globals)?;
    let examples = match &args.examples {
        Some(path) => Example::read(streams::open(path, globals)?, &model)?,
        None => Example::stock(&model),
    };
    let address = SocketAddr::new(args.host, args.port);
    let listener = TcpListener::bind(address).map_err(|error| {
        Failure::error(format!("cannot listen on {address}: {error}; try another --port or --host"))
    })?;
    let server = Server::new(listener, model, &examples)?;
    if !args.host.is_loopback() {
        warn!("anyone who can reach {} may use the model; there is no password", server.address());
    }
    Output { output: None }.write(|out| Ok(writeln!(out, "http://{}", server.address())?))?;
    Ok(server.run()?)
}
