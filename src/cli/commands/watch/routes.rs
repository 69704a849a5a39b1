//! Which request gets which response. Only the files of the watched reports are served, and only to this machine.

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use serde_json::json;

use super::http::{HttpMethod, HttpRequest, HttpResponse, HttpStatus};
use super::site::{FrontPage, LiveSite, PageStatus, SitePage};
use crate::report::{Manifest, PAGE, address};

const LIVE_SCRIPT: &str = include_str!("../../../../templates/live.js");
const WAITING_PAGE: &str = "<!DOCTYPE html><meta charset=\"utf-8\"><title>emcouple</title><p style=\"font: 15px sans-serif\">There is no report yet.</p>";

/// The name, beside each page, under which the page's script asks for its status.
const STATUS_FILE: &str = ".live";

/// A request for a page's status is answered after this long even if nothing was built.
const LONGEST_WAIT_FOR_BUILD: Duration = Duration::from_secs(20);

/// What the script is told as the build of a page that has not been written.
const NEVER_WRITTEN: u64 = 0;

pub fn respond(site: &LiveSite, request: &HttpRequest) -> HttpResponse {
    if !is_addressed_to_this_machine(request) {
        return HttpResponse::refusal(HttpStatus::Forbidden);
    }
    if request.method == HttpMethod::Other {
        return HttpResponse::refusal(HttpStatus::MethodNotAllowed);
    }
    let decoded = decoded_segments(&request.path);
    let segments: Vec<&str> = decoded.iter().map(String::as_str).collect();
    match segments[..] {
        [STATUS_FILE] => next_status(site, SitePage::Index, &request.query),
        [scenario, STATUS_FILE] => next_status(site, SitePage::Report(scenario), &request.query),
        ["" | PAGE] => front_page(site),
        [scenario] if site.has_scenario(scenario) => redirect_to_report(scenario),
        [scenario, "" | PAGE] if site.has_scenario(scenario) => report_page(site, scenario),
        [scenario, name] if site.has_scenario(scenario) => result_file(site, scenario, name),
        _ => HttpResponse::refusal(HttpStatus::NotFound),
    }
}

/// A foreign web page can point its own name at 127.0.0.1 (DNS rebinding), but cannot send our name as the host.
fn is_addressed_to_this_machine(request: &HttpRequest) -> bool {
    let [host] = &request.hosts[..] else { return false };
    // Any port is accepted, since it may be that of a tunnel.
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
}

/// What follows each slash of a path.
fn decoded_segments(path: &str) -> Vec<String> {
    let mut segments = Vec::new();
    for segment in path.split('/').skip(1) {
        segments.push(percent_decode_str(segment).decode_utf8_lossy().into_owned());
    }
    segments
}

/// Waits for a build after the one that the `query` names as `seen`, and gives the page's status then.
fn next_status(site: &LiveSite, page: SitePage, query: &str) -> HttpResponse {
    let seen = query.strip_prefix("seen=").and_then(|build| build.parse().ok());
    let status = site.next_status(page, seen, LONGEST_WAIT_FOR_BUILD);
    let mut answer = build_numbers(&status);
    answer["error"] = json!(status.error.unwrap_or_default());
    HttpResponse::text("application/json", answer.to_string())
}

/// The numbers by which a page's script tells whether the page is current.
fn build_numbers(status: &PageStatus) -> serde_json::Value {
    json!({"build": status.build, "report": status.written_by.unwrap_or(NEVER_WRITTEN)})
}

fn front_page(site: &LiveSite) -> HttpResponse {
    match site.front_page() {
        FrontPage::Index { html, status } => live_page(html.as_deref(), &status),
        FrontPage::OnlyReport(scenario) => redirect_to_report(&scenario),
    }
}

fn redirect_to_report(scenario: &str) -> HttpResponse {
    HttpResponse::redirect(&format!("/{}/{PAGE}", address(scenario)))
}

fn report_page(site: &LiveSite, scenario: &str) -> HttpResponse {
    // The status is taken before the page is read, so that the page is never older than the status says.
    let status = site.status(SitePage::Report(scenario));
    let html = servable_path(site, scenario, PAGE).and_then(|path| std::fs::read_to_string(path).ok());
    live_page(html.as_deref(), &status)
}

/// The page with the script that keeps it current. Without `html`, it says that there is no report yet.
fn live_page(html: Option<&str>, status: &PageStatus) -> HttpResponse {
    let html = html.unwrap_or(WAITING_PAGE);
    let numbers = build_numbers(status);
    HttpResponse::text("text/html", format!("{html}<script data-state='{numbers}'>\n{LIVE_SCRIPT}</script>\n"))
}

fn result_file(site: &LiveSite, scenario: &str, name: &str) -> HttpResponse {
    match servable_path(site, scenario, name).and_then(|path| File::open(path).ok()) {
        Some(file) => HttpResponse::file(media_type(name), file),
        None => HttpResponse::refusal(HttpStatus::NotFound),
    }
}

/// The path of a report's file, if the report's manifest lists it and it is no link to somewhere else.
fn servable_path(site: &LiveSite, scenario: &str, name: &str) -> Option<PathBuf> {
    let folder = site.result_folder(scenario);
    let manifest = Manifest::read(&folder).ok()?;
    let is_listed = manifest.files.iter().any(|file| file == name);
    let path = folder.join(name);
    (is_listed && !path.is_symlink()).then_some(path)
}

fn media_type(file_name: &str) -> &'static str {
    match file_name.rsplit('.').next() {
        Some("svg") => "image/svg+xml",
        Some("csv") => "text/csv",
        Some("json") => "application/json",
        _ => "text/plain",
    }
}
