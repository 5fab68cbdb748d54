//! Numbers and letters, after ГОСТ 2.105 §4.1 and §4.3.

use bimpub_bimml::Diagnostics;
use bimpub_infodoc::content::HeadingKind::{Appendix, Ordinary, Unnumbered};
use bimpub_infodoc::content::{BlockId, BlockKind, Container, Nest};
use bimpub_infodoc::{Cascade, Numbering};

use super::support::{Sample, block, lines, page_of, says};

fn ask<T>(sample: &Sample, question: impl FnOnce(&Numbering) -> T) -> T {
    let theme = sample.theme();
    let cascade = Cascade::new(&sample.0, &theme, &mut Diagnostics::default()).unwrap();
    question(&Numbering::new(&sample.0, &cascade, &theme, &mut Default::default()).unwrap())
}

fn labels(sample: &Sample) -> Vec<String> {
    let blocks = (0..sample.0.blocks.len() as u32).map(BlockId);
    ask(sample, |numbering| blocks.map(|block| numbering.label(block).unwrap().unwrap_or_default()).collect())
}

#[test]
fn sections_tables_and_appendices_count_as_the_standard_says() {
    let mut sample = Sample::new().with("standard", "gost");
    let rows = [vec!["a".to_owned()]];
    for (depth, kind) in [(1, Unnumbered), (2, Ordinary), (1, Ordinary), (3, Ordinary), (2, Ordinary), (1, Ordinary)] {
        sample.heading(depth, kind, "Title");
    }
    sample.table(&rows);
    sample.heading(1, Appendix, "Title");
    sample.heading(2, Ordinary, "Title");
    sample.table(&rows);
    assert_eq!(labels(&sample), ["", "", "1", "1.1", "1.2", "2", "Таблица 1", "Приложение А", "А.1", "Таблица А.1"]);
}

#[test]
fn appendices_skip_the_letters_that_the_rule_skips() {
    for (language, alphabet, skipped) in [("ru", 'А'..='Я', "ЁЗЙОЧЪЫЬ"), ("en", 'A'..='Z', "IO")] {
        let mut expected: Vec<String> =
            alphabet.filter(|letter| !skipped.contains(*letter)).map(String::from).collect();
        expected.push(expected[0].repeat(2));
        let mut sample = Sample::new();
        sample.0.language = language.into();
        let blocks: Vec<_> = expected.iter().map(|_| sample.heading(1, Appendix, "Title")).collect();
        let found: Vec<_> = ask(&sample, |numbering| blocks.iter().map(|&block| numbering.reference(block)).collect());
        assert_eq!(found, expected);
    }
}

#[test]
fn items_keep_their_numbers_unless_a_style_letters_them() {
    let item = |number| Nest { container: Container::Item { number, is_first: false, marker: None }, opens: true };
    let mut nested = block("1", 2, BlockKind::Rule);
    nested.nesting = vec![item(None), item(Some(8)), item(Some(2))];
    let markers = |sample: &Sample| ask(sample, |numbering| [0, 1, 2].map(|at| numbering.marker(&nested, at).unwrap()));

    let gost = Sample::new().with("standard", "gost");
    assert_eq!(markers(&gost), ["-", "8.", "2."]);
    assert_eq!(markers(&gost.with("s$style", "{ xNumbers: { Items: ['{a})', '{1})'] } }")), ["-", "и)", "2)"]);
}

#[test]
fn a_style_numbers_the_paragraphs_of_a_class() {
    let mut sample = Sample::new().with("s$style", "{ Class: [['%Раздел|Текст', 0, '', { numbering: 1 }]] }");
    for _ in 0..2 {
        sample.heading(1, Ordinary, "Title");
        sample.text("Clause");
        sample.text("Clause");
    }
    assert_eq!(labels(&sample), ["1", "1.1", "1.2", "2", "2.1", "2.2"]);
}

#[test]
fn the_contents_and_the_foot_give_true_pages() {
    let mut sample = Sample::new().with("toc", "true");
    let headings = ["Первый", "Второй", "Третий"].map(|title| {
        let heading = sample.heading(1, Ordinary, title);
        (0..140).for_each(|_| _ = sample.text(super::support::PROSE));
        (title, heading)
    });
    let pages = sample.pages();
    let expected =
        (1..).zip(headings).map(|(number, (title, block))| format!("{number} {title} {}", page_of(&pages, block)));
    let found: Vec<_> = lines(&pages[0], "__contents").into_iter().map(|line| line.shown).collect();
    assert_eq!(found, ["Содержание".to_owned()].into_iter().chain(expected).collect::<Vec<_>>());
    assert!(says(&pages[2], &format!("Страница 3 из {}", pages.len())) && says(&pages[2], "1 Первый"));
}
