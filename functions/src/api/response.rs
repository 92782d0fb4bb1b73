//! From the router's response to API Gateway's, through the staging bucket when it is too large.

use std::collections::BTreeMap;

use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, Response, StatusCode, header};
use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_aws::S3Blobs;
use chartrier_ports::{Area, Blobs, Fault, Key, OperationId, Service};
use futures_util::StreamExt;
use serde::Serialize;

use super::compress;

/// What Lambda lets a function answer.
const LARGEST_ANSWER: usize = 6_000_000;
/// In base64, with its headers, it stays under that.
const LARGEST_BODY: usize = 4 << 20;
/// More JSON than this is unlikely to fit once it is compressed.
const LARGEST_COMPRESSIBLE: usize = 64 << 20;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Answer {
    status_code: u16,
    headers: BTreeMap<String, String>,
    cookies: Vec<String>,
    body: String,
    is_base64_encoded: bool,
}

impl Answer {
    /// In the shape of the routes' own refusals.
    pub(super) fn refusal(status: StatusCode, description: &str) -> Self {
        let body = serde_json::json!({
            "httpCode": status.as_u16(), "context": "chartrier", "state": "KO",
            "message": status.canonical_reason(), "description": description,
        });
        let mut answer = Self::new(status, &HeaderMap::new(), body.to_string().as_bytes());
        answer.headers.insert(header::CONTENT_TYPE.to_string(), "application/json".into());
        answer
    }

    fn new(status: StatusCode, all: &HeaderMap, body: &[u8]) -> Self {
        let values = |name: &HeaderName| -> Vec<String> {
            let values = all.get_all(name).into_iter();
            values.map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned()).collect()
        };
        let names = all.keys().filter(|name| *name != header::SET_COOKIE);
        let is_text = compress::is_json(all) && !all.contains_key(header::CONTENT_ENCODING);
        let text = str::from_utf8(body).ok().filter(|_| is_text);
        Self {
            status_code: status.as_u16(),
            headers: names.map(|name| (name.to_string(), values(name).join(", "))).collect(),
            cookies: values(&header::SET_COOKIE),
            body: text.map_or_else(|| BASE64_STANDARD.encode(body), str::to_owned),
            is_base64_encoded: text.is_none(),
        }
    }

    /// `None` if Lambda would refuse it.
    fn direct(status: StatusCode, headers: &HeaderMap, body: &[u8]) -> Option<Self> {
        let fits = |answer: &Self| {
            serde_json::to_vec(answer).is_ok_and(|json| json.len() <= LARGEST_ANSWER)
        };
        (body.len() <= LARGEST_ANSWER).then(|| Self::new(status, headers, body)).filter(fits)
    }
}

fn cut_short(error: axum::Error) -> Fault {
    Fault::transient(Service::Archive, format!("the response was cut short: {error}"))
}

pub(super) async fn answer(
    response: Response<Body>,
    accepts_gzip: bool,
    blobs: &S3Blobs,
) -> Result<Answer, Fault> {
    let (head, body) = response.into_parts();
    let (mut rest, mut start) = (body.into_data_stream().fuse(), Vec::new());
    let compresses = accepts_gzip && compress::is_compressible(&head.headers);
    let most = if compresses { LARGEST_COMPRESSIBLE } else { LARGEST_ANSWER };
    while start.len() <= most
        && let Some(chunk) = rest.next().await
    {
        start.extend_from_slice(&chunk.map_err(cut_short)?);
    }
    if compresses
        && start.len() <= most
        && let Some((headers, body)) = compress::gzip(&head.headers, &start)
        && let Some(answer) = Answer::direct(head.status, &headers, &body)
    {
        return Ok(answer);
    }
    if let Some(answer) = Answer::direct(head.status, &head.headers, &start) {
        return Ok(answer);
    }
    // The URL answers 200, so a refusal must not be redirected to it.
    if !head.status.is_success() {
        let mut headers = head.headers;
        headers.remove(header::CONTENT_LENGTH);
        // A truncated body is no longer JSON.
        headers.remove(header::CONTENT_TYPE);
        start.truncate(LARGEST_BODY);
        return Ok(Answer::new(head.status, &headers, &start));
    }
    let key = Key::new(Area::Staging, format!("responses/{}", OperationId::generate()));
    let mut upload = blobs.upload(&key).await?;
    upload.write(start.into()).await?;
    while let Some(chunk) = rest.next().await {
        upload.write(chunk.map_err(cut_short)?).await?;
    }
    upload.finish().await?;
    redirect(head.headers, &key, blobs).await
}

async fn redirect(mut headers: HeaderMap, key: &Key, blobs: &S3Blobs) -> Result<Answer, Fault> {
    let [kind, disposition, _] =
        [header::CONTENT_TYPE, header::CONTENT_DISPOSITION, header::CONTENT_LENGTH].map(|name| {
            headers.remove(name).and_then(|value| value.to_str().ok().map(str::to_owned))
        });
    let kind = kind.as_deref().unwrap_or("application/octet-stream");
    let url = blobs.signed_url(key, kind, disposition.as_deref()).await?;
    let mut answer = Answer::new(StatusCode::SEE_OTHER, &headers, &[]);
    answer.headers.insert(header::LOCATION.to_string(), url);
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use axum::http::HeaderValue;

    use super::*;

    #[test]
    fn the_largest_direct_answer_fits_in_a_lambda_response() {
        let mut headers = HeaderMap::new();
        for cookie in ["a=1", "b=2"] {
            headers.append(header::SET_COOKIE, HeaderValue::from_static(cookie));
        }
        headers.insert(header::LINK, "x".repeat(10_000).try_into().unwrap());
        let answer = Answer::new(StatusCode::OK, &headers, &vec![0; LARGEST_BODY]);
        assert!(serde_json::to_vec(&answer).unwrap().len() < 6_000_000);
        assert_eq!((answer.cookies.len(), answer.headers.len()), (2, 1));
    }

    #[test]
    fn json_goes_as_text_and_so_more_of_it_fits() {
        let json =
            HeaderMap::from_iter([(header::CONTENT_TYPE, "application/json".try_into().unwrap())]);
        let direct =
            |headers, byte| Answer::direct(StatusCode::OK, headers, &vec![byte; 5_000_000]);
        assert!(direct(&json, b'1').is_some_and(|answer| !answer.is_base64_encoded));
        assert!(direct(&json, b'"').is_none(), "escapes count");
        assert!(direct(&HeaderMap::new(), b'1').is_none());
    }
}
