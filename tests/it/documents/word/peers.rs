//! pandoc and LibreOffice open our Word files, and we read theirs.

use super::{assert_holds, report};
use crate::prerequisites::skip;
use crate::support::Desk;

/// Runs another program in the folder, and gives what it prints, or nothing if it is not installed.
fn peer(desk: &Desk, program: &str, arguments: &[&str]) -> Option<String> {
    let Ok(output) = desk.program(program).args(arguments).output() else {
        skip(&format!("{program} is not installed; `scripts/test` installs it"));
        return None;
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

/// Has LibreOffice convert a file into the folder `lo`, with a profile of its own.
fn libreoffice(desk: &Desk, file: &str, format: &str) -> Option<String> {
    let profile = format!("-env:UserInstallation=file://{}", desk.path("profile").display());
    peer(desk, "soffice", &[&profile, "--headless", "--convert-to", format, "--outdir", "lo", file])
}

#[test]
fn pandoc_finds_our_text_tables_and_equations() {
    let desk = report();
    desk.run("convert report.md report.docx --standard gost").success();
    let Some(html) = peer(&desk, "pandoc", &["report.docx", "--to=html", "--mathjax", "--wrap=none"]) else { return };
    assert_holds(
        &html,
        &[
            "Исходные данные</h1>",
            "Проверка</h2>",
            "<strong>жирный</strong>",
            "<th colspan=\"2\"",
            "rowspan=\"2\"",
            ">10,5<",
            "<img src=",
            "<li><p>вложенное",
            "<blockquote>",
            "<pre><code>let a = 1;\n    b &lt; c",
            r"\[\sigma = \frac{M_{x}}{W_{x}} \leq R_{y}\gamma_{c}\]",
            r"\sum_{i = 1}^{n}",
            r#"Сноска с <span class="math inline">\(x^{2}\)"#,
        ],
    );
}

#[test]
fn we_read_what_pandoc_writes() {
    let desk = report();
    let text = "---\ntitle: Beam\nauthor: Smith\n---\n\n# Loads {#loads}\n\nSee [above](#loads), H~2~O and `code`.[^a]\n\n\
        3. three\n\n   more\n\n   i) one\n\n$$\\frac{q l^2}{8} \\le \\sqrt[3]{\\bar{x}}$$\n\n![Scheme](scheme.png)\n\n\
        | a | b |\n|---|--:|\n| c | 2 |\n\n: Sizes\n\n> Quoted.\n\n[^a]: Note.\n";
    desk.write("a.md", text);
    let Some(_) = peer(&desk, "pandoc", &["a.md", "--toc", "--output=a.docx"]) else { return };

    let (text, warnings) = desk.as_markdown("a.docx");
    assert!(!warnings.contains("warning"), "{warnings}");
    assert_holds(
        &text,
        &[
            "author: Smith\ntitle: Beam",
            "[TOC]\n\n# Loads {#loads}\n\nSee [above](#loads), H<sub>2</sub>O and `code`.[^1]",
            "3. three\n\n   more\n\n   i) one",
            "\\frac{ql^{2}}{8}\\le\\sqrt[3]{\\bar{x}}",
            "![Scheme](text-pictures/1.png)",
            "Table: Sizes\n\n| a | b |",
            "--: |\n| c | 2 |\n\n> Quoted.\n\n[^1]: Note.",
        ],
    );
}

#[test]
fn libreoffice_counts_as_we_do_and_we_read_what_it_saves() {
    let desk = report();
    let signs = r"$(a+b)^2$, $|x| \le [0, 1)$, $d_{in} + A_{red}$, $a =$, $x^+$, $\begin{aligned} a &= b \\ &= c \end{aligned}$";
    desk.write("report.md", format!("{}\n{signs}\n", super::REPORT));
    desk.run("convert report.md report.docx --standard gost").success();
    let Some(_) = libreoffice(&desk, "report.docx", "fodt") else { return };
    let saved = desk.text("lo/report.fodt");
    assert_holds(
        &saved,
        &["<text:table-of-content ", "table:number-columns-spanned=\"2\"", "<mfrac>", "<msqrt>", "<text:note "],
    );

    libreoffice(&desk, "report.docx", "pdf");
    let Some(pages) = peer(&desk, "pdftotext", &["-layout", "lo/report.pdf", "-"]) else { return };
    let pages = Vec::from_iter(pages.split_whitespace()).join(" ");
    assert!(!pages.contains('¿'), "LibreOffice could not parse a formula: {pages}");
    assert_holds(
        &pages,
        &[
            "1 Исходные данные Нагрузки даны в таблице 1, схема на рисунке 1, проверка в разделе 1.1",
            "Таблица 1 — Нагрузки",
            "2. Второе:",
            "По формуле (1) и приложению А:",
            "Приложение А (справочное) Сортамент А.1 Двутавры Таблица А.1 — Размеры",
            "2027-01-КР.РР",
        ],
    );

    libreoffice(&desk, "lo/report.fodt", "docx");
    assert_holds(
        &desk.as_markdown("lo/report.docx").0,
        &[
            "title: Расчёт балки",
            "[TOC]\n\n# Введение {-}",
            "Table: Нагрузки",
            "| Марка | Усилие | << |",
            "![Схема балки](",
            "2. Второе:",
            "\\frac{M_{x}}{W_{x}}",
            "[^1]: Сноска с $x^{2}$.",
        ],
    );
}
