//! Who may read the site, and who may edit the project.

use std::fmt;
use std::net::Ipv4Addr;

use bimpub_bimml::{Diagnostic, Place, Result};

use super::http::Request;

const TOKEN_HEADER: &str = "X-Bimpub-Token";

/// The secret of one run, which only the pages that it serves know. Two are compared in constant time.
#[derive(Clone)]
pub struct Token(blake3::Hash);

impl Token {
    pub fn new() -> Result<Self> {
        let mut bytes = [0; blake3::OUT_LEN];
        getrandom::fill(&mut bytes).map_err(|error| {
            Diagnostic::error(&Place::Nowhere, format!("the system gives no random numbers: {error}"))
                .hint("`watch` needs them to keep other sites from editing the project")
        })?;
        Ok(Self(bytes.into()))
    }

    /// Whether a request comes from a page of this run. A browser lets no page choose its `Origin`.
    pub fn admits(&self, request: &Request) -> bool {
        let origin = only_value(request, "Origin").and_then(|origin| origin.strip_prefix("http://"));
        let is_own_origin = origin.is_some() && origin == only_value(request, "Host");
        let token = only_value(request, TOKEN_HEADER).and_then(|text| blake3::Hash::from_hex(text).ok());
        is_own_origin && token.is_some_and(|token| token == self.0)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_hex())
    }
}

/// A page from elsewhere could have its own name resolve to this machine, and then read the set and the token.
pub fn is_local(request: &Request) -> bool {
    request.values("Host").all(|host| {
        let name = host.split(':').next().unwrap_or_default();
        name.eq_ignore_ascii_case("localhost") || name.parse() == Ok(Ipv4Addr::LOCALHOST)
    })
}

fn only_value<'a>(request: &'a Request, name: &'a str) -> Option<&'a str> {
    let mut all = request.values(name);
    all.next().filter(|_| all.next().is_none())
}
