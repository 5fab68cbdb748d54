//! As much of HTTP/1.1 as a browser on this machine needs: one request to a connection, and a thread for each.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

/// In bytes. Cookies of other local servers may make a head long.
const LONGEST_HEAD: u64 = 256 * 1024;
const LONGEST_BODY: usize = 64 * 1024;
/// A browser opens connections before it needs them, and may never use one.
const PATIENCE: Duration = Duration::from_secs(60);
/// After a failure to accept, such as for want of file descriptors.
const BACK_OFF: Duration = Duration::from_millis(50);

pub struct Request {
    pub method: String,
    /// The path with its query.
    pub target: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

pub struct Response {
    pub status: Status,
    pub headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
}

/// A code with its phrase.
#[derive(Clone, Copy)]
pub struct Status(&'static str);

impl Status {
    pub const OK: Self = Self("200 OK");
    pub const FOUND: Self = Self("302 Found");
    pub const BAD_REQUEST: Self = Self("400 Bad Request");
    pub const FORBIDDEN: Self = Self("403 Forbidden");
    pub const NOT_FOUND: Self = Self("404 Not Found");
    pub const UNAVAILABLE: Self = Self("503 Service Unavailable");
}

impl Request {
    /// The values of all headers with this name.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// Absent for one that is malformed, too long, or cut short.
    fn read(reader: &mut impl BufRead) -> Option<Self> {
        let mut lines = reader.by_ref().take(LONGEST_HEAD).split(b'\n');
        let mut next_line = || Some(String::from_utf8_lossy(&lines.next()?.ok()?).trim_end().to_owned());

        let start = next_line()?;
        let [method, target, _version] = Vec::from_iter(start.split(' '))[..] else { return None };
        let mut request = Self { method: method.into(), target: target.into(), headers: Vec::new(), body: Vec::new() };
        loop {
            let line = next_line()?;
            if line.is_empty() {
                break;
            }
            let (name, value) = line.split_once(':')?;
            request.headers.push((name.into(), value.trim().into()));
        }

        let length = request.values("Content-Length").next().map_or(Some(0), |length| length.parse().ok());
        request.body = vec![0; length.filter(|length| *length <= LONGEST_BODY)?];
        reader.read_exact(&mut request.body).ok()?;
        Some(request)
    }
}

impl Response {
    pub fn empty(status: Status) -> Self {
        Self { status, headers: Vec::new(), body: Vec::new() }
    }

    pub fn content(media_type: &str, body: Vec<u8>) -> Self {
        Self { status: Status::OK, headers: vec![("Content-Type", media_type.into())], body }
    }

    fn head(&self) -> String {
        let always = [("Cache-Control", "no-store".into()), ("Connection", "close".into())];
        let length = [("Content-Length", self.body.len().to_string())];
        let headers = self.headers.iter().chain(&always).chain(&length);
        let lines = Vec::from_iter(headers.map(|(name, value)| format!("{name}: {value}")));
        format!("HTTP/1.1 {}\r\n{}\r\n\r\n", self.status.0, lines.join("\r\n"))
    }
}

/// Answers requests until the process ends.
pub fn serve(listener: TcpListener, answer: impl Fn(&Request) -> Response + Send + Sync + 'static) {
    let answer = Arc::new(answer);
    std::thread::spawn(move || {
        for connection in listener.incoming() {
            let answer = answer.clone();
            // A client that has left needs no answer.
            let start = |stream| std::thread::Builder::new().spawn(move || drop(converse(&stream, &*answer)));
            if connection.and_then(start).is_err() {
                std::thread::sleep(BACK_OFF);
            }
        }
    });
}

fn converse(mut stream: &TcpStream, answer: &dyn Fn(&Request) -> Response) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let mut reader = BufReader::new(stream);
    if reader.fill_buf()?.is_empty() {
        return Ok(());
    }

    let request = Request::read(&mut reader);
    let response = request.as_ref().map_or(Response::empty(Status::BAD_REQUEST), answer);
    stream.write_all(response.head().as_bytes())?;
    if request.is_none_or(|request| request.method != "HEAD") {
        stream.write_all(&response.body)?;
    }

    // Closing with bytes unread would reset the connection, and might lose the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut reader.take(LONGEST_HEAD), &mut io::sink()).map(drop)
}
