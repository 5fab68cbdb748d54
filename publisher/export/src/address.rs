//! Addresses, as links and pictures have them.

use base64::Engine;
use bimpub_page::Target;

/// The address of a link, unless following it could run a script or open a local file.
pub fn safe_url(target: &Target) -> Option<&str> {
    let Target::Url(url) = target else { return None };
    let (scheme, _) = url.split_once(':')?;
    ["http", "https", "mailto"].iter().any(|safe| scheme.eq_ignore_ascii_case(safe)).then_some(url)
}

pub fn data_address(format: &str, bytes: &[u8]) -> String {
    format!("data:image/{format};base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// A path or an id as a part of an address.
pub fn percent_encoded(path: &str) -> String {
    escaped(path, |byte| byte.is_ascii_alphanumeric() || b"-_./".contains(&byte))
}

/// A whole address, whose signs keep their meaning.
pub fn in_ascii(url: &str) -> String {
    escaped(url, |byte| byte.is_ascii_graphic())
}

fn escaped(text: &str, is_plain: fn(u8) -> bool) -> String {
    text.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}
