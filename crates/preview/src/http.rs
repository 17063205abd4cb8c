//! Just enough HTTP for one page on the user's own machine: one request a connection.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

/// Room for a long caption, and for the cookies that other programs on localhost leave.
const MAX_REQUEST_BYTES: usize = 256 << 10;

/// A browser opens connections that it may never use.
const PATIENCE: Duration = Duration::from_secs(10);

/// The page runs only its own script, talks only to its own server, and cannot be framed.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub struct Request {
    pub method: String,
    pub path: String,
    pub query: String,
    pub body: Vec<u8>,
    headers: Vec<(String, String)>,
}

pub struct Response {
    pub status: &'static str,
    pub content_type: &'static str,
    pub body: Cow<'static, [u8]>,
}

impl Request {
    /// None if what arrives is not a whole request of a sensible size.
    pub fn read(stream: &mut TcpStream) -> Option<Self> {
        stream
            .set_read_timeout(Some(PATIENCE))
            .and_then(|()| stream.set_write_timeout(Some(PATIENCE)))
            .ok()?;
        let (mut bytes, mut chunk) = (Vec::new(), [0; 8192]);
        while bytes.len() < MAX_REQUEST_BYTES {
            let count = stream.read(&mut chunk).ok().filter(|&count| count > 0)?;
            bytes.extend_from_slice(&chunk[..count]);
            let mut headers = [httparse::EMPTY_HEADER; 64];
            let mut parsed = httparse::Request::new(&mut headers);
            let httparse::Status::Complete(head) = parsed.parse(&bytes).ok()? else { continue };
            let (path, query) = parsed.path?.split_once('?').unwrap_or((parsed.path?, ""));
            let header = |header: &httparse::Header<'_>| {
                (header.name.to_lowercase(), String::from_utf8_lossy(header.value).into())
            };
            let headers = parsed.headers.iter().map(header).collect();
            let request = Self {
                method: parsed.method?.into(),
                path: path.into(),
                query: query.into(),
                body: Vec::new(),
                headers,
            };
            let length: usize =
                request.header("content-length").map_or(Some(0), |length| length.parse().ok())?;
            if let Some(body) = bytes[head..].get(..length) {
                return Some(Self { body: body.into(), ..request });
            }
        }
        None
    }

    /// A header, by its name in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own == name).map(|(_, value)| value.trim())
    }

    /// Whether the request is meant for this machine, and made by the page itself or by no page at all.
    ///
    /// The host stops a site whose name has been pointed at loopback, and the origin any other site. The
    /// port is free, so that a tunnel works.
    pub fn is_local(&self) -> bool {
        let Some(host) = self.header("host") else { return false };
        let name = host
            .rsplit_once(':')
            .filter(|(_, port)| port.parse::<u16>().is_ok())
            .map_or(host, |(name, _)| name);
        let is_link = self.header("sec-fetch-mode") == Some("navigate") && self.path == "/";
        ["localhost", "127.0.0.1", "[::1]"].iter().any(|local| name.eq_ignore_ascii_case(local))
            && self
                .header("origin")
                .is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
            && (is_link
                || matches!(self.header("sec-fetch-site"), None | Some("same-origin" | "none")))
    }
}

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { status: "200 OK", content_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, reason: impl Into<String>) -> Self {
        Self { status, ..Self::ok("text/plain; charset=utf-8", reason.into().into_bytes()) }
    }

    pub fn write(&self, stream: &mut TcpStream) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nCache-Control: no-store\r\nConnection: close\r\n\
            X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\nContent-Security-Policy: {POLICY}\r\n\r\n",
            self.status,
            self.content_type,
            self.body.len()
        );
        stream.write_all(&[head.as_bytes(), &self.body].concat())
    }
}
