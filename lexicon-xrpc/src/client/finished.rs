//! Keeping credentials safe with a finished `reqwest::Client`, such as `Client::with_http` takes.
//!
//! reqwest adds a client's default headers to a request for any host, and follows some redirects by
//! itself, with every header on the second hop. A finished client can be neither changed nor asked
//! about that. So its settings are read from the only place that shows them, its `Debug` text, and
//! whatever cannot be read there is taken to be unsafe.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, ThreadId};

use bytes::Bytes;
use http::HeaderName;
use http::header::{ACCEPT, USER_AGENT};
use http_body::Frame;
use reqwest::{Body, Response};

use super::TransportError;
use super::error::Permanent;

/// Which redirects reqwest would follow by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Redirects {
    Off,
    /// The caller has set no policy.
    Default,
    Limit(usize),
    Unknown,
}

#[derive(Debug, Clone)]
pub(super) struct ReqwestSettings {
    pub redirects: Redirects,
    /// The default headers that may be secret, or `None` if they are not known.
    pub headers: Option<Arc<[HeaderName]>>,
}

impl Default for ReqwestSettings {
    /// The settings of the built-in client.
    fn default() -> Self {
        ReqwestSettings { redirects: Redirects::Off, headers: Some(Arc::default()) }
    }
}

impl ReqwestSettings {
    pub fn of(client: &reqwest::Client) -> Self {
        ReqwestSettings::read(&format!("{client:?}"))
    }

    fn read(shown: &str) -> Self {
        let unknown = ReqwestSettings { redirects: Redirects::Unknown, headers: None };
        let Some((before, headers)) = shown.split_once("default_headers: {") else {
            return unknown;
        };
        // Every client has an `Accept`, so a text without one is not of the form that is known here.
        if !headers.contains("\"accept\": ") {
            return unknown;
        }
        let redirects = match before.split_once("redirect_policy") {
            Some((_, policy)) => read_policy(policy),
            None => Redirects::Default,
        };
        // The headers show as `"name": "value", …`, so a name is the quoted text before each `": `.
        let names = headers.rsplit("\": ").skip(1).filter_map(|text| text.rsplit('"').next());
        let names = names.filter_map(|name| name.parse().ok());
        let headers = names.filter(|name| ![ACCEPT, USER_AGENT].contains(name)).collect();
        ReqwestSettings { redirects, headers: Some(headers) }
    }
}

fn read_policy(text: &str) -> Redirects {
    if text.starts_with(": \"Policy(None)\"") {
        return Redirects::Off;
    }
    let limit = text.strip_prefix(": \"Policy(Limit(").and_then(|rest| rest.split(')').next());
    limit.and_then(|limit| limit.parse().ok()).map_or(Redirects::Unknown, Redirects::Limit)
}

/// Sends a request whose body reqwest cannot send twice. Whatever its policy, reqwest then hands
/// back each redirect that would keep the body: all but a 303, and a POST's 301 and 302.
pub(super) async fn send_once(
    client: &reqwest::Client,
    request: http::Request<Bytes>,
) -> Result<Response, TransportError> {
    let request = request.map(|bytes| Body::wrap(OneShotBody { bytes, is_sent: Arc::default() }));
    Ok(client.execute(request.try_into()?).await?)
}

/// As [`send_once`], but fails before reqwest follows any of the other redirects.
///
/// Once a request is sent, reqwest's future only waits for the response. If that is a redirect to
/// follow, the future wakes itself and yields, and sends the next request when it is polled again.
/// So a future that wakes itself after its request was sent is dropped.
pub(super) async fn send_guarded(
    client: &reqwest::Client,
    request: http::Request<Bytes>,
) -> Result<Response, TransportError> {
    let is_sent = Arc::new(AtomicBool::new(false));
    let request = request.map(|bytes| Body::wrap(OneShotBody { bytes, is_sent: is_sent.clone() }));
    let request = reqwest::Request::try_from(request)?;
    let url = request.url().clone();
    // Tokio's budget would make the future yield for another reason.
    let mut sending = pin!(tokio::task::unconstrained(client.execute(request)));
    let response = poll_fn(|cx| {
        let watch = Arc::new(WakeWatcher {
            task: cx.waker().clone(),
            is_sent: is_sent.clone(),
            polling_thread: Mutex::new(Some(thread::current().id())),
            has_woken_itself: AtomicBool::new(false),
        });
        let poll = sending.as_mut().poll(&mut Context::from_waker(&Waker::from(watch.clone())));
        *watch.polling_thread.lock().unwrap_or_else(PoisonError::into_inner) = None;
        if poll.is_pending() && watch.has_woken_itself.load(Ordering::SeqCst) {
            return Poll::Ready(Err(own_redirect()));
        }
        poll.map_err(TransportError::from)
    })
    .await?;
    if response.url().origin() == url.origin() { Ok(response) } else { Err(own_redirect()) }
}

fn own_redirect() -> TransportError {
    let why = "the HTTP client wants to follow a redirect by itself, which could take credentials to \
               another origin, or make a procedure a GET; make the client with `Client::with_builder`";
    Permanent(why.to_owned()).into()
}

/// The waker for one poll of reqwest's future. It notes whether the future wakes itself during that
/// poll.
struct WakeWatcher {
    task: Waker,
    is_sent: Arc<AtomicBool>,
    /// The thread that is polling the future, or `None` once the poll has returned.
    polling_thread: Mutex<Option<ThreadId>>,
    has_woken_itself: AtomicBool,
}

impl Wake for WakeWatcher {
    fn wake(self: Arc<Self>) {
        let polling_thread = *self.polling_thread.lock().unwrap_or_else(PoisonError::into_inner);
        let is_own_poll = polling_thread.is_some_and(|id| id == thread::current().id());
        if is_own_poll && self.is_sent.load(Ordering::SeqCst) {
            self.has_woken_itself.store(true, Ordering::SeqCst);
        }
        self.task.wake_by_ref();
    }
}

/// A body that cannot be cloned. It counts as sent once a connection has read it, or has dropped it
/// for being empty.
struct OneShotBody {
    bytes: Bytes,
    is_sent: Arc<AtomicBool>,
}

impl http_body::Body for OneShotBody {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        self.is_sent.store(true, Ordering::SeqCst);
        let bytes = std::mem::take(&mut self.bytes);
        if bytes.is_empty() {
            return Poll::Ready(None);
        }
        Poll::Ready(Some(Ok(Frame::data(bytes))))
    }

    fn is_end_stream(&self) -> bool {
        self.bytes.is_empty()
    }
}

impl Drop for OneShotBody {
    fn drop(&mut self) {
        self.is_sent.store(true, Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use reqwest::redirect::Policy;

    use super::*;

    #[test]
    fn each_policy_is_recognised() {
        for (policy, expected) in [
            (Policy::none(), Redirects::Off),
            (Policy::default(), Redirects::Default),
            (Policy::limited(3), Redirects::Limit(3)),
            (Policy::custom(|attempt| attempt.follow()), Redirects::Unknown),
        ] {
            let client = reqwest::Client::builder().redirect(policy).build().unwrap();
            assert_eq!(ReqwestSettings::of(&client).redirects, expected);
        }
    }

    #[test]
    fn a_text_of_another_form_is_taken_to_be_unsafe() {
        for shown in [
            "Client { .. }",
            r#"Client { redirect_policy: "Policy(None)", default_headers: {..} }"#,
        ] {
            let settings = ReqwestSettings::read(shown);
            assert_eq!((settings.redirects, settings.headers), (Redirects::Unknown, None));
        }
    }
}
