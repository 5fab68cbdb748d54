//! What documents say: infotext, schemas, merging, Markdown and HTML.

mod citations;
mod data;
mod html;
mod infotext;
mod markdown;
mod merging;
mod shown_files;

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
