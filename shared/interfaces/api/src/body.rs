//! The body of a request, as a stream of what it holds once decompressed.

use std::io::Write;

use axum::body::Body;
use bytes::Bytes;
use chartrier_archive::{Error, Result};
use flate2::write::MultiGzDecoder;
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};

use crate::messages;

/// Deflate expands a thousandfold at most, so a slice of this size gives at most 4 MB.
const SLICE: usize = 4096;

type Chunks = BoxStream<'static, Result<Bytes>>;

pub(crate) fn decoded(body: Body, encoding: Option<&str>) -> Chunks {
    let chunks = body.into_data_stream().map_err(|error| messages::body_cut_short(error).into());
    match encoding.unwrap_or_default().to_ascii_lowercase().as_str() {
        "" | "identity" => chunks.boxed(),
        "gzip" | "x-gzip" => gunzip(chunks.boxed()),
        other => stream::iter([Err(messages::encoding_unknown(other).into())]).boxed(),
    }
}

fn gunzip(chunks: Chunks) -> Chunks {
    let start = Some((chunks, Bytes::new(), MultiGzDecoder::new(Vec::new())));
    let inflated = stream::try_unfold(start, |state| async move {
        let Some((mut chunks, mut held, mut decoder)) = state else { return Ok(None) };
        if held.is_empty() {
            let Some(chunk) = chunks.try_next().await? else {
                let rest = decoder.finish().map_err(messages::body_not_gzip)?;
                return Ok(Some((Bytes::from(rest), None)));
            };
            held = chunk;
        }
        let slice = held.split_to(held.len().min(SLICE));
        decoder.write_all(&slice).map_err(messages::body_not_gzip)?;
        let output = std::mem::take(decoder.get_mut());
        Ok::<_, Error>(Some((output.into(), Some((chunks, held, decoder)))))
    });
    inflated.try_filter(|chunk| std::future::ready(!chunk.is_empty())).boxed()
}
