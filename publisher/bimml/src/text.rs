//! Turns the bytes of a text file, however it was saved, into a string.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Decodes UTF-8, UTF-16 or a legacy code page, told apart by content, and drops any byte-order mark.
pub fn decode_text(mut bytes: Vec<u8>) -> String {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_unicode(&bytes), 0));
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    }
    bytes.drain(..mark);
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        let encoding = if mark > 0 || is_mostly_utf8(bytes) { UTF_8 } else { guess_code_page(bytes) };
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    })
}

/// A few stray bytes must not turn the rest of a UTF-8 file into another code page's letters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let letters = |text: &str| text.chars().filter(|letter| !letter.is_ascii()).count();
    let counts = bytes.utf8_chunks().map(|chunk| (letters(chunk.valid()), chunk.invalid().len()));
    let (whole, stray) = counts.fold((0, 0), |sums, counts| (sums.0 + counts.0, sums.1 + counts.1));
    whole >= 4 * stray
}

/// The formats that we read start in ASCII, so UTF-16 shows as zeros in every other byte.
fn unmarked_unicode(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > head.len() / 8 => UTF_16LE,
        (even, 0) if even > head.len() / 8 => UTF_16BE,
        _ => UTF_8,
    }
}

/// The likeliest legacy code page of text that is not UTF-8.
pub fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    const CONTEXT: usize = 16;
    const MOST_SAMPLES: usize = 4096;

    // The detector is slow, and learns nothing from the long ASCII stretches of a model.
    let mut sample = Vec::new();
    let mut sampled_to = 0;
    for at in (0..bytes.len()).filter(|&at| !bytes[at].is_ascii()).take(MOST_SAMPLES) {
        let end = (at + CONTEXT).min(bytes.len());
        sample.extend_from_slice(&bytes[at.saturating_sub(CONTEXT).max(sampled_to)..end]);
        sampled_to = end;
    }
    // A few letters are too little for statistics. Runs of them mean Cyrillic, and lone ones Latin accents.
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let beside_latin = sample.windows(2).filter(|pair| {
        (!pair[0].is_ascii() && pair[1].is_ascii_alphabetic()) || (pair[0].is_ascii_alphabetic() && !pair[1].is_ascii())
    });
    let region: &[u8] = if beside_latin.count() * 2 < high { b"ru" } else { b"de" };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    detector.guess(Some(region), Utf8Detection::Deny)
}

/// The lines of a text that hold anything, trimmed, each with its byte offset. DOS ended a file with 0x1A.
pub fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.split(['\n', '\r', '\x1A']).map(str::trim).filter(|line| !line.is_empty());
    lines.map(move |line| (line.as_ptr().addr() - text.as_ptr().addr(), line))
}

/// Whether a name suits a pattern, in which `*` is any text.
pub fn fits_pattern(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(rest) = name.strip_prefix(pieces.next().unwrap_or_default()) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)).is_some_and(|rest| rest.ends_with(last))
}
