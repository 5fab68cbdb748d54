//! Whole reports: one after ГОСТ 7.32, and those of the corpus.

use super::assert_holds;
use crate::corpus::corpus;
use crate::support::Desk;

#[test]
fn a_gost_7_32_report_has_a_title_page_no_frame_and_true_counts() {
    let text = "---\nframe: gost-7.32\ntitle: Отчёт о НИР\norganisation: Институт\ncity: Москва\ndate: 2026\n---\n\
        # Реферат\n\nОтчёт %NPAGES% с., %NTABLES% табл., %NREFERENCES% источн., %NAPPENDICES% прил.\n\n[TOC]\n\n\
        # Введение\n\nТекст.\n\n# Нагрузки\n\nТекст.\n\n# Список использованных источников\n\n1. СП 20\n2. СП 16\n\n\
        # Данные {.appendix}\n\nТаблица: Снег\n\n|а|\n|-|\n|1|";
    let pages = Desk::with("a.md", text).sheets("a.md");
    let texts = Vec::from_iter(pages.iter().map(|page| page.texts.join("|")));

    assert_eq!(texts.len(), 7);
    assert_eq!(texts[0], "Институт|Отчёт о НИР|Москва 2026");
    assert_eq!(texts[1].replace(['|', ' '], ""), "2РефератОтчёт7с.,1табл.,2источн.,1прил.");
    assert_holds(&texts[2], &["Содержание|Введение|4|1 Нагрузки|5|Список использованных источников|6|Приложение А"]);
    assert!(pages[3].strokes.is_empty());
}

/// The text of the pages of a document of the corpus, which shows none of its markup.
fn pages_of(name: &str, project: &str) -> Option<String> {
    const MARKUP: [&str; 23] = [
        "$$", "{#", "]{", "{.", ":::", "@fig", "@tbl", "@sec", "@eq", "@lst", "[@", "\\begin", "\\text", "\\set",
        "\\list", "\\ ", "---", "+==", "<div", "<!--", "[!", "%TOC", "%NPAGES",
    ];

    let desk = Desk::with("bimpub.json5", project);
    desk.copy(&std::path::absolute(corpus()?).unwrap().join("markdown").join(name).to_string_lossy(), ".");
    let pages = desk.sheets("");
    let text = Vec::from_iter(pages.iter().flat_map(|page| &page.texts).map(String::as_str)).join("\n");
    for markup in MARKUP {
        assert_eq!(text.lines().find(|line| line.contains(markup)), None, "{markup}");
    }
    Some(text.replace('\u{A0}', " "))
}

#[test]
fn the_readme_of_the_corpus_builds_as_it_is() {
    let Some(text) = pages_of("bolts", "{ documents: 'README.md' }") else { return };
    assert!(!text.contains('$'));
    assert_holds(&text, &["Tip", "Theoretical Background - ICR Method"]);
}

#[test]
fn the_thesis_of_the_corpus_builds_as_it_is() {
    let project = "{ documents: { id: 'thesis', file: ['source/metadata.yml', 'source/*.md'] } }";
    let Some(text) = pages_of("thesis", project) else { return };
    assert!(!text.contains(['\\', '$']));
    assert_holds(
        &text,
        &[
            "This is the title of the thesis",
            "List of figures",
            "Table 1 — Important data",
            "20,028",
            "Listing 1 — Code caption",
        ],
    );
}

#[test]
fn the_gost_report_of_the_corpus_builds_as_it_is() {
    let files = "['src/report-beginning.md', 'src/main.md', 'src/report-end.md']";
    let project = format!("{{ frame: 'gost-7.32', documents: {{ id: 'report', file: {files} }} }}");
    let Some(text) = pages_of("gost-report", &project) else { return };
    assert_holds(
        &text,
        &["3 рис., 7 табл.", "Таблица 7.6 — Таблица с многоабзацевыми", "Таблица А.1 — ", "Рисунок 6.2 идёт"],
    );
}

#[test]
fn a_project_adds_no_framed_pages_to_a_gost_7_32_report() {
    let desk = Desk::with("bimpub.json5", "{ frame: 'gost-7.32' }");
    desk.write("a.md", "# Введение\n\nТекст.");
    assert_eq!(Vec::from_iter(desk.sheets("").into_iter().map(|page| page.texts)), [["1", "Введение", "Текст."]]);
}
