//! Watch mode and its server, without a browser. `tests/browser.py` covers the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::harness::*;

struct Watching {
    child: Child,
    port: u16,
    stdout: Arc<Mutex<String>>,
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[track_caller]
fn eventually(holds: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds() {
        assert!(Instant::now() < deadline, "it never came about");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Watching {
    fn start(lab: &Lab, arguments: &str) -> Self {
        let mut child = lab
            .command()
            .arg("watch")
            .args(arguments.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port = lines.next().unwrap().split([':', '/']).nth(4).unwrap().parse().unwrap();
        let stdout = Arc::new(Mutex::new(String::new()));
        let heard = stdout.clone();
        std::thread::spawn(move || lines.for_each(|line| heard.lock().unwrap().push_str(&line)));
        Self { child, port, stdout }
    }

    fn request(&self, line: &str, host: &str) -> String {
        let (mut stream, mut response) = (TcpStream::connect(("127.0.0.1", self.port)).unwrap(), String::new());
        stream.write_all(format!("{line} HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    fn get(&self, path: &str) -> String {
        self.request(&format!("GET {path}"), &format!("localhost:{}", self.port))
    }

    #[track_caller]
    fn serves(&self, path: &str, part: &str) {
        eventually(|| self.get(path).contains(part));
    }

    fn said(&self, part: &str) -> usize {
        self.stdout.lock().unwrap().matches(part).count()
    }
}

#[test]
fn it_follows_a_broken_start_rename_saves_deletions_and_new_files() {
    for mode in ["in --port 0", "in --port 0 --poll"] {
        let lab = Lab::new();
        let watching = Watching::start(lab.write("in/s.yaml", wire(&[("length", "lenght")])), mode);
        watching.serves("/s/.live", "lenght");
        std::fs::rename(lab.write("in/.s.tmp", WIRE).path("in/.s.tmp"), lab.path("in/s.yaml")).unwrap();
        watching.serves("/s/", "<h1>A wire");
        watching.serves("/s/.live", "\"error\":\"\"");
        std::fs::remove_dir_all(lab.path("in")).unwrap();
        watching.serves("/s/.live", "\"error\":\"T");
        lab.write("in/s.yaml", wire(&[("A wire", "Checked out")])).write("in/deeper/new.yaml", WIRE);
        watching.serves("/s/", "<h1>Checked out");
        watching.serves("/", "new&#x2f;index.html");
    }
}

#[test]
fn it_follows_data_files_even_missing_ones_and_computes_only_what_changed() {
    let lab = Lab::new();
    let scenario = wire(&[
        ("10 V/m", "{table: data/e.csv}"),
        ("outputs:", "outputs:\n  fixed: {type: directivity, line: wire, at: near, values: [value]}"),
    ]);
    let watching = Watching::start(lab.write("s.yaml", &scenario), "s.yaml --port 0 --out .");
    watching.serves("/s/.live", "no such file");
    lab.write("data/e.csv", "f [GHz],E [V/m]\n0.1,1\n1,1\n");
    eventually(|| watching.said("2 of 2 outputs computed") == 1);
    lab.write("data/e.csv", "f [GHz],E [V/m]\n0.1,2\n1,2\n");
    eventually(|| watching.said("1 of 2 outputs computed") == 1);
    lab.write("s.yaml", scenario.replace("A wire", "Retitled"));
    eventually(|| watching.said("Retitled") >= 1);
    assert!(watching.said("0 of 2 outputs computed") >= 1);

    std::thread::sleep(Duration::from_millis(500));
    let builds = watching.said("computed");
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(watching.said("computed"), builds, "its own output must not trigger it");
}

#[test]
fn a_save_cancels_a_build_that_would_take_an_hour() {
    let lab = Lab::new();
    let watching = Watching::start(
        lab.write("s.yaml", wire(&[("36", "1000000, monte_carlo: {waves: 100000}")])),
        "s.yaml --port 0",
    );
    std::thread::sleep(Duration::from_millis(500));
    lab.write("s.yaml", WIRE);
    watching.serves("/s/", "<h1>A wire");
}

#[test]
fn the_server_gives_only_reports_to_local_hosts_whatever_other_connections_do() {
    let (lab, busy) = (Lab::new(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    lab.write("s.yaml", WIRE).write("reports/s/private.csv", "secret").write("reports/other/index.html", "secret");
    let watching = Watching::start(&lab, &format!("s.yaml --port {}", busy.local_addr().unwrap().port()));
    let mut idle: Vec<_> = (0..250).map(|_| TcpStream::connect(("127.0.0.1", watching.port)).unwrap()).collect();
    idle[249].write_all(b"GET /s/ HT").unwrap();
    watching.serves("/s/out.csv", "frequency [Hz]");
    assert!(watching.get("/").contains("Location: /s/index.html"));
    for path in ["/s/private.csv", "/other/index.html", "/../s.yaml", "/s/..%2F..%2Fs.yaml", "/s/%2e%2e/%2e%2e/s.yaml"]
    {
        assert!(watching.get(path).starts_with("HTTP/1.1 404"), "{path}");
    }
    for host in ["example.test", "localhost.example.test", ""] {
        assert!(watching.request("GET /s/", host).starts_with("HTTP/1.1 403"));
    }
    assert!(watching.request("POST /s/", "127.0.0.1").starts_with("HTTP/1.1 405"));
}

#[test]
fn deleted_results_are_written_again() {
    for mode in ["in --port 0", "in --port 0 --poll"] {
        let lab = Lab::new();
        let watching = Watching::start(lab.write("in/s.yaml", WIRE), mode);
        let files = ["index.html", "s/index.html", "s/out.csv", "s/results.json"];
        // Once the staging folders are gone too, nothing is being written any more.
        let is_whole = || {
            files.iter().all(|file| lab.path("reports").join(file).exists())
                && std::fs::read_dir(lab.path("reports")).is_ok_and(|entries| entries.count() == 2)
        };
        eventually(is_whole);
        for path in ["reports", "reports/s", "reports/s/out.csv", "reports/s/results.json", "reports/index.html"] {
            std::fs::rename(lab.path(path), lab.path(&path.replace("reports", "bin").replace('/', "-"))).unwrap();
            eventually(is_whole);
        }
        assert_eq!(watching.said("1 of 1 output computed"), 1);
    }
}

#[test]
fn another_seed_or_count_of_trials_is_computed_anew() {
    let lab = Lab::new();
    let study = |trials: &str| {
        let parameters = "parameters: {size: {random: uniform, from: 1 m, to: 2 m}}";
        format!("{}{parameters}\ntrials: {trials}", wire(&[("1.5 m", "$size")]))
    };
    let watching = Watching::start(lab.write("s.yaml", study("{count: 3, seed: 1}")), "s.yaml --port 0");
    eventually(|| watching.said("1 of 1 output") == 1);
    lab.write("s.yaml", study("{count: 3, seed: 2}"));
    eventually(|| watching.said("1 of 1 output") == 2);
    lab.write("s.yaml", study("{count: 4, seed: 2}"));
    eventually(|| watching.said("1 of 1 output") == 3);
}
