//! As much of HTTP/1.1 (RFC 9112) as the server needs: one request and one response on each connection.

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

const MOST_REQUEST_BYTES: usize = 32 * 1024;
const MOST_HEADERS: usize = 100;

/// How long a client may take to send its request, and to accept each part of the response.
const CLIENT_TIMEOUT: Duration = Duration::from_secs(10);

const COMMON_HEADERS: &str = "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n";

pub struct HttpRequest {
    pub method: HttpMethod,
    /// Still percent-encoded.
    pub path: String,
    /// What follows the `?`.
    pub query: String,
    /// The values of all `Host` headers. A proper request has one.
    pub hosts: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum HttpMethod {
    Get,
    Head,
    Other,
}

#[derive(Clone, Copy)]
pub enum HttpStatus {
    Ok,
    Found,
    BadRequest,
    Forbidden,
    NotFound,
    MethodNotAllowed,
}

pub struct HttpResponse {
    status: HttpStatus,
    /// The one header line that depends on the response, without its line end.
    header: String,
    body: HttpBody,
}

enum HttpBody {
    Text(String),
    File(File),
}

impl HttpRequest {
    /// Reads a request up to the end of its headers. Gives `None` if it is malformed, cut short or too long.
    pub fn read(mut stream: &TcpStream) -> io::Result<Option<Self>> {
        let deadline = Instant::now() + CLIENT_TIMEOUT;
        let mut received = Vec::new();
        loop {
            let mut chunk = [0; 4096];
            stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
            let chunk_length = stream.read(&mut chunk)?;
            received.extend_from_slice(&chunk[..chunk_length]);
            let may_read_on = chunk_length > 0 && received.len() < MOST_REQUEST_BYTES;

            let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
            let mut parsed = httparse::Request::new(&mut headers);
            match parsed.parse(&received) {
                Ok(httparse::Status::Complete(_)) => return Ok(Some(Self::from_parsed(&parsed))),
                Ok(httparse::Status::Partial) if may_read_on => {}
                _ => return Ok(None),
            }
        }
    }

    fn from_parsed(parsed: &httparse::Request) -> Self {
        let method = match parsed.method {
            Some("GET") => HttpMethod::Get,
            Some("HEAD") => HttpMethod::Head,
            _ => HttpMethod::Other,
        };
        let target = parsed.path.unwrap_or("");
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let mut hosts = Vec::new();
        for header in parsed.headers.iter() {
            if header.name.eq_ignore_ascii_case("host") {
                hosts.push(String::from_utf8_lossy(header.value).into_owned());
            }
        }
        Self { method, path: path.into(), query: query.into(), hosts }
    }
}

impl HttpStatus {
    fn code_and_reason(self) -> &'static str {
        match self {
            Self::Ok => "200 OK",
            Self::Found => "302 Found",
            Self::BadRequest => "400 Bad Request",
            Self::Forbidden => "403 Forbidden",
            Self::NotFound => "404 Not Found",
            Self::MethodNotAllowed => "405 Method Not Allowed",
        }
    }

    fn as_body(self) -> HttpBody {
        HttpBody::Text(format!("{}\n", self.code_and_reason()))
    }
}

impl HttpResponse {
    pub fn text(media_type: &str, text: String) -> Self {
        Self { status: HttpStatus::Ok, header: content_type_header(media_type), body: HttpBody::Text(text) }
    }

    pub fn file(media_type: &str, file: File) -> Self {
        Self { status: HttpStatus::Ok, header: content_type_header(media_type), body: HttpBody::File(file) }
    }

    pub fn refusal(status: HttpStatus) -> Self {
        Self { status, header: content_type_header("text/plain"), body: status.as_body() }
    }

    pub fn redirect(location: &str) -> Self {
        let status = HttpStatus::Found;
        Self { status, header: format!("Location: {location}"), body: status.as_body() }
    }

    /// Sends the status line and the headers.
    pub fn send_head(&self, mut stream: &TcpStream) -> io::Result<()> {
        stream.set_write_timeout(Some(CLIENT_TIMEOUT))?;
        let length = match &self.body {
            HttpBody::Text(text) => text.len() as u64,
            HttpBody::File(file) => file.metadata()?.len(),
        };
        let status = self.status.code_and_reason();
        let head = format!("HTTP/1.1 {status}\r\n{}\r\nContent-Length: {length}\r\n{COMMON_HEADERS}\r\n", self.header);
        stream.write_all(head.as_bytes())
    }

    /// Sends the head and the body.
    pub fn send(self, mut stream: &TcpStream) -> io::Result<()> {
        self.send_head(stream)?;
        match self.body {
            HttpBody::Text(text) => stream.write_all(text.as_bytes())?,
            HttpBody::File(mut file) => {
                io::copy(&mut file, &mut stream)?;
            }
        }
        Ok(())
    }
}

fn content_type_header(media_type: &str) -> String {
    format!("Content-Type: {media_type}; charset=utf-8")
}
