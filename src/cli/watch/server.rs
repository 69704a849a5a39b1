//! Serves the watched reports, and nothing else, to this machine.
//!
//! Each connection has its own thread and a deadline, so a slow or silent one delays no other.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::report::{Manifest, PAGE, address};

const LIVE_SCRIPT: &str = include_str!("../../../templates/live.js");
const WAITING_PAGE: &str = "<!DOCTYPE html><meta charset=\"utf-8\"><title>emcouple</title><p style=\"font: 15px sans-serif\">There is no report yet.</p>";

/// Beyond so many connections, the oldest is closed.
const MOST_CONNECTIONS: usize = 200;
const MOST_REQUEST_BYTES: usize = 32 << 10;
const PATIENCE: Duration = Duration::from_secs(10);

/// What is served, and who waits for news of it.
pub struct Site {
    out: PathBuf,
    state: Mutex<State>,
    news: Condvar,
}

#[derive(Default)]
struct State {
    /// Counts all news. It starts from the time, so that a page notices a restarted server.
    build: u64,
    /// For each scenario, the build that last wrote its report and its present error.
    scenarios: BTreeMap<String, (u64, Option<String>)>,
    index: Option<(u64, String)>,
}

struct Response {
    status: &'static str,
    /// Whole header lines.
    headers: String,
    body: Body,
}

enum Body {
    Text(String),
    File(std::fs::File),
}

/// Listens on 127.0.0.1 at the first free port from `port` on, and gives that port.
pub fn serve(port: u16, out: PathBuf) -> io::Result<(Arc<Site>, u16)> {
    let candidates = (port..=port.saturating_add(50))
        .chain([0])
        .map(|port| (Ipv4Addr::LOCALHOST, port).into())
        .collect::<Vec<std::net::SocketAddr>>();
    let listener = TcpListener::bind(&candidates[..])?;
    let build = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64);
    let (site, port) = (
        Arc::new(Site { out, state: Mutex::new(State { build, ..State::default() }), news: Condvar::new() }),
        listener.local_addr()?.port(),
    );
    let served = site.clone();
    std::thread::spawn(move || {
        let mut open: VecDeque<Weak<TcpStream>> = VecDeque::new();
        for stream in listener.incoming() {
            let Ok(stream) = stream.map(Arc::new) else {
                std::thread::sleep(Duration::from_millis(50));
                continue;
            };
            open.retain(|stream| stream.strong_count() > 0);
            if open.len() == MOST_CONNECTIONS {
                drop(
                    open.pop_front().and_then(|oldest| oldest.upgrade()).map(|oldest| oldest.shutdown(Shutdown::Both)),
                );
            }
            open.push_back(Arc::downgrade(&stream));
            let site = served.clone();
            drop(std::thread::Builder::new().stack_size(512 << 10).spawn(move || site.answer(&stream)));
        }
    });
    Ok((site, port))
}

impl Response {
    fn text(status: &'static str, kind: &str, text: String) -> Self {
        Self { status, headers: format!("Content-Type: {kind}; charset=utf-8\r\n"), body: Body::Text(text) }
    }

    fn refusal(status: &'static str) -> Self {
        Self::text(status, "text/plain", format!("{status}\n"))
    }

    fn redirect(scenario: &str) -> Self {
        Self { headers: format!("Location: /{}/{PAGE}\r\n", address(scenario)), ..Self::refusal("302 Found") }
    }
}

impl Site {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        state.build += 1;
        change(&mut state);
        self.news.notify_all();
    }

    /// Says which scenarios there are.
    pub fn list(&self, names: Vec<String>) {
        let mut state = self.state();
        state.scenarios = names
            .into_iter()
            .map(|name| (name.clone(), state.scenarios.get(&name).cloned().unwrap_or_default()))
            .collect();
    }

    /// Says that a scenario has a new report, or an `error`.
    pub fn update(&self, name: &str, error: Option<String>) {
        self.announce(|state| {
            if let Some(scenario) = state.scenarios.get_mut(name) {
                *scenario = (if error.is_none() { state.build } else { scenario.0 }, error);
            }
        });
    }

    pub fn set_index(&self, page: String) {
        self.announce(|state| state.index = Some((state.build, page)));
    }

    fn answer(&self, mut stream: &TcpStream) -> io::Result<()> {
        let (deadline, mut bytes) = (Instant::now() + PATIENCE, Vec::new());
        let (response, wants_body) = loop {
            let mut more = [0; 4096];
            stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
            let count = stream.read(&mut more)?;
            bytes.extend_from_slice(&more[..count]);
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&bytes) {
                Ok(httparse::Status::Complete(_)) => break (self.respond(&request), request.method != Some("HEAD")),
                Ok(httparse::Status::Partial) if count > 0 && bytes.len() < MOST_REQUEST_BYTES => {}
                _ => break (Response::refusal("400 Bad Request"), true),
            }
        };
        stream.set_write_timeout(Some(PATIENCE))?;
        let length = match &response.body {
            Body::Text(text) => text.len() as u64,
            Body::File(file) => file.metadata()?.len(),
        };
        let fixed = "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: close";
        stream.write_all(
            format!("HTTP/1.1 {}\r\n{}Content-Length: {length}\r\n{fixed}\r\n\r\n", response.status, response.headers)
                .as_bytes(),
        )?;
        match response.body {
            Body::Text(text) if wants_body => stream.write_all(text.as_bytes()),
            Body::File(mut file) if wants_body => io::copy(&mut file, &mut stream).map(drop),
            _ => Ok(()),
        }
    }

    fn respond(&self, request: &httparse::Request) -> Response {
        // A foreign page can point its own name at 127.0.0.1, but cannot send our name. Any port may be a tunnel's.
        let hosts: Vec<_> = request
            .headers
            .iter()
            .filter(|header| header.name.eq_ignore_ascii_case("host"))
            .map(|header| String::from_utf8_lossy(header.value))
            .collect();
        let is_local = |host: &str| {
            let name =
                host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
            name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
        };
        if !matches!(&hosts[..], [host] if is_local(host)) {
            return Response::refusal("403 Forbidden");
        } else if !matches!(request.method, Some("GET" | "HEAD")) {
            return Response::refusal("405 Method Not Allowed");
        }
        let target = request.path.unwrap_or("");
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let parts: Vec<_> = path.split('/').skip(1).map(|part| percent_decode_str(part).decode_utf8_lossy()).collect();
        let is_watched = |name: &str| self.state().scenarios.contains_key(name);
        match parts.iter().map(AsRef::as_ref).collect::<Vec<&str>>()[..] {
            [".live"] => self.news_of(None, query),
            [name, ".live"] => self.news_of(Some(name), query),
            ["" | PAGE] => self.front_page(),
            [name] if is_watched(name) => Response::redirect(name),
            [name, file] if is_watched(name) => self.file(name, if file.is_empty() { PAGE } else { file }),
            _ => Response::refusal("404 Not Found"),
        }
    }

    /// A page's state, as soon as the build is no longer the one that it has seen.
    fn news_of(&self, scenario: Option<&str>, query: &str) -> Response {
        let seen = query.strip_prefix("seen=").and_then(|build| build.parse().ok());
        let waited = self.news.wait_timeout_while(self.state(), 2 * PATIENCE, |state| Some(state.build) == seen);
        Response::text(
            "200 OK",
            "application/json",
            waited.unwrap_or_else(PoisonError::into_inner).0.of_page(scenario).to_string(),
        )
    }

    fn front_page(&self) -> Response {
        let state = self.state();
        match (&state.index, state.scenarios.keys().next()) {
            (None, Some(only)) if state.scenarios.len() == 1 => Response::redirect(only),
            (index, _) => live_page(index.as_ref().map_or(WAITING_PAGE, |index| &index.1), state.of_page(None)),
        }
    }

    fn file(&self, scenario: &str, name: &str) -> Response {
        // Taken before the page is read, so that the page is never older than the state says.
        let (state, folder) = (self.state().of_page(Some(scenario)), self.out.join(scenario));
        let is_listed = Manifest::read(&folder).is_ok_and(|manifest| manifest.files.iter().any(|file| file == name));
        let path = Some(folder.join(name)).filter(|path| is_listed && !path.is_symlink());
        if name == PAGE {
            return live_page(
                path.and_then(|path| std::fs::read_to_string(path).ok()).as_deref().unwrap_or(WAITING_PAGE),
                state,
            );
        }
        let kind = match name.rsplit('.').next() {
            Some("svg") => "image/svg+xml",
            Some("csv") => "text/csv",
            Some("json") => "application/json",
            _ => "text/plain",
        };
        match path.and_then(|path| std::fs::File::open(path).ok()) {
            Some(file) => Response { body: Body::File(file), ..Response::text("200 OK", kind, String::new()) },
            None => Response::refusal("404 Not Found"),
        }
    }
}

impl State {
    fn of_page(&self, scenario: Option<&str>) -> serde_json::Value {
        let (report, error) = match scenario {
            Some(name) => {
                self.scenarios.get(name).cloned().unwrap_or((0, Some("This scenario's file is gone.".into())))
            }
            None => (
                self.index.as_ref().map_or(0, |index| index.0),
                self.scenarios.values().find_map(|scenario| scenario.1.clone()),
            ),
        };
        json!({"build": self.build, "report": report, "error": error.unwrap_or_default()})
    }
}

fn live_page(page: &str, state: serde_json::Value) -> Response {
    let numbers = json!({"build": state["build"], "report": state["report"]});
    Response::text("200 OK", "text/html", format!("{page}<script data-state='{numbers}'>\n{LIVE_SCRIPT}</script>\n"))
}
