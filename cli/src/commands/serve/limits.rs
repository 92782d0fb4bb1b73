//! Bounds on what clients can hold: so many connections, and so much waiting for each.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio::time::{Instant, Sleep, sleep};

/// A client that keeps the server waiting must move a byte in this time, on average: 1 kB a second.
const TIME_FOR_A_BYTE: Duration = Duration::from_millis(1);

#[derive(Clone)]
pub(super) struct Limits {
    pub(super) most_connections: usize,
    /// For a handshake, for the head of a request, and for a body or an answer that stalls.
    pub(super) timeout: Duration,
    open: Arc<OpenConnections>,
}

#[derive(Default)]
struct OpenConnections {
    count: AtomicUsize,
    one_closed: Notify,
}

/// Counts a connection as open until it is dropped.
pub(super) struct Slot(Arc<OpenConnections>);

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.count.fetch_sub(1, Relaxed);
        self.0.one_closed.notify_one();
    }
}

impl Limits {
    pub(super) fn new(most_connections: usize, timeout: Duration) -> Self {
        Self { most_connections, timeout, open: Arc::default() }
    }

    pub(super) fn open_connections(&self) -> usize {
        self.open.count.load(Relaxed)
    }

    /// At the limit, clients wait in the system's queue, where they cost the server nothing.
    pub(super) async fn accept(
        &self,
        listener: &TcpListener,
    ) -> io::Result<(Paced<TcpStream>, Slot)> {
        while self.open_connections() >= self.most_connections {
            self.open.one_closed.notified().await;
        }
        let (stream, _) = listener.accept().await?;
        let _ = stream.set_nodelay(true);
        self.open.count.fetch_add(1, Relaxed);
        Ok((self.paced(stream), Slot(self.open.clone())))
    }

    pub(super) fn paced<T>(&self, inner: T) -> Paced<T> {
        Paced { inner, most: self.timeout, left: self.timeout, waiting: None }
    }
}

/// A request's body, or a socket's writing side, that fails when the client is too slow. Waiting
/// for the client spends its time, and each byte earns some back. The server's own work is free.
pub(super) struct Paced<T> {
    inner: T,
    most: Duration,
    left: Duration,
    waiting: Option<Pin<Box<Sleep>>>,
}

impl<T> Paced<T> {
    /// `bytes` tells how far a step that is ready has moved.
    fn watch<R>(
        &mut self,
        context: &mut Context<'_>,
        step: Poll<R>,
        bytes: impl Fn(&R) -> usize,
    ) -> Poll<io::Result<R>> {
        let Poll::Ready(done) = step else {
            let left = self.left;
            ready!(
                self.waiting.get_or_insert_with(|| Box::pin(sleep(left))).as_mut().poll(context)
            );
            let cause = "the client stalled, or moved less than 1 kB a second";
            return Poll::Ready(Err(io::Error::new(io::ErrorKind::TimedOut, cause)));
        };
        if let Some(waiting) = self.waiting.take() {
            self.left = waiting.deadline().saturating_duration_since(Instant::now());
        }
        let earned = TIME_FOR_A_BYTE * u32::try_from(bytes(&done)).unwrap_or(u32::MAX);
        self.left = (self.left + earned).min(self.most);
        Poll::Ready(Ok(done))
    }
}

impl Body for Paced<Incoming> {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let step = Pin::new(&mut self.inner).poll_frame(context);
        let frame = ready!(self.watch(context, step, |frame| match frame {
            Some(Ok(frame)) => frame.data_ref().map_or(0, Bytes::len),
            _ => 0,
        }))?;
        Poll::Ready(frame.map(|frame| frame.map_err(io::Error::other)))
    }

    fn is_end_stream(&self) -> bool {
        self.inner.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.inner.size_hint()
    }
}

/// Reads are not watched here: the server also reads while it prepares an answer.
impl AsyncRead for Paced<TcpStream> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_read(context, buffer)
    }
}

impl AsyncWrite for Paced<TcpStream> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let step = Pin::new(&mut self.inner).poll_write_vectored(context, slices);
        self.watch(context, step, |written| *written.as_ref().unwrap_or(&0)).map(Result::flatten)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_shutdown(context)
    }
}
