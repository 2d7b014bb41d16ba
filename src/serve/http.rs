//! As much of HTTP as one page needs: one request for each connection, within limits.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const LARGEST_HEAD: usize = 64 << 10;
const MOST_HEADERS: usize = 100;
const PATIENCE: Duration = Duration::from_secs(20);
/// How much of a refused request is read and dropped.
const MOST_DRAINED: u64 = 64 << 20;

/// A request up to its body.
pub(super) struct Head {
    pub method: String,
    /// Without its query.
    pub path: String,
    headers: Vec<(String, String)>,
    /// What was read of the body along with the head.
    start_of_body: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Refusal {
    status: &'static str,
    why: &'static str,
}

impl Refusal {
    const MALFORMED: Refusal = Refusal { status: "400 Bad Request", why: "this is no whole HTTP request" };
    pub const FOREIGN: Refusal = Refusal {
        status: "403 Forbidden",
        why: "the workbench answers only its own page, at the address that it printed",
    };
    pub const NOT_FOUND: Refusal = Refusal { status: "404 Not Found", why: "the workbench has no such file" };
    pub const METHOD: Refusal =
        Refusal { status: "405 Method Not Allowed", why: "the workbench takes GET, and POST at /answer" };
    const NO_LENGTH: Refusal =
        Refusal { status: "411 Length Required", why: "a request must state its length" };
    const TOO_LARGE: Refusal =
        Refusal { status: "413 Content Too Large", why: "this request is past the workbench's limit" };
    pub const BUSY: Refusal =
        Refusal { status: "503 Service Unavailable", why: "too many connections are open" };

    pub fn send(self, stream: &TcpStream) {
        respond(stream, self.status, "text/plain; charset=utf-8", format!("{}\n", self.why).as_bytes(), true);
    }
}

impl Head {
    pub fn read(mut stream: &TcpStream) -> Result<Head, Refusal> {
        stream.set_read_timeout(Some(PATIENCE)).map_err(|_| Refusal::MALFORMED)?;
        let mut bytes = Vec::new();
        while bytes.len() < LARGEST_HEAD {
            let mut more = [0; 4096];
            let count = stream.read(&mut more).ok().filter(|&it| it > 0).ok_or(Refusal::MALFORMED)?;
            bytes.extend(&more[..count]);
            let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
            let mut request = httparse::Request::new(&mut headers);
            if let httparse::Status::Complete(length) =
                request.parse(&bytes).map_err(|_| Refusal::MALFORMED)?
            {
                let header = |it: &httparse::Header| {
                    (it.name.to_lowercase(), String::from_utf8_lossy(it.value).into_owned())
                };
                return Ok(Head {
                    method: request.method.unwrap_or_default().to_owned(),
                    path: request.path.and_then(|it| it.split('?').next()).unwrap_or_default().to_owned(),
                    headers: request.headers.iter().map(header).collect(),
                    start_of_body: bytes[length..].to_vec(),
                });
            }
        }
        Err(Refusal::TOO_LARGE)
    }

    /// Of each header with this name, which is in lower case.
    pub fn values(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|it| it.0 == name).map(|it| it.1.as_str()).collect()
    }

    pub fn body(&self, stream: &TcpStream, largest: usize) -> Result<Vec<u8>, Refusal> {
        let [length] = self.values("content-length")[..] else { return Err(Refusal::NO_LENGTH) };
        let length: u128 = length.parse().map_err(|_| Refusal::MALFORMED)?;
        if length > largest as u128 {
            return Err(Refusal::TOO_LARGE);
        }
        let mut body = vec![0; length as usize];
        Read::chain(&self.start_of_body[..], stream).read_exact(&mut body).map_err(|_| Refusal::MALFORMED)?;
        Ok(body)
    }
}

/// A browser that has left is no error.
pub(super) fn respond(mut stream: &TcpStream, status: &str, media_type: &str, body: &[u8], sends_body: bool) {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nConnection: close\r\n\
         Cache-Control: no-cache\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\r\n",
        body.len()
    );
    let whole = [head.as_bytes(), if sends_body { body } else { &[] }].concat();
    let _ = stream.set_write_timeout(Some(PATIENCE)).and_then(|()| stream.write_all(&whole));
}

/// Closing a connection with bytes unread resets it, and the sender would not see why it was refused.
pub(super) fn drain(stream: &TcpStream) {
    let _ = stream
        .shutdown(Shutdown::Write)
        .and_then(|()| io::copy(&mut stream.take(MOST_DRAINED), &mut io::sink()));
}
