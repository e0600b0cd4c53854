//! The live page and its JSON routes.

mod api;
mod examples;
mod http;

use std::io;
use std::net::{IpAddr, SocketAddr, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use semtrans::{Model, internal};
use tracing::warn;

pub use self::examples::Example;
use self::http::{Head, Refusal, Response};
use crate::html;

/// Each has a thread, which only waits: the work is done on the model's pool. Further clients stay
/// in the listener's queue, so memory does not grow with their number.
const CONNECTIONS: usize = 64;

pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    model: Model,
    page: String,
    description: String,
}

impl Server {
    /// Loads all of the model, so that no request leads to a file being opened.
    pub fn new(listener: TcpListener, model: Model, examples: &[Example]) -> io::Result<Self> {
        let address = listener.local_addr()?;
        let description = api::describe(&model, examples).map_err(io::Error::other)?.to_string();
        Ok(Self { listener, address, model, page: html::live(), description })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Returns only if its threads cannot be started.
    pub fn run(&self) -> io::Result<()> {
        std::thread::scope(|scope| {
            for _ in 0..CONNECTIONS {
                std::thread::Builder::new().spawn_scoped(scope, || self.accept())?;
            }
            Ok(())
        })
    }

    fn accept(&self) {
        for stream in self.listener.incoming() {
            match stream {
                Ok(stream) => self.converse(&stream),
                Err(error) => {
                    warn!("a connection failed: {error}");
                    std::thread::sleep(Duration::from_millis(100));
                }
            }
        }
    }

    fn converse(&self, stream: &TcpStream) {
        let mut connection = http::Connection::new(stream);
        let head = connection.read_head();
        let wants_body = !head.as_ref().is_ok_and(|head| head.method == "HEAD");
        let response = head.and_then(|head| {
            self.check_sender(&head)?;
            self.route(&head, &mut connection)
        });
        // A client that has gone needs no answer.
        let _ = connection.finish(&response.unwrap_or_else(Response::from), wants_body);
    }

    /// Keeps other sites' pages from using the server through the visitor's browser.
    fn check_sender(&self, head: &Head) -> Result<(), Refusal> {
        let host = head.host.as_deref().ok_or(Refusal::new(400, "the Host header is missing"))?;
        if self.address.ip().to_canonical().is_loopback() && !is_loopback(host) {
            let cause = format!("the host '{host}' is refused; use http://{}", self.address);
            return Err(Refusal::new(403, cause));
        }
        let is_own = |origin: &str| origin.split_once("://").is_some_and(|(_, from)| from == host);
        match head.origin.as_deref().filter(|origin| !is_own(origin)) {
            Some(origin) => Err(Refusal::new(403, format!("pages from {origin} are refused"))),
            None => Ok(()),
        }
    }

    fn route(&self, head: &Head, connection: &mut http::Connection) -> Result<Response, Refusal> {
        let allow = |methods: &'static str| match methods.split(", ").any(|m| m == head.method) {
            true => Ok(()),
            false => Err(Refusal::wrong_method(&head.path, methods)),
        };
        let answer = match head.path.as_str() {
            "/" => return allow("GET, HEAD").map(|()| Response::html(&self.page)),
            "/api/model" => return allow("GET, HEAD").map(|()| Response::json(&self.description)),
            "/api/translate" => api::translate,
            "/api/parse" => api::parse,
            "/api/generate" => api::generate,
            path => return Err(Refusal::new(404, format!("there is no route {path}"))),
        };
        allow("POST")?;
        let body = connection.read_body(head)?;
        let pool = internal::pool(&self.model)?;
        let work = || pool.install(|| answer(&self.model, &body).map(Response::json));
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| Err(Refusal::new(500, "this request met a fault in semtrans")))
    }
}

/// Whether a Host header names this machine in a way that no name server can change.
fn is_loopback(host: &str) -> bool {
    let is_port = |(_, port): &(&str, &str)| port.parse::<u16>().is_ok();
    let name = host.rsplit_once(':').filter(is_port).map_or(host, |(name, _)| name);
    let address = name.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::is_loopback;

    #[test]
    fn only_loopback_names_are_local() {
        for host in ["localhost", "LocalHost:80", "127.0.0.1:7878", "[::1]", "[::1]:7878"] {
            assert!(is_loopback(host), "{host}");
        }
        for host in ["", "localhost.test", "127.0.0.1.test:80", "localhost:80@a.test", "0.0.0.0"] {
            assert!(!is_loopback(host), "{host}");
        }
    }
}
