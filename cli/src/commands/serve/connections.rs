//! Accepts connections until told to stop, then lets their requests end.

use std::time::Duration;

use axum::Router;
use axum::http::{HeaderValue, Request};
use chartrier_api::ClientCertificate;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::{GracefulShutdown, Watcher};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tower::ServiceExt;

/// The timeout for a handshake, for the head of a request, and for open requests at shutdown.
const TIMEOUT: Duration = Duration::from_secs(30);

enum Peer {
    Plain,
    Secure(Option<ClientCertificate>),
}

pub(super) async fn serve(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    router: Router,
    stop: impl Future<Output = ()>,
) {
    let connections = GracefulShutdown::new();
    let mut stop = std::pin::pin!(stop);
    loop {
        let accepted =
            tokio::select! { accepted = listener.accept() => accepted, () = &mut stop => break };
        match accepted {
            Ok((stream, _)) => {
                tokio::spawn(greet(stream, tls.clone(), router.clone(), connections.watcher()));
            }
            Err(error) => {
                // The usual cause is a lack of file descriptors, which is transient.
                tracing::warn!("cannot accept a connection: {error}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    if timeout(TIMEOUT, connections.shutdown()).await.is_err() {
        tracing::warn!("some requests had not ended and were cut short");
    }
}

async fn greet(stream: TcpStream, tls: Option<TlsAcceptor>, router: Router, watcher: Watcher) {
    let _ = stream.set_nodelay(true);
    let Some(tls) = tls else { return converse(stream, Peer::Plain, router, watcher).await };
    match timeout(TIMEOUT, tls.accept(stream)).await {
        Ok(Ok(stream)) => {
            let presented = stream.get_ref().1.peer_certificates().and_then(<[_]>::first);
            let certificate = presented.map(|der| ClientCertificate::from_der(der));
            converse(stream, Peer::Secure(certificate), router, watcher).await;
        }
        Ok(Err(error)) => tracing::info!("a TLS handshake failed: {error}"),
        Err(_) => tracing::info!("a TLS handshake took too long"),
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: Peer,
    router: Router,
    watcher: Watcher,
) {
    let service = hyper::service::service_fn(move |mut request: Request<Incoming>| {
        if let Peer::Secure(certificate) = &peer {
            request.headers_mut().insert("X-Forwarded-Proto", HeaderValue::from_static("https"));
            if let Some(certificate) = certificate {
                request.extensions_mut().insert(certificate.clone());
            }
        }
        // It runs in its own task, so that a client that disconnects cannot interrupt a change.
        let answer = tokio::spawn(router.clone().oneshot(request));
        async move { answer.await.map(|Ok(response)| response) }
    });
    let connection = http1::Builder::new()
        // Vitam's client looks `X-Request-Id` and the like up in that exact case.
        .title_case_headers(true)
        .timer(TokioTimer::new())
        .header_read_timeout(TIMEOUT)
        .serve_connection(TokioIo::new(stream), service);
    if let Err(error) = watcher.watch(connection).await {
        tracing::debug!("a connection ended badly: {error}");
    }
}
