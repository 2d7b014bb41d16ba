//! `derivant serve`: the workbench's page and its engine, for this machine alone.

mod http;

use std::io;
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::api::{Error, ErrorKind, Monitor, PageFile, Result, Workbench};
use http::{Head, Refusal, respond};

/// A browser keeps a page's work by its address, so the same port is tried first each time.
const USUAL_PORT: u16 = 7420;
const MOST_CONNECTIONS: usize = 64;

pub(crate) struct Server {
    listener: TcpListener,
    port: u16,
    files: Vec<PageFile>,
    workbench: Workbench,
    connections: AtomicUsize,
}

impl Server {
    pub fn listen(port: Option<u16>, files: Vec<PageFile>) -> Result<Server> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind).map_err(|cause| {
            Error::new(ErrorKind::Input, format!("cannot listen on port {}: {cause}", port.unwrap_or(0)))
                .with_help("--port 0 takes a free one")
        })?;
        let port = listener.local_addr()?.port();
        Ok(Server {
            listener,
            port,
            files,
            workbench: Workbench::default(),
            connections: AtomicUsize::new(0),
        })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Serves until the process is stopped, on threads with this much stack.
    pub fn run(&self, stack: usize) {
        thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                let place = Place::take(&self.connections);
                if place.is_one_too_many {
                    Refusal::BUSY.send(&stream);
                    continue;
                }
                // Without a thread the connection is closed, which tells the page.
                let _ = thread::Builder::new().stack_size(stack).spawn_scoped(scope, move || {
                    let _place = place;
                    if let Err(refusal) = self.serve(&stream) {
                        refusal.send(&stream);
                        http::drain(&stream);
                    }
                });
            }
        });
    }

    fn serve(&self, stream: &TcpStream) -> Result<(), Refusal> {
        let head = Head::read(stream)?;
        self.admit(&head)?;
        match (head.method.as_str(), head.path.as_str()) {
            ("POST", "/answer") => self.answer(&head.body(stream, Workbench::LARGEST_REQUEST)?, stream),
            ("GET" | "HEAD", path) => {
                let path = if path == "/" { "/index.html" } else { path };
                let file = self
                    .files
                    .iter()
                    .find(|it| path.strip_prefix('/') == Some(it.path))
                    .ok_or(Refusal::NOT_FOUND)?;
                respond(stream, "200 OK", file.media_type, &file.bytes, head.method == "GET");
            }
            _ => return Err(Refusal::METHOD),
        }
        Ok(())
    }

    /// Another site can make a browser send requests here, and can give its own name this address.
    fn admit(&self, head: &Head) -> Result<(), Refusal> {
        let is_own = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
        };
        let has_own_host = matches!(head.values("host")[..], [host] if is_own(host));
        let has_own_origin =
            head.values("origin").iter().all(|it| it.strip_prefix("http://").is_some_and(is_own));
        if has_own_host && has_own_origin { Ok(()) } else { Err(Refusal::FOREIGN) }
    }

    /// The page closes the connection when it no longer wants the answer, and that cancels the work.
    fn answer(&self, request: &[u8], mut stream: &TcpStream) {
        let monitor = &Monitor::default();
        thread::scope(|scope| {
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let _ = stream.set_read_timeout(None);
                let _ = io::copy(&mut stream, &mut io::sink());
                monitor.cancel();
            });
            let _closer = Closer(stream);
            let answer = self.workbench.answer(request, monitor);
            respond(stream, "200 OK", "application/json", answer.as_bytes(), true);
        });
    }
}

/// One of the open connections, for as long as it lives.
struct Place<'a> {
    count: &'a AtomicUsize,
    is_one_too_many: bool,
}

impl Place<'_> {
    fn take(count: &AtomicUsize) -> Place<'_> {
        Place { count, is_one_too_many: count.fetch_add(1, Ordering::Relaxed) >= MOST_CONNECTIONS }
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        self.count.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Ends a connection however the work on it ends, so that the thread which watches it ends too.
struct Closer<'a>(&'a TcpStream);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        let _ = self.0.shutdown(Shutdown::Both);
    }
}
