//! Numbers and dates as a spreadsheet shows them.

use ssfmt::{DateSystem, FormatOptions, Locale, NumberFormat, Section};

/// The built-in formats whose look depends on the reader's country: a short date, and one with the time.
const SHORT_DATE: u32 = 14;
const SHORT_DATE_AND_TIME: u32 = 22;
/// Starts a format that asks for the date as the reader's system writes it.
const SYSTEM_DATE: &str = "[$-F800]";

/// Writes numbers in the formats of one workbook.
pub struct Numbers {
    options: FormatOptions,
    is_russian: bool,
}

impl Numbers {
    pub fn new(counts_from_1904: bool, is_russian: bool) -> Self {
        let date_system = if counts_from_1904 { DateSystem::Date1904 } else { DateSystem::Date1900 };
        let locale = if is_russian { russian() } else { Locale::en_us() };
        Self { options: FormatOptions { date_system, locale }, is_russian }
    }

    /// The format with this id, whose code the workbook may give. `None` is the general format.
    pub fn format(&self, id: u32, code: Option<&str>) -> Option<NumberFormat> {
        let date = if self.is_russian { "dd\\.mm\\.yyyy" } else { "yyyy\\-mm\\-dd" };
        let code = match (code, id) {
            (Some(code), _) if code.starts_with(SYSTEM_DATE) => date.to_owned(),
            (Some(code), _) => code.to_owned(),
            (None, SHORT_DATE) => date.to_owned(),
            (None, SHORT_DATE_AND_TIME) => format!("{date} h:mm"),
            (None, _) => ssfmt::format_code_from_id(id)?.to_owned(),
        };
        let is_general = code.eq_ignore_ascii_case("general") || code == "@";
        NumberFormat::parse(&code).ok().filter(|_| !is_general)
    }

    pub fn text(&self, value: f64, format: Option<&NumberFormat>) -> String {
        let is_date = format.is_some_and(|format| format.sections().iter().any(Section::has_date_parts));

        // A spreadsheet rounds the decimal that was typed, so 1.005 goes up though it is stored as a little less.
        let typed = if value.fract() == 0.0 { value } else { value * (1.0 + 2.0 * f64::EPSILON) };
        let general = || ssfmt::format_default(value, "General").unwrap_or_else(|_| value.to_string());
        let text = format.and_then(|format| format.try_format(typed, &self.options).ok()).unwrap_or_else(general);

        let is_zero = !is_date && text.contains('0') && !text.contains(|sign| ('1'..='9').contains(&sign));
        let text = text.strip_prefix('-').filter(|_| is_zero).unwrap_or(&text);
        match (self.is_russian, is_date) {
            (true, true) => text.replace('/', "."),
            (true, false) => with_decimal_comma(text),
            (false, _) => text.into(),
        }
    }
}

/// The general and the scientific formats come with a point in any language.
fn with_decimal_comma(text: &str) -> String {
    let is_between_digits = |(before, after): &(&str, &str)| {
        before.ends_with(|sign: char| sign.is_ascii_digit()) && after.starts_with(|sign: char| sign.is_ascii_digit())
    };
    let parts = text.split_once('.').filter(is_between_digits).filter(|_| !text.contains(','));
    parts.map_or_else(|| text.into(), |(before, after)| format!("{before},{after}"))
}

fn russian() -> Locale {
    Locale {
        decimal_separator: ',',
        thousands_separator: '\u{A0}',
        month_names_short: ["янв", "фев", "мар", "апр", "май", "июн", "июл", "авг", "сен", "окт", "ноя", "дек"],
        month_names_full: [
            "январь",
            "февраль",
            "март",
            "апрель",
            "май",
            "июнь",
            "июль",
            "август",
            "сентябрь",
            "октябрь",
            "ноябрь",
            "декабрь",
        ],
        day_names_short: ["Вс", "Пн", "Вт", "Ср", "Чт", "Пт", "Сб"],
        day_names_full: ["воскресенье", "понедельник", "вторник", "среда", "четверг", "пятница", "суббота"],
        ..Locale::en_us()
    }
}
