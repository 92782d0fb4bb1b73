//! `chartrier serve`: its first token, its stop, and TLS.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Chartrier, Server, has_tool};

/// Starts a server that is given no token, stops it as an operator would, and returns what it said.
fn serve_briefly(chartrier: &Chartrier) -> String {
    let mut command = chartrier.command(&["serve", "--listen", "127.0.0.1:0"]);
    command.env_remove("CHARTRIER_ADMIN_TOKEN").stdout(Stdio::piped()).stderr(Stdio::null());
    let mut process = command.spawn().unwrap();
    let lines = BufReader::new(process.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
    let said = lines.take_while(|line| !line.starts_with("Serving on")).collect();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", process.id())]).status().unwrap();
    assert!(process.wait().unwrap().success());
    said
}

#[test]
fn the_administrators_token_is_shown_once_and_keeps_working() {
    let chartrier = Chartrier::new();
    let said = serve_briefly(&chartrier);
    let token = said.split(' ').next_back().unwrap();
    assert_eq!(serve_briefly(&chartrier), "");
    let server = chartrier.serve(&[]);
    let mut list = chartrier.command(&["token", "list", "--url", &server.url]);
    let listed = list.env("CHARTRIER_TOKEN", token).output().unwrap();
    assert!(String::from_utf8_lossy(&listed.stdout).contains("first start"), "{listed:?}");
}

/// Runs a tool in the test's folder. `None` if it is not installed.
fn tool(chartrier: &Chartrier, line: &str) -> Option<String> {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next()?);
    let output = command.args(words).current_dir(chartrier.path("")).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into())
}

#[test]
fn a_client_certificate_stands_for_its_context_once_it_is_registered() {
    let chartrier = Chartrier::new();
    if !has_tool("openssl") || !has_tool("curl") {
        return;
    }
    let issue = |name: &str, how: &str| {
        let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
        tool(
            &chartrier,
            &format!(
                "openssl req -x509 {key} -keyout {name}.key -out {name}.pem -subj /CN={name} {how}"
            ),
        );
    };
    let leaf = "-addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
    issue("authority", "-days 2");
    issue("untrusted", leaf);
    for name in ["server", "portal", "unregistered"] {
        issue(name, &format!("{leaf} -CA authority.pem -CAkey authority.key"));
    }
    for name in ["portal.pem", "untrusted.pem"] {
        assert_eq!(
            chartrier.json(&["token", "create", "--certificate", name])["kind"],
            "certificate"
        );
    }
    assert_eq!(chartrier.run(&["token", "create", "--certificate", "portal.key"]).code, 1);
    let server = chartrier.serve(&[
        "--tls-certificate",
        "server.pem",
        "--tls-key",
        "server.key",
        "--client-authorities",
        "authority.pem",
    ]);
    let status = |credential: &str| {
        let curl = "curl -q -s --noproxy * -o answer -w %{http_code} --cacert authority.pem";
        tool(&chartrier, &format!("{curl} {credential} {}/chartrier/v1/session", server.url))
            .unwrap()
    };
    assert_eq!(status("--cert portal.pem --key portal.key"), "200");
    assert_eq!(status(&format!("--oauth2-bearer {}", Server::TOKEN)), "200");
    let page = |arguments: &str| {
        let curl = "curl -q -s --noproxy * -L -b jar -c jar -o answer -w %{url_effective} --cacert authority.pem";
        tool(
            &chartrier,
            &format!("{curl} -d by=certificate&next=/tree {arguments} {}/sign-in", server.url),
        )
        .unwrap()
    };
    assert!(page("--cert unregistered.pem --key unregistered.key").ends_with("/sign-in"));
    assert!(page("--cert portal.pem --key portal.key").ends_with("/tree"));
    assert_eq!(status("--cert unregistered.pem --key unregistered.key"), "401");
    assert_eq!(
        status("--cert untrusted.pem --key untrusted.key"),
        "000",
        "the handshake must fail"
    );
}
