//! Our seals against other tools: Vitam's sample, and OpenSSL as a checker and as an authority.

use std::process::Command;

use axum::body::Bytes;
use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_seal::{Draft, OwnKey, Seal, Token};

use super::*;
use crate::support::{Chartrier, has_tool, material};

fn openssl(folder: &Path, arguments: &str) -> Option<Vec<u8>> {
    let output = Command::new("openssl").args(arguments.split(' ')).current_dir(folder).output();
    Some(output.unwrap()).filter(|output| output.status.success()).map(|output| output.stdout)
}

fn own_seal() -> Vec<u8> {
    let draft =
        Draft::new(b"{\"a\":1}\n{\"b\":2}\n{\"c\":3}\n".into(), [Some(vec![1; 9]), None, None]);
    let token =
        OwnKey::from_secret(SECRET).unwrap().stamp(&draft.imprint(), jiff::Timestamp::now());
    draft.into_zip(&token.unwrap(), "2026-01-01T00:00:00.000", "2026-01-01T01:00:00.000").unwrap()
}

#[test]
fn the_root_and_the_imprint_of_vitams_seal_are_recomputed() {
    let Some(folder) = material("reference/seal") else { return };
    let chartrier = Chartrier::new();
    let checked = chartrier.json(&["verify", "--seal", folder.to_str().unwrap()]);
    assert!(!chartrier.path("chartrier-data").exists());
    assert_eq!((&checked["lines"], &checked["earlierTokens"]), (&json!(5), &json!(2)));
    assert_eq!(checked["stampedAt"], "2019-03-18T06:00:06Z");

    let read = |name: &str| std::fs::read(folder.join(name)).unwrap();
    let theirs = Seal::from_files(|name| Ok(Some(read(name)))).unwrap();
    let ours = Draft::new(read("data.txt"), theirs.links().clone());
    let tree: Value = serde_json::from_slice(&read("merkleTree.json")).unwrap();
    assert_eq!(tree["Root"], BASE64_STANDARD.encode(ours.root()));
    let token = BASE64_STANDARD.decode(read("token.tsp")).unwrap();
    assert!(token.windows(64).any(|bytes| bytes == ours.imprint()));
    let zip = ours.into_zip(theirs.token(), "2019-03-18T03:55:09.436", "2019-03-18T05:55:06.742");
    for (name, bytes) in unzipped(&zip.unwrap()) {
        match &*name {
            "merkleTree.json" => assert_eq!(serde_json::from_slice::<Value>(&bytes).unwrap(), tree),
            _ => assert_eq!(bytes.trim_ascii_end(), read(&name).trim_ascii_end(), "{name}"),
        }
    }
}

#[tokio::test]
async fn openssl_accepts_our_tokens_for_our_certificate_and_their_imprint_alone() {
    if !has_tool("openssl") {
        return;
    }
    let (archive, _) = holding_sample(None).await;
    let zip = archive.seal_zip(&archive.sealed().await, "lifecycles-000.zip").await;
    let token = BASE64_STANDARD.decode(unzipped(&zip).remove(2).1).unwrap();
    let ours = archive.download("/chartrier/v1/proof/certificate").await.body;
    let other = OwnKey::from_secret(&SECRET.to_uppercase()).unwrap().certificate();
    for (name, bytes) in
        [("token", &token[..]), ("ours.pem", &ours), ("other.pem", other.as_bytes())]
    {
        std::fs::write(archive.path(name), bytes).unwrap();
    }
    let accepts = |imprint: &str, certificate: &str| {
        let arguments = format!("ts -verify -in token -digest {imprint} -CAfile {certificate}");
        openssl(archive.directory.path(), &arguments).is_some()
    };
    let imprint = hex::encode(Seal::read(&zip).unwrap().token().imprint());
    assert!(accepts(&imprint, "ours.pem"));
    assert!(!accepts(&imprint, "other.pem"));
    assert!(!accepts(&"0".repeat(128), "ours.pem"));
}

/// Serves OpenSSL as an authority. `/replay` gives the last answer again, `/page` a web page.
async fn authority(folder: &Path, key: &str) -> String {
    authority_with(folder, key, "signer_digest=sha256").await
}

async fn authority_with(folder: &Path, key: &str, settings: &str) -> String {
    let make = format!(
        "req -x509 -newkey {key} -nodes -keyout key.pem -out tsa.pem -subj /CN=Belfry \
         -addext extendedKeyUsage=critical,timeStamping"
    );
    openssl(folder, &make).unwrap();
    let settings = format!(
        "[tsa]\ndefault_tsa=one\n[one]\nserial=serial\nsigner_cert=tsa.pem\nsigner_key=key.pem\n\
                    {settings}\ndefault_policy=1.2.3\ndigests=sha512\n"
    );
    std::fs::write(folder.join("tsa.cnf"), settings).unwrap();
    let folder = folder.to_owned();
    let answer = async move |uri: axum::http::Uri, query: Bytes| {
        if uri.path() == "/page" {
            return b"<html>Sign in</html>".to_vec();
        }
        let name = format!("query-{}", fastrand::u64(..));
        if uri.path() == "/replay" {
            return std::fs::read(folder.join("last")).unwrap();
        }
        std::fs::write(folder.join(&name), query).unwrap();
        let token =
            openssl(&folder, &format!("ts -reply -config tsa.cnf -queryfile {name}")).unwrap();
        std::fs::write(folder.join("last"), &token).unwrap();
        token
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, axum::Router::new().fallback(answer)).into_future());
    url
}

#[tokio::test]
async fn an_authority_stamps_the_seals_and_is_trusted_once_listed() {
    if !has_tool("openssl") {
        return;
    }
    for key in ["rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-384"] {
        let folder = tempfile::tempdir().unwrap();
        let config = format!("[proof]\nauthority = \"{}\"\n", authority(folder.path(), key).await);
        let archive = started(&config, None).await;
        archive.import_short_rule().await;
        let signer = archive.sealed().await["parts"][0]["signer"].take();
        assert_eq!((&signer["name"], &signer["ownKey"]), (&json!("Belfry"), &json!(false)));
        let unlisted = archive.verified().await;
        assert_eq!(unlisted.summary["warnings"][0]["code"], "SIGNER_UNKNOWN");
        assert_eq!(unlisted.summary["signers"][signer["fingerprint"].as_str().unwrap()], "Belfry");

        let printed =
            openssl(folder.path(), "x509 -in tsa.pem -noout -fingerprint -sha256").unwrap();
        let printed = String::from_utf8(printed).unwrap();
        let mut directory = archive.close().await.0;
        for (listed, outcome) in [(printed.trim().split_once('=').unwrap().1, "OK"), ("00", "KO")] {
            let config = Config::from_toml(&format!("{config}trusted_signers = [\"{listed}\"]"));
            let archive = guarded(directory, config.unwrap(), None);
            assert_eq!(archive.verified().await.outcome, outcome);
            directory = archive.close().await.0;
        }
    }
}

#[tokio::test]
async fn no_seal_is_made_when_the_authority_gives_no_timestamp_of_it() {
    if !has_tool("openssl") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let url = authority(folder.path(), "ec -pkeyopt ec_paramgen_curve:P-256").await;
    chartrier_seal::Authority::new(&url).unwrap().stamp(&[7; 64]).await.unwrap();
    // Bound and not listening, so that it refuses connections and nobody else can take it.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    for (address, code) in [
        (format!("{url}/replay"), "TOKEN_FOR_ANOTHER_REQUEST"),
        (format!("{url}/page"), "TOKEN_MALFORMED"),
        (format!("http://{}", closed.local_addr().unwrap()), "SERVICE_FAULT"),
    ] {
        let archive = started(&format!("[proof]\nauthority = \"{address}\""), None).await;
        archive.import_short_rule().await;
        let sealing = archive.checked("/chartrier/v1/seals", Value::Null).await;
        assert!(
            sealing.outcome == "KO" && sealing.logbook.to_string().contains(code),
            "{sealing:?}"
        );
        assert_eq!(archive.proof_status().await["lastSeal"], Value::Null);
        archive.assert_sound(code).await;
    }
    let archive = started("[proof]\nauthority = \"belfry\"", None).await;
    let refused = archive.call("POST", "/chartrier/v1/seals", Value::Null).await;
    assert_eq!(refused.json()["code"], "AUTHORITY_ADDRESS");
}

#[test]
fn a_change_to_any_file_of_a_seal_is_named() {
    let files = unzipped(&own_seal());
    let other_token = String::from_utf8(unzipped(&own_seal()).remove(2).1).unwrap();
    let wrong_imprint =
        OwnKey::from_secret(SECRET).unwrap().stamp(&[7; 64], jiff::Timestamp::now());
    let (token, wrong_imprint) =
        (String::from_utf8(files[2].1.clone()).unwrap(), wrong_imprint.unwrap());
    for (file, old, new, named) in [
        (0, "\"b\":2", "\"b\":3", "data.txt:2"),
        (0, "{\"c\":3}\n", "", "merkleTree.json"),
        (1, "\"l\"", "\"m\"", "merkleTree.json"),
        (2, &token, &BASE64_STANDARD.encode(wrong_imprint.bytes()), "token.tsp"),
        (2, &token[token.len() - 12..], &other_token[other_token.len() - 12..], "token.tsp"),
        (3, "Hash=", "Hash=AAAA", "computing_information.txt: currentHash"),
        (3, "Token=AQ", "Token=BQ", "token.tsp"),
        (4, "Elements=3", "Elements=2", "additional_information.txt"),
    ] {
        let mut files = files.clone();
        files[file].1 = String::from_utf8_lossy(&files[file].1).replacen(old, new, 1).into();
        let refusal = Seal::read(&Sip::zip_of(&files)).err().expect(named);
        assert_eq!(refusal.place.to_string(), named);
    }
    assert_eq!(Seal::read(&Sip::zip_of(&files[1..])).err().unwrap().code, "SEAL_FILE_MISSING");
}

#[test]
fn mangled_tokens_and_zips_are_refused_or_say_the_same() {
    let (zip, mut random) = (own_seal(), fastrand::Rng::with_seed(8));
    let seal = Seal::read(&zip).unwrap();
    let mut mangled = |bytes: &[u8]| {
        let (mut bytes, position) = (bytes.to_vec(), random.usize(..bytes.len()));
        match random.u8(..4) {
            0 => bytes.truncate(position),
            1 => bytes[position] = random.u8(..),
            _ => bytes[position] ^= 1 << random.u8(..8),
        }
        bytes
    };
    let mut refused = 0;
    for _ in 0..600 {
        match Token::read(&mangled(seal.token().bytes())) {
            Ok(token) => assert_eq!(
                (token.imprint(), token.time()),
                (seal.token().imprint(), seal.token().time())
            ),
            Err(_) => refused += 1,
        }
        if let Ok(other) = Seal::read(&mangled(&zip)) {
            assert!(other.lines().eq(seal.lines()));
        }
    }
    assert!(refused > 200, "{refused}");
}

#[test]
fn a_secret_gives_the_certificate_that_it_gave_in_the_first_release() {
    let released = "9ad396fd83d9bd62c2d50a46f181f4886cd1a86dd58fd716310da6d45b2be4b7";
    assert_eq!(OwnKey::from_secret(SECRET).unwrap().fingerprint(), released);
}

#[tokio::test]
async fn ecdsa_with_sha_512_is_checked_with_all_that_an_authority_may_add() {
    if !has_tool("openssl") {
        return;
    }
    // A fraction of a second, an accuracy, the authority's name, and its certificate twice.
    let settings = "signer_digest=sha512\nclock_precision_digits=6\naccuracy=secs:1,millisecs:500\n\
                    ordering=yes\ntsa_name=yes\ncerts=tsa.pem";
    for curve in ["P-256", "P-384", "P-521"] {
        let folder = tempfile::tempdir().unwrap();
        let key = format!("ec -pkeyopt ec_paramgen_curve:{curve}");
        let url = authority_with(folder.path(), &key, settings).await;
        let token =
            chartrier_seal::Authority::new(&url).unwrap().stamp(&[7; 64]).await.expect(curve);
        let mut forged = token.bytes().to_vec();
        *forged.last_mut().unwrap() ^= 1;
        assert_eq!(Token::read(&forged).unwrap_err().code, "TOKEN_SIGNATURE", "{curve}");
    }
}

/// A response with this time, signed by a new certificate that has these extensions.
fn stamped_by(extensions: &str, time: jiff::Timestamp) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| openssl(folder.path(), arguments).expect(arguments);
    run(&format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out tsa.pem \
         -subj /CN=Belfry -days 2 {extensions}"
    ));
    let info = format!(
        "asn1=SEQUENCE:info\n[info]\nv=INT:1\np=OID:1.2.3\ni=SEQUENCE:imprint\ns=INT:1\nt=GENTIME:{}\n\
         [imprint]\na=SEQUENCE:algorithm\nd=OCT:{}\n[algorithm]\no=OID:sha512\n",
        time.strftime("%Y%m%d%H%M%SZ"),
        "7".repeat(64),
    );
    std::fs::write(folder.path().join("info.cnf"), info).unwrap();
    run("asn1parse -genconf info.cnf -out info");
    run("cms -sign -binary -nodetach -in info -econtent_type 1.2.840.113549.1.9.16.1.4 \
         -signer tsa.pem -inkey key.pem -outform DER -out token");
    run("ts -reply -config /dev/null -token_in -in token")
}

#[test]
fn the_signers_certificate_must_be_valid_and_meant_for_timestamps() {
    if !has_tool("openssl") {
        return;
    }
    let stamping = "-addext extendedKeyUsage=critical,timeStamping";
    for (extensions, hours, refusal) in [
        (stamping, 1, None),
        (stamping, -1, Some("TOKEN_OUTSIDE_VALIDITY")),
        (stamping, 49, Some("TOKEN_OUTSIDE_VALIDITY")),
        ("-addext extendedKeyUsage=serverAuth", 1, Some("TOKEN_WITHOUT_CERTIFICATE")),
        (
            &format!("{stamping} -addext keyUsage=keyAgreement"),
            1,
            Some("TOKEN_WITHOUT_CERTIFICATE"),
        ),
    ] {
        let time = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(hours);
        let refused = Token::read(&stamped_by(extensions, time)).err();
        assert_eq!(refused.as_ref().map(|it| &*it.code), refusal, "{extensions} {hours}");
    }
}
