use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use axum::body::Body;
use axum::http::{Method, header};
use serde_json::json;
use sha2::{Digest, Sha512};

use crate::client::{Response, escaped};
use crate::draft::Draft;
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The unit's id, as `search` gives it
    id: String,
    /// Where to write; - is the standard output [default: the file's own name, if that is free]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// BinaryMaster, Dissemination, Thumbnail or TextContent
    #[arg(long, default_value = "BinaryMaster")]
    usage: String,
    /// The version's number [default: the latest]
    #[arg(long, value_name = "N")]
    version: Option<u32>,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        let mut request = client
            .request(
                Method::GET,
                &format!("/access-external/v1/units/{}/objects", escaped(&self.id)),
            )
            .header(header::ACCEPT, "application/octet-stream")
            .header("X-Qualifier", escaped(&self.usage));
        if let Some(version) = self.version {
            request = request.header("X-Version", version);
        }
        let response = client.send(request, Body::empty()).await?;
        let path = self.output.map_or_else(|| own_name(&response), Ok)?;
        if path == Path::new("-") {
            return copy_checked(response, to_stdout).await.map(drop);
        }
        let mut draft = Draft::beside(&path)?;
        let write = |chunk: &[u8]| draft.write_all(chunk).map_err(Failure::at(&path));
        let (size, sha512) = copy_checked(response, write).await?;
        draft.publish()?;
        if session.json {
            output::json(&json!({"file": path.to_string_lossy(), "size": size, "sha512": sha512}));
        } else {
            let size = output::count(
                size,
                session.language().pick(("byte", "bytes"), ("octet", "octets")),
            );
            eprintln!("{}, {size}", output::plain(&path.to_string_lossy()));
        }
        Ok(())
    }
}

/// The name comes from a package, so it must not escape the folder, be hidden or overwrite a file.
fn own_name(response: &Response) -> Result<PathBuf> {
    let name =
        percent_encoding::percent_decode_str(response.header("X-Filename").unwrap_or("object"));
    let name = name.decode_utf8_lossy().replace(['/', '\\'], "_");
    let path = PathBuf::from(name.trim_start_matches(['.', '-']));
    if path.as_os_str().is_empty() || path.symlink_metadata().is_ok() {
        return Err(Failure::Usage(format!("cannot use the name {name}; choose one with -o")));
    }
    Ok(path)
}

/// Returns the size and the digest, which must be the one computed at ingest.
async fn copy_checked(
    response: Response,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<(u64, String)> {
    let expected = response.header("X-Sha512").unwrap_or_default().to_owned();
    let (mut digest, mut size) = (Sha512::new(), 0);
    let copy = response.copy_to(|chunk| {
        digest.update(chunk);
        size += chunk.len() as u64;
        take(chunk)
    });
    copy.await?;
    if hex::encode(digest.finalize()) != expected {
        return Err(Failure::fault(
            "the file differs from the one that was ingested; run `chartrier verify`",
        ));
    }
    Ok((size, expected))
}

/// A closed pipe, as after `head`, is not an error.
pub(super) fn to_stdout(chunk: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(chunk).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
