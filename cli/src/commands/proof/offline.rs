//! Checks of a seal, or of one file by its proof, without an archive.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::Path;

use chartrier_finding::{Finding, Language};
use chartrier_seal::{Excerpt, Seal, Token};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const LARGEST_PROOF: u64 = 1 << 20;

chartrier_finding::catalogue! {
    seal_file_unusable(cause) {
        en: "This file cannot be read as a seal's ({cause}).", "Give the zip of one seal, or the folder of its five files.",
        fr: "Ce fichier ne peut être lu comme celui d'un scellé ({cause}).", "Donnez le zip d'un scellé, ou le dossier de ses cinq fichiers.",
    }
    proof_unreadable() {
        en: "This is not the proof of a file.", "Give the JSON file that comes with an attestation.",
        fr: "Ceci n'est pas la preuve d'un fichier.", "Donnez le fichier JSON qui accompagne une attestation.",
    }
    proof_of_another_file() {
        en: "This file is not the one that the proof is about.", "It has been altered, or it is another file.",
        fr: "Ce fichier n'est pas celui dont parle la preuve.", "Il a été modifié, ou c'est un autre fichier.",
    }
}

fn read_bounded(path: &Path, largest: u64) -> std::result::Result<Option<Vec<u8>>, Finding> {
    let read = std::fs::metadata(path).and_then(|found| match found.len() {
        size if size > largest => Err(ErrorKind::FileTooLarge.into()),
        _ if !found.is_file() => Err(ErrorKind::InvalidInput.into()),
        _ => std::fs::read(path),
    });
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(seal_file_unusable),
    }
}

pub(super) fn verify_seal(session: &Session, path: &Path) -> Result<()> {
    let seal = match std::fs::metadata(path).map_err(Failure::at(path))?.is_dir() {
        true => Seal::from_files(|name| {
            read_bounded(&path.join(name), Seal::LARGEST_FILE).map_err(|f| f.in_file(name))
        }),
        false => read_bounded(path, Seal::LARGEST_FILE)
            .and_then(|zip| Seal::read(&zip.unwrap_or_default())),
    };
    let seal = seal.map_err(|finding| {
        let inside = finding.place.file.as_ref().map_or(path.into(), |file| path.join(file));
        finding.in_file(inside.display().to_string())
    })?;
    let (token, language) = (seal.token(), session.language());
    let (lines, links) = (seal.lines().count(), seal.links().iter().flatten().count());
    let (root, imprint) = (hex::encode(seal.root()), hex::encode(token.imprint()));

    if session.json {
        output::json(&json!({
            "outcome": "OK",
            "lines": lines,
            "root": root,
            "imprint": imprint,
            "earlierTokens": links,
            "stampedAt": token.time(),
            "signer": signer(token),
        }));
        return Ok(());
    }
    let intact = language.pick("the seal is intact", "le scellé est intact");
    let facts = vec![
        (language.pick("lines", "lignes"), lines.to_string()),
        (language.pick("root", "racine"), root),
        (language.pick("imprint", "empreinte"), imprint),
        (language.pick("earlier tokens", "jetons antérieurs"), links.to_string()),
    ];
    print_verdict(language, intact, facts, token);
    Ok(())
}

/// The line of a seal that records an object.
#[derive(Deserialize)]
struct Written {
    sha512: String,
}

fn read_proof(path: &Path) -> std::result::Result<(Written, Token), Finding> {
    let bytes =
        read_bounded(path, LARGEST_PROOF).map_err(|_| proof_unreadable())?.unwrap_or_default();
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let excerpt: Excerpt = serde_json::from_str(&text).map_err(|_| proof_unreadable())?;
    let token = excerpt.verify()?;
    Ok((serde_json::from_str(&excerpt.line).map_err(|_| proof_unreadable())?, token))
}

pub(super) fn verify_file(session: &Session, proof: &Path, document: &Path) -> Result<()> {
    std::fs::metadata(proof).map_err(Failure::at(proof))?;
    let (Written { sha512 }, token) =
        read_proof(proof).map_err(|it| it.in_file(proof.display().to_string()))?;
    let (mut file, mut digest) =
        (BufReader::new(File::open(document).map_err(Failure::at(document))?), Sha512::new());
    while let chunk @ [_, ..] = file.fill_buf().map_err(Failure::at(document))? {
        digest.update(chunk);
        let length = chunk.len();
        file.consume(length);
    }
    if hex::encode(digest.finalize()) != sha512 {
        return Err(proof_of_another_file().in_file(document.display().to_string()).into());
    }
    if session.json {
        output::json(
            &json!({"outcome": "OK", "sha512": sha512, "stampedAt": token.time(), "signer": signer(&token)}),
        );
        return Ok(());
    }
    let intact = session
        .language()
        .pick("the file is the one that was sealed", "le fichier est celui qui a été scellé");
    print_verdict(session.language(), intact, vec![("SHA-512", sha512)], &token);
    Ok(())
}

fn signer(token: &Token) -> Value {
    json!({"name": token.signer(), "fingerprint": token.fingerprints().last()})
}

fn print_verdict(language: Language, verdict: &str, mut facts: Vec<(&str, String)>, token: &Token) {
    output::line(format_args!("{}  {verdict}", output::paint("OK", Severity::Fine)));
    facts.extend([
        (language.pick("timestamp", "horodatage"), token.time().to_string()),
        (language.pick("signer", "signataire"), output::plain(token.signer())),
        (
            language.pick("certificate", "certificat"),
            token.fingerprints().last().cloned().unwrap_or_default(),
        ),
    ]);
    for (name, value) in facts {
        output::line(format_args!("    {name:19}{value}"));
    }
    output::line(language.pick(
        "Compare the certificate's SHA-256 with that of a signer whom you trust.",
        "Comparez le SHA-256 du certificat à celui d'un signataire de confiance.",
    ));
}
