//! An HTTP GET that is bounded in size and redirects, and guarded at every hop.

use std::time::Duration;

use http::header::LOCATION;
use reqwest::Url;

use super::Builder;
use super::dns::Dns;
use super::guard::{GuardedLookup, check_url};
use crate::client::net::{self, BodyRead, root_cause};
use crate::client::{Error, Permanent, SetupError, retry};

/// Who chose a URL: the operator of this program, who is trusted, or a stranger.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chooser {
    Operator,
    Stranger,
}

#[derive(Debug)]
pub(super) struct Web {
    /// The client that may connect to any address.
    open: reqwest::Client,
    /// The client that connects only to public addresses.
    guarded: reqwest::Client,
    pub allow_private: bool,
    max_bytes: usize,
    max_redirects: usize,
    timeout: Duration,
}

impl Web {
    pub fn new(settings: &Builder, dns: Dns) -> Result<Self, SetupError> {
        let open = net::builder()?.dns_resolver(GuardedLookup { dns, public_only: false });
        let guarded = net::builder()?.dns_resolver(GuardedLookup { dns, public_only: true });
        // A proxy would look the name up itself, out of the guard's sight.
        let guarded = guarded.no_proxy();
        Ok(Web {
            open: open.build().map_err(SetupError::caused)?,
            guarded: guarded.build().map_err(SetupError::caused)?,
            allow_private: settings.allow_private,
            max_bytes: settings.max_bytes,
            max_redirects: settings.max_redirects,
            timeout: settings.timeout,
        })
    }

    pub fn client_for(&self, url: &Url, chooser: Chooser) -> Result<&reqwest::Client, String> {
        if self.allow_private || chooser == Chooser::Operator {
            return Ok(&self.open);
        }
        check_url(url).map(|()| &self.guarded)
    }

    pub async fn get(&self, mut url: Url, mut chooser: Chooser) -> Result<Vec<u8>, String> {
        for _ in 0..=self.max_redirects {
            let origin = url.origin().ascii_serialization();
            let at = |why: &dyn std::fmt::Display| format!("{origin}: {why}");
            let client = self.client_for(&url, chooser).map_err(|why| at(&why))?;
            match retry::with_retries(retry::DEFAULT_RETRIES, self.timeout, || {
                self.attempt(client, &url)
            })
            .await
            {
                Ok(Answer::Body(body)) => return Ok(body),
                Ok(Answer::Redirect(location)) => {
                    url = url.join(&location).map_err(|why| at(&format!("bad redirect: {why}")))?;
                    chooser = Chooser::Stranger;
                }
                Err(Error::Transport(error)) => return Err(at(&root_cause(&*error))),
                Err(error) => return Err(at(&error)),
            }
        }
        let most = self.max_redirects;
        Err(format!(
            "there are more than {most} redirects; `Builder::max_redirects` raises the limit"
        ))
    }

    async fn attempt(&self, client: &reqwest::Client, url: &Url) -> Result<Answer, Error> {
        let mut response = client.get(url.clone()).send().await.map_err(|error| {
            let refused = root_cause(&error).downcast_ref::<Permanent>().map(Error::permanent);
            refused.unwrap_or_else(|| Error::Transport(error.into()))
        })?;
        let status = response.status();
        let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
        if status.is_redirection() {
            if let Some(location) = location {
                return Ok(Answer::Redirect(location.to_owned()));
            }
        }
        let limit = self.max_bytes;
        let mut body = Vec::new();
        match net::read(&mut response, limit, &mut body).await {
            _ if !status.is_success() => {
                Err(Error::from_response(status, response.headers().clone(), body))
            }
            Ok(BodyRead::Whole) => Ok(Answer::Body(body)),
            Ok(BodyRead::Cut) => Err(Error::permanent(format_args!(
                "the response is past the limit of {limit} bytes; `Builder::max_bytes` raises it"
            ))),
            Err(error) => Err(Error::Transport(error.into())),
        }
    }
}

enum Answer {
    Body(Vec<u8>),
    Redirect(String),
}
