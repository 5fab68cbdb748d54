//! Citations and the list of sources.

use crate::support::Desk;

const SOURCES: &str = include_str!("../../cases/sources.bib");

fn citing(fields: &str, text: &str) -> Desk {
    let desk = Desk::with("a.md", &format!("---\nbibliography: sources.bib\n{fields}\n---\n{text}\n"));
    desk.write("sources.bib", SOURCES);
    desk
}

fn blocks(desk: &Desk, arguments: &str) -> Vec<String> {
    desk.blocks(arguments).iter().map(|block| block.replace('\u{A0}', " ")).collect()
}

#[test]
fn a_russian_text_lists_its_sources_after_gost_each_in_its_own_language() {
    let desk = citing("", "Смотрите также [@creep], затем [@timber, табл. 5-1] и все три [@loads; @timber; @creep].");
    assert_eq!(
        blocks(&desk, "a.md"),
        [
            "Смотрите также [1], затем [2, табл. 5-1] и все три [1–3].",
            "Список использованных источников",
            "1. Doe J. R., Müller A. Creep of Concrete & Mortar // Structures. 2001. Vol. 12, no. 3. P. 101–110.",
            "2. Иванов А. Б., Петров П. И. Деревянные конструкции: учебник. М. : Стройиздат, 1986. 543 с.",
            "3. Loads and actions : Code 27751-2014. Stroyizdat, 2014.",
        ]
    );
}

#[test]
fn an_author_date_style_names_the_authors_unless_the_sentence_has() {
    let desk = citing("csl: author-date", "@creep [p. 103] agree [see @loads], as they did [-@creep].");
    let blocks = blocks(&desk, "a.md");
    assert_eq!(blocks[0], "Doe and Müller (2001, p. 103) agree (see Loads and actions, 2014), as they did (2001).");
    assert!(blocks[2].starts_with("Doe, J. R. and Müller, A. (2001). Creep"), "{blocks:?}");
    assert_eq!(blocks.len(), 4);
}

#[test]
fn files_of_one_document_share_one_list_which_takes_the_empty_section_meant_for_it() {
    let desk = Desk::with("a.md", "# One\n\nFirst [@loads].\n");
    desk.write("b.md", "# Two\n\nThen [@creep; @loads].\n\n# Bibliography\n\n# Tables {.appendix}\n\nLast.\n");
    desk.write("references.bib", SOURCES);

    let blocks = blocks(&desk, "a.md b.md");
    let starts =
        ["One", "First [1].", "Two", "Then [1; 2].", "Bibliography", "[1] Loads", "[2] Doe", "Tables", "Last."];
    assert_eq!(blocks.len(), starts.len(), "{blocks:?}");
    assert!(blocks.iter().zip(starts).all(|(block, start)| block.starts_with(start)), "{blocks:?}");

    let html = desk.text("out/html/index.html");
    let link = html.split_once("First [<a").unwrap().1;
    let target = link.split_once('#').unwrap().1.split_once('"').unwrap().0;
    let entry = html.split_once(&format!("id=\"{target}\"")).unwrap().1.lines().next().unwrap();
    assert!(entry.contains("Loads and actions"), "{entry}");
}

#[test]
fn csl_data_come_from_json_and_from_the_front_matter() {
    let own = "references:\n- id: own\n  title: Own notes\n  issued:\n    year: 2012\n    month: 3";
    let desk = Desk::with("a.md", &format!("---\nbibliography: b.json\nnocite: '@*'\n{own}\n---\nSee [@own].\n"));
    let range = r#"{"date-parts": [[2001, 2], [2003]]}"#;
    desk.write(
        "b.json",
        format!(r#"[{{"id": "j", "title": "<b>x\\em", "author": [{{"literal": "CEN"}}], "issued": {range}}}]"#),
    );
    assert_eq!(blocks(&desk, "a.md"), ["See [1].", "References", "[1] Own notes. 2012.", "[2] CEN. <b>x\\em, 2001."]);
}

#[test]
fn what_is_no_citation_stays_as_it_is_typed() {
    let desk = citing("", "Write to me@creep or @someone, with `[@creep]` [at 5 @ 200 mm].");
    assert_eq!(blocks(&desk, "a.md"), ["Write to me@creep or @someone, with [@creep] [at 5 @ 200 mm]."]);

    let (html, warnings) = citing("", "As in [@crep].").html("a.md");
    assert!(
        html.contains("As in [@crep].") && warnings.contains("no `crep`") && warnings.contains("creep"),
        "{warnings}"
    );
}

#[test]
fn a_changed_bibliography_changes_the_next_build_and_a_container_needs_none() {
    let desk = citing("", "See [@creep].");
    assert!(blocks(&desk, "a.md")[2].contains("2001"));
    desk.write("sources.bib", SOURCES.replace("2001", "2002"));
    let expected = blocks(&desk, "a.md");
    assert!(expected[2].contains("2002"));

    desk.run("convert a.md a.bimml").success();
    std::fs::remove_file(desk.path("sources.bib")).unwrap();
    assert_eq!(blocks(&desk, "a.bimml"), expected);
}

#[test]
fn bad_bibliographies_and_styles_are_refused_by_name() {
    let desk = citing("", "See [@creep].");
    desk.write("sources.bib", "@book{a, title = {x}}\n@book{creep, title = {open");
    desk.run("build a.md").fails(1, &["sources.bib:2", "cannot be read"]);

    let doubled = String::from_iter((1..40).map(|at| format!("@string{{s{at} = s{0} # s{0}}}\n", at - 1)));
    desk.write("sources.bib", format!("@string{{s0 = {{x}}}}\n{doubled}"));
    desk.run("build a.md").fails(1, &["sources.bib", "16 MiB"]);

    let desk = citing("csl: loop.csl", "See [@creep].");
    desk.write("loop.csl", "<style><macro name='a'><text macro='a'/></macro></style>");
    desk.run("build a.md").fails(1, &["loop.csl", "without end"]);
}
