//! What documents say: infotext, schemas, merging, Markdown and HTML.

mod calculations;
mod citations;
mod crossings;
mod data;
mod dialects;
mod formulas;
mod html;
mod infotext;
mod markdown;
mod merging;
mod reports;
mod shown_files;
mod unchanged;
mod word;

use crate::support::Desk;

const SOIL: &str = include_str!("../../cases/report-soil.bimml");
const FRAME: &str = include_str!("../../cases/report-frame.bimml");

impl Desk {
    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Builds the HTML, and gives it with the warnings.
    #[track_caller]
    fn html(&self, arguments: &str) -> (String, String) {
        let warnings = self.run(&format!("build --format html --json {arguments}")).json()["warnings"].to_string();
        (self.text("out/html/index.html"), warnings)
    }

    /// The words of each block, from a build that has nothing to warn of.
    #[track_caller]
    fn blocks(&self, arguments: &str) -> Vec<String> {
        let (html, warnings) = self.html(arguments);
        assert_eq!(warnings, "[]");
        words(&html)
    }
}

/// A desk with the files of `tests/cases/text`.
fn cases() -> Desk {
    let desk = Desk::empty();
    desk.copy("tests/cases/text", ".");
    desk
}

/// The words of each block of this Markdown, which gives no warning.
#[track_caller]
fn blocks_of(markdown: &str) -> Vec<String> {
    Desk::with("a.md", markdown).blocks("a.md")
}

/// The article in the HTML of this Markdown, whose tags have no attributes.
fn tags_of(markdown: &str) -> String {
    bare(&Desk::with("a.md", markdown).html("a.md").0)
}

fn bare(html: &str) -> String {
    let article = html.split_once("<article").unwrap().1.split_once("</article>").unwrap().0;
    let pieces = article.split('<').skip(1).map(|piece| piece.split_once('>').unwrap());
    pieces.map(|(tag, text)| format!("<{}>{}", tag.split(' ').next().unwrap(), text.trim_matches('\n'))).collect()
}

fn markers(html: &str) -> Vec<&str> {
    html.split("<li data-marker=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

/// Numbers of headings are left out, and cells end in `|`.
fn words(html: &str) -> Vec<String> {
    let article = html.split_once("<article").unwrap().1.split_once("</article>").unwrap().0;
    let article = article.replace("</td>", "|").replace("</th>", "|");
    let pieces = article.split('<').filter(|piece| !piece.starts_with("span class=\"number\""));
    let text: String = pieces.map(|piece| piece.split_once('>').unwrap().1).collect();
    let plain = |line: &str| {
        line.trim().replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
    };
    text.lines().map(plain).filter(|line| !line.is_empty()).collect()
}

/// A file with the document `DOC` of these members, and more primes.
fn document(members: &str, others: &str) -> Desk {
    Desk::with("doc.bimml", &format!("{{ DOC$ITd: {{\n{members} }},\n{others} }}"))
}
