//! Accepts connections until told to stop, then lets their requests end.

use std::sync::Arc;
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

use super::limits::{Limits, Paced, Slot};

/// The time that open requests have to end at shutdown.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(30);

enum Peer {
    Plain,
    Secure(Option<ClientCertificate>),
}

/// What serving one connection takes.
struct Connection {
    router: Router,
    limits: Limits,
    /// Shared with its requests, whose work may outlast it.
    slot: Arc<Slot>,
    watcher: Watcher,
}

pub(super) async fn serve(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    router: Router,
    limits: Limits,
    stop: impl Future<Output = ()>,
) {
    let connections = GracefulShutdown::new();
    let mut stop = std::pin::pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = limits.accept(&listener) => accepted,
            () = &mut stop => break,
        };
        match accepted {
            Ok((stream, slot)) => {
                let connection = Connection {
                    router: router.clone(),
                    limits: limits.clone(),
                    slot: Arc::new(slot),
                    watcher: connections.watcher(),
                };
                tokio::spawn(greet(stream, tls.clone(), connection));
            }
            Err(error) => {
                // The usual cause is a lack of file descriptors, which is transient.
                tracing::warn!("cannot accept a connection: {error}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    if timeout(SHUTDOWN_TIMEOUT, connections.shutdown()).await.is_err() {
        tracing::warn!("some requests had not ended and were cut short");
    }
}

async fn greet(stream: Paced<TcpStream>, tls: Option<TlsAcceptor>, connection: Connection) {
    let Some(tls) = tls else { return converse(stream, Peer::Plain, connection).await };
    match timeout(connection.limits.timeout, tls.accept(stream)).await {
        Ok(Ok(stream)) => {
            let presented = stream.get_ref().1.peer_certificates().and_then(<[_]>::first);
            let certificate = presented.map(|der| ClientCertificate::from_der(der));
            converse(stream, Peer::Secure(certificate), connection).await;
        }
        Ok(Err(error)) => tracing::info!("a TLS handshake failed: {error}"),
        Err(_) => tracing::info!("a TLS handshake took too long"),
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: Peer,
    Connection { router, limits, slot, watcher }: Connection,
) {
    let head_timeout = limits.timeout;
    let service = hyper::service::service_fn(move |mut request: Request<Incoming>| {
        if let Peer::Secure(certificate) = &peer {
            request.headers_mut().insert("X-Forwarded-Proto", HeaderValue::from_static("https"));
            if let Some(certificate) = certificate {
                request.extensions_mut().insert(certificate.clone());
            }
        }
        // It runs in its own task, so that a client that disconnects cannot interrupt a change.
        let answer = router.clone().oneshot(request.map(|body| limits.paced(body)));
        let slot = slot.clone();
        let answer = tokio::spawn(async move {
            let _slot = slot;
            answer.await
        });
        async move { answer.await.map(|Ok(response)| response) }
    });
    let connection = http1::Builder::new()
        // Vitam's client looks `X-Request-Id` and the like up in that exact case.
        .title_case_headers(true)
        .timer(TokioTimer::new())
        .header_read_timeout(head_timeout)
        .serve_connection(TokioIo::new(stream), service);
    if let Err(error) = watcher.watch(connection).await {
        tracing::debug!("a connection ended badly: {error}");
    }
}
