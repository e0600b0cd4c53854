//! `semtrans serve`

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use super::{GRAPH, RIVERS};
use crate::support::{Sandbox, repository, semtrans};

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(sandbox: &Sandbox, more: &[&str]) -> Self {
        let mut child =
            sandbox.command(&[&["serve", "--port", "0"], more].concat()).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        Self { child, address: url.trim().replace("http://", "") }
    }

    fn exchange(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn get(&self, path: &str) -> (u16, String) {
        self.exchange(&format!("GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"))
    }

    fn post(&self, route: &str, body: impl ToString) -> (u16, Value) {
        let body = body.to_string();
        let (status, answer) = self.exchange(&format!(
            "POST /api/{route} HTTP/1.1\r\nHost: {}\r\nContent-Length: {}\r\n\r\n{body}",
            self.address,
            body.len()
        ));
        (status, serde_json::from_str(&answer).unwrap())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[test]
fn routes_answer_as_the_commands_do_while_another_client_stalls() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, &[]);
    assert!(server.address.starts_with("127.0.0.1:"));
    let _silent = TcpStream::connect(&server.address).unwrap();
    for (command, mut request) in [
        (
            vec!["translate", "--src", "en", "--tgt", "de", RIVERS],
            json!({"src": "en", "tgt": "de"}),
        ),
        (vec!["parse", "--lang", "en", RIVERS], json!({"lang": "en"})),
        (vec!["generate", "--lang", "zh", GRAPH], json!({"lang": "zh", "graph": GRAPH})),
    ] {
        (request["text"], request["k"], request["explain"]) =
            (RIVERS.into(), 3.into(), true.into());
        let args = [&command[..], &["-k", "3", "--explain", "--format", "json"]].concat();
        assert_eq!(server.post(command[0], request), (200, semtrans(&args, "").json().remove(0)));
    }
}

#[test]
fn bad_requests_get_a_status_and_a_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("secret.funql", GRAPH);
    let server = Server::start(&sandbox, &[]);
    let chain = format!("{}all{}", "state(".repeat(160), ")".repeat(160));
    for (route, body, status, cause) in [
        ("parse", json!({"lang": "en", "text": RIVERS, "k": 101}), 400, "from 1 to 100"),
        ("parse", json!({"lang": "en", "text": "river ".repeat(61)}), 413, "61 words"),
        ("parse", json!({"lang": "en", "text": "a".repeat(300_000)}), 413, "limit is 131072"),
        ("parse", json!({"lang": "fr", "text": RIVERS}), 400, "it has de, en, zh"),
        ("parse", json!({"lang": "en"}), 400, "'text' is missing"),
        ("parse", json!({"model": "secret.funql"}), 400, "unknown field `model`"),
        ("parse", json!("text"), 400, "a JSON object"),
        ("generate", json!({"lang": "en", "graph": chain}), 413, "161 nodes"),
        ("generate", json!({"lang": "en", "graph": "answer(", "from": "funql"}), 400, "graph"),
        ("generate", json!({"lang": "en", "graph": chain, "width": 9}), 400, "from 1 to 5"),
        ("model", json!({}), 405, "takes GET"),
    ] {
        let (found, answer) = server.post(route, body);
        assert!(found == status && answer["error"].as_str().unwrap().contains(cause), "{answer}");
    }
    assert_eq!(server.get("/secret.funql").0, 404);
    for (headers, status) in [
        ("Host: elsewhere.test\r\n", 403),
        ("Host: localhost\r\nHost: elsewhere.test\r\n", 403),
        ("Host: localhost\r\nOrigin: http://elsewhere.test\r\n", 403),
        ("", 400),
        ("no header\r\n", 400),
        (&format!("Host: localhost\r\nLong: {}\r\n", "a".repeat(50_000)), 431),
        ("Host: localhost:1\r\n", 200),
    ] {
        assert_eq!(server.exchange(&format!("GET / HTTP/1.1\r\n{headers}\r\n")).0, status);
    }
}

#[test]
fn a_model_of_another_domain_offers_its_own_sentences() {
    let sandbox = Sandbox::new();
    let file = |name: &str| repository(&format!("examples/kitchen/{name}"));
    let (text, names) = (format!("en={}", file("train.en")), format!("en={}", file("en.tsv")));
    let graphs = file("train.funql");
    let train =
        ["train", "--model", "m", "--graphs", &graphs, "--text", &text, "--entities", &names];
    sandbox.run(&train, "").ok();
    let examples = |more: &[&str]| {
        let server = Server::start(&sandbox, &[&["--model", "m"], more].concat());
        serde_json::from_str::<Value>(&server.get("/api/model").1).unwrap()["examples"].take()
    };
    assert_eq!(
        examples(&[])[0]["text"].as_str().unwrap().to_lowercase(),
        "what are the ingredients of paella?"
    );
    sandbox.write("examples.tsv", "en\tWhat is in pizza?\n");
    let listed = json!([{"language": "en", "text": "What is in pizza?"}]);
    assert_eq!(examples(&["--examples", "examples.tsv"]), listed);
}
