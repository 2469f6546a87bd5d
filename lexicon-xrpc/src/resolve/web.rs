//! An HTTP GET that is bounded in size and redirects, and guarded at every hop.

use http::header::LOCATION;
use reqwest::Url;
use reqwest::redirect::Policy;

use super::Builder;
use super::dns::Dns;
use super::guard::{Lookup, check_url};
use crate::client::transport::{self, Read, root_cause};
use crate::client::{self, SetupError};

/// Who chose a URL.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chooser {
    Operator,
    Stranger,
}

#[derive(Debug)]
pub(super) struct Web {
    open: reqwest::Client,
    guarded: reqwest::Client,
    pub allow_private: bool,
    max_bytes: usize,
    max_redirects: usize,
}

impl Web {
    pub fn new(settings: &Builder, dns: Dns) -> Result<Self, SetupError> {
        let client = |public_only| {
            let builder = transport::builder()?.redirect(Policy::none());
            let builder = builder.dns_resolver(Lookup { dns, public_only });
            // A proxy would look the name up itself, out of the guard's sight.
            let builder = if public_only { builder.no_proxy() } else { builder };
            builder.build().map_err(SetupError::caused)
        };
        let &Builder { allow_private, max_bytes, max_redirects, .. } = settings;
        let (open, guarded) = (client(false)?, client(true)?);
        Ok(Web { open, guarded, allow_private, max_bytes, max_redirects })
    }

    pub async fn get(&self, mut url: Url, mut chooser: Chooser) -> Result<Vec<u8>, String> {
        for _ in 0..=self.max_redirects {
            let origin = url.origin().ascii_serialization();
            let at = |why: &dyn std::fmt::Display| format!("{origin}: {why}");
            let client = if self.allow_private || chooser == Chooser::Operator {
                &self.open
            } else {
                check_url(&url).map_err(|why| at(&why))?;
                &self.guarded
            };
            let mut response =
                client.get(url.clone()).send().await.map_err(|e| at(&root_cause(&e)))?;
            let status = response.status();
            let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
            if let Some(location) = location.filter(|_| status.is_redirection()) {
                url = url.join(location).map_err(|why| at(&format!("bad redirect: {why}")))?;
                chooser = Chooser::Stranger;
                continue;
            }
            let mut body = Vec::new();
            let read = transport::read(&mut response, self.max_bytes, &mut body).await;
            let error: client::Error<lexicon_types::xrpc::UndeclaredError> = match read {
                _ if !status.is_success() => {
                    client::Error::from_response(status, response.headers().clone(), body)
                }
                Ok(Read::Whole) => return Ok(body),
                Ok(Read::Cut) => client::Error::TooLarge(self.max_bytes),
                Err(error) => client::Error::Transport(error.into()),
            };
            return Err(at(&error));
        }
        Err(format!("there are more than {} redirects", self.max_redirects))
    }
}
