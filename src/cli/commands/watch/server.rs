//! Accepts the browser's connections on 127.0.0.1.
//!
//! Each connection has its own thread and a deadline, so a slow or silent one delays no other.

use std::collections::VecDeque;
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{io, thread};

use super::http::{HttpMethod, HttpRequest, HttpResponse, HttpStatus};
use super::routes::respond;
use super::site::LiveSite;

/// Asks the operating system for whatever port is free.
pub const ANY_PORT: u16 = 0;

/// So many ports after the wanted one are tried, before any free one is taken.
const MOST_FURTHER_PORTS: u16 = 50;

/// Beyond so many connections, the oldest is closed.
const MOST_CONNECTIONS: usize = 200;

const CONNECTION_STACK_BYTES: usize = 512 * 1024;

/// Accepting fails while the process has no file handles left, and trying again at once would only spin.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(50);

/// Serves the `site` in the background, at the first free port from `wanted_port` on, and gives that port.
pub fn serve(wanted_port: u16, site: Arc<LiveSite>) -> io::Result<u16> {
    let listener = bind(wanted_port)?;
    let port = listener.local_addr()?.port();
    thread::spawn(move || accept_connections(&listener, &site));
    Ok(port)
}

fn bind(wanted_port: u16) -> io::Result<TcpListener> {
    let mut addresses = Vec::new();
    for port in wanted_port..=wanted_port.saturating_add(MOST_FURTHER_PORTS) {
        addresses.push(SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    }
    addresses.push(SocketAddr::from((Ipv4Addr::LOCALHOST, ANY_PORT)));
    TcpListener::bind(addresses.as_slice())
}

fn accept_connections(listener: &TcpListener, site: &Arc<LiveSite>) {
    let mut connections = OpenConnections::default();
    for accepted in listener.incoming() {
        let Ok(stream) = accepted else {
            thread::sleep(PAUSE_AFTER_ERROR);
            continue;
        };
        let stream = Arc::new(stream);
        connections.add(&stream);
        let site = site.clone();
        // If no thread can be started, the connection is closed unanswered.
        let _ = thread::Builder::new().stack_size(CONNECTION_STACK_BYTES).spawn(move || answer(&site, &stream));
    }
}

fn answer(site: &LiveSite, stream: &TcpStream) -> io::Result<()> {
    let Some(request) = HttpRequest::read(stream)? else {
        return HttpResponse::refusal(HttpStatus::BadRequest).send(stream);
    };
    let response = respond(site, &request);
    if request.method == HttpMethod::Head { response.send_head(stream) } else { response.send(stream) }
}

/// The connections that are being answered, oldest first. Each belongs to its thread, and closes when that ends.
#[derive(Default)]
struct OpenConnections(VecDeque<Weak<TcpStream>>);

impl OpenConnections {
    fn add(&mut self, stream: &Arc<TcpStream>) {
        self.0.retain(|connection| connection.strong_count() > 0);
        if self.0.len() == MOST_CONNECTIONS {
            self.close_oldest();
        }
        self.0.push_back(Arc::downgrade(stream));
    }

    fn close_oldest(&mut self) {
        if let Some(oldest) = self.0.pop_front()
            && let Some(stream) = oldest.upgrade()
        {
            let _ = stream.shutdown(Shutdown::Both);
        }
    }
}
