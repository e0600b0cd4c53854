//! HTTP/1.1 with one request to a connection, bounded in size and in the time that a client takes.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use serde_json::json;

pub const MAX_BODY: usize = 128 << 10;
const MAX_HEAD: usize = 32 << 10;
const MAX_HEADERS: usize = 100;
const PATIENCE: Duration = Duration::from_secs(10);
const LINGER: Duration = Duration::from_secs(2);
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; \
                      img-src data:; connect-src 'self'; frame-ancestors 'none'";

pub struct Refusal {
    status: u16,
    cause: String,
    allow: Option<&'static str>,
}

impl Refusal {
    pub fn new(status: u16, cause: impl ToString) -> Self {
        Self { status, cause: cause.to_string(), allow: None }
    }

    pub fn wrong_method(path: &str, methods: &'static str) -> Self {
        Self { allow: Some(methods), ..Self::new(405, format!("{path} takes {methods}")) }
    }
}

pub struct Response {
    status: u16,
    kind: &'static str,
    allow: Option<&'static str>,
    body: String,
}

impl Response {
    pub fn html(page: &str) -> Self {
        Self { status: 200, kind: "text/html; charset=utf-8", allow: None, body: page.into() }
    }

    pub fn json(value: impl ToString) -> Self {
        Self { status: 200, kind: "application/json", allow: None, body: value.to_string() + "\n" }
    }
}

impl From<Refusal> for Response {
    fn from(Refusal { status, cause, allow }: Refusal) -> Self {
        Self { status, allow, ..Self::json(json!({"error": cause})) }
    }
}

fn reason(status: u16) -> &'static str {
    match status {
        200 => "OK",
        400 => "Bad Request",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        408 => "Request Timeout",
        411 => "Length Required",
        413 => "Content Too Large",
        431 => "Request Header Fields Too Large",
        _ => "Internal Server Error",
    }
}

pub struct Head {
    pub method: String,
    /// Without its query.
    pub path: String,
    pub host: Option<String>,
    pub origin: Option<String>,
    /// `None` for a body that comes in chunks.
    length: Option<String>,
    awaits_consent: bool,
}

impl Head {
    fn new(request: &httparse::Request) -> Self {
        // Repeated headers are joined, so that two hosts or two lengths are never valid.
        let header = |name: &str| {
            let found = request.headers.iter().filter(|h| h.name.eq_ignore_ascii_case(name));
            let values: Vec<_> = found.map(|h| String::from_utf8_lossy(h.value)).collect();
            (!values.is_empty()).then(|| values.join(", "))
        };
        Self {
            method: request.method.unwrap_or_default().into(),
            path: request.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            host: header("host"),
            origin: header("origin"),
            length: header("content-length").filter(|_| header("transfer-encoding").is_none()),
            awaits_consent: header("expect").is_some(),
        }
    }
}

pub struct Connection<'a> {
    stream: &'a TcpStream,
    unread: Vec<u8>,
    deadline: Instant,
}

impl<'a> Connection<'a> {
    pub fn new(stream: &'a TcpStream) -> Self {
        Self { stream, unread: Vec::new(), deadline: Instant::now() + PATIENCE }
    }

    fn time_left(&self) -> io::Result<Option<Duration>> {
        let left = self.deadline.checked_duration_since(Instant::now());
        left.map(Some).ok_or(io::ErrorKind::TimedOut.into())
    }

    fn receive(&mut self) -> Result<(), Refusal> {
        let mut chunk = [0; 8192];
        let limited = self.time_left().and_then(|left| self.stream.set_read_timeout(left));
        match limited.and_then(|()| self.stream.read(&mut chunk)) {
            Ok(0) => return Err(Refusal::new(400, "the request breaks off")),
            Ok(count) => self.unread.extend(&chunk[..count]),
            Err(_) => return Err(Refusal::new(408, format!("the request took over {PATIENCE:?}"))),
        }
        Ok(())
    }

    pub fn read_head(&mut self) -> Result<Head, Refusal> {
        while self.unread.len() < MAX_HEAD {
            self.receive()?;
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut request = httparse::Request::new(&mut headers);
            let malformed = |error| Refusal::new(400, format!("the request is not HTTP: {error}"));
            if let httparse::Status::Complete(end) =
                request.parse(&self.unread).map_err(malformed)?
            {
                let head = Head::new(&request);
                self.unread.drain(..end);
                return Ok(head);
            }
        }
        Err(Refusal::new(431, format!("the headers are over the limit of {MAX_HEAD} bytes")))
    }

    pub fn read_body(&mut self, head: &Head) -> Result<Vec<u8>, Refusal> {
        let length = head.length.as_ref().and_then(|length| length.parse::<usize>().ok());
        let length = length.ok_or(Refusal::new(411, "the body needs a Content-Length"))?;
        if length > MAX_BODY {
            let cause = format!("the body has {length} bytes, and the limit is {MAX_BODY}");
            return Err(Refusal::new(413, cause));
        }
        if head.awaits_consent {
            self.send(b"HTTP/1.1 100 Continue\r\n\r\n").map_err(|e| Refusal::new(400, e))?;
        }
        while self.unread.len() < length {
            self.receive()?;
        }
        Ok(self.unread.drain(..length).collect())
    }

    fn send(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            self.stream.set_write_timeout(self.time_left()?)?;
            bytes = &bytes[self.stream.write(bytes)?..];
        }
        Ok(())
    }

    pub fn finish(mut self, response: &Response, with_body: bool) -> io::Result<()> {
        let Response { status, kind, allow, body } = response;
        let allow = allow.map_or(String::new(), |methods| format!("Allow: {methods}\r\n"));
        let message = format!(
            "HTTP/1.1 {status} {}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\n{allow}\
             Content-Security-Policy: {POLICY}\r\nX-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\nConnection: close\r\n\r\n{}",
            reason(*status),
            body.len(),
            if with_body { body } else { "" }
        );
        self.deadline = Instant::now() + PATIENCE;
        self.send(message.as_bytes())?;
        self.stream.shutdown(Shutdown::Write)?;
        // Closing with input unread resets the connection, and the client may lose the answer.
        self.deadline = Instant::now() + LINGER;
        while self.receive().is_ok() {
            self.unread.clear();
        }
        Ok(())
    }
}
