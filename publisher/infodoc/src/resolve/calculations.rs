//! Listings of the syntax `calc`, which are worked out and shown as formulas, and `\value` in other formulas.

use std::rc::Rc;
use std::sync::Arc;

use bimpub_bimml::{
    Diagnostic, Diagnostics, FormKind, Infodoc, Place, PrimeId, Result, TableForm, TextElement, escape_infotext,
    infotext_argument, suggestion,
};
use bimpub_figures::quantities::Quantities;
use bimpub_page::frame::captions::Captions;
use rustc_hash::FxHashMap;

use super::formulas::{Labelled, displayed, linked};
use super::source::Source;
use super::{Resolver, World, values};
use crate::calculation::cells::Grid;
use crate::calculation::{Calculator, LineKind, Outcome, Sources, Stated};
use crate::citations::is_source_entry;
use crate::content::{BlockKind, FormulaNumber, InlineKind};
use crate::formula::tex::{commands, escaped, group, rewritten};
use crate::formula::{reading, tree};
use crate::infotext::{Argument, Token, bare_words, tokens};
use crate::language::{is_russian_code, reads_as_russian};
use crate::theme::conventions;

const SYNTAX: &str = "calc";
/// The colour of a check that does not hold.
const ALARM: &str = "#b00000";
const MOST_TABLE_PLACES: usize = 1 << 22;

/// What a document's calculations have found so far.
pub struct Calculations {
    calculator: Calculator,
    /// One that has been through the whole document, for a `\value` that stands before its line.
    at_end: Option<Calculator>,
    /// What follows a check that holds, and one that does not.
    verdicts: [String; 2],
    grids: Grids,
}

/// The tables that have been read, by their document and their position in it.
type Grids = FxHashMap<(PrimeId, usize), Grid>;

/// What the lines of one listing can look up.
struct Lookups<'l> {
    world: &'l dyn World,
    /// The listing's own document, and the one that shows it.
    documents: [&'l Infodoc; 2],
    listing: &'l TextElement,
    grids: &'l mut Grids,
}

/// The lines of an element that is a calculation.
fn calculation(element: &TextElement) -> Option<&str> {
    match &element.form.as_ref()?.kind {
        FormKind::Code { syntax: Some(syntax), text } if **syntax == *SYNTAX => Some(text),
        _ => None,
    }
}

/// The document that an element came from, if it was merged into its own.
fn part(element: &TextElement) -> Option<&PrimeId> {
    element.origin.as_ref().map(|(prime, _)| prime)
}

impl<'a> Resolver<'a> {
    /// The blocks of an element that is a calculation.
    pub(super) fn calculation(&mut self, source: &Rc<Source<'a>>, element: &TextElement) -> Option<Vec<Labelled>> {
        let lines = calculation(element)?;
        let started = self.take_calculations();
        let Some(mut state) = self.keep(started, &element.place) else { return Some(Vec::new()) };

        let mut blocks = Vec::<Labelled>::new();
        let mut places = LinePlaces::new(&element.place);
        for line in lines.lines() {
            let place = places.next(line);
            let mut lookups = Lookups {
                world: self.world,
                documents: [source.doc, self.host.doc],
                listing: element,
                grids: &mut state.grids,
            };
            let outcome = state.calculator.line(line, part(element), &mut lookups);
            let shown = outcome.and_then(|outcome| {
                outcome.map_or(Ok(Vec::new()), |outcome| self.blocks_of(source, &outcome, &state.verdicts, &place))
            });

            let quoted = line.split(" #").next().unwrap_or(line).trim();
            let quoted = &quoted[..quoted.floor_char_boundary(80)];
            let told = shown.map_err(|fault| Diagnostic {
                cause: format!("`{quoted}` cannot be worked out: {}", fault.cause),
                ..fault
            });
            blocks.extend(self.keep(told, &place).into_iter().flatten());
        }
        self.calculations = Some(state);

        // Markdown has put the name of its file before each label.
        for own in element.label.iter().chain(element.form.iter().flat_map(|form| &form.anchors)) {
            let name = own.find('#').map(|at| &own[at..]);
            let is_named = |block: &&mut Labelled| block.labels.first().is_some_and(|label| Some(&**label) == name);
            if let Some(block) = blocks.iter_mut().find(is_named) {
                block.labels.push(own.clone());
            }
        }
        Some(blocks)
    }

    fn blocks_of(
        &mut self,
        source: &Rc<Source<'a>>,
        outcome: &Outcome,
        verdicts: &[String; 2],
        place: &Place,
    ) -> Result<Vec<Labelled>> {
        let labels = Vec::from_iter(outcome.label.map(|name| Arc::from(format!("#{name}"))));
        let remark = remark_infotext(outcome.remark);
        let paragraph = |text| Labelled { kind: BlockKind::Paragraph(text), labels: Vec::new() };
        let Some(tex) = &outcome.tex else {
            return Ok(Vec::from_iter((!remark.is_empty()).then(|| paragraph(self.text(source, &remark, place)))));
        };

        // A given value is a line of text, in which its remark and its source follow it.
        if let LineKind::Given(origin) = &outcome.kind
            && outcome.label.is_none()
        {
            let origin = origin.as_ref().map(|origin| {
                format!("\\xlink {} {}\\^", infotext_argument(&origin.address), escape_infotext(&origin.words))
            });
            let about = match origin {
                Some(origin) if !remark.is_empty() => format!("{remark} ({origin})"),
                origin => origin.unwrap_or(remark),
            };
            let mut text = vec![linked(InlineKind::Formula(Box::new(self.formula(tex, place)?)), None)];
            if !about.is_empty() {
                text.push(linked(InlineKind::Words(" — ".into()), None));
                text.extend(self.text(source, &about, place));
            }
            return Ok(vec![paragraph(text)]);
        }

        let mut formula = match outcome.kind {
            LineKind::Check { holds: true } => {
                self.formula(&format!("{tex}\\quad\\text{{{}}}", escaped(&verdicts[0])), place)?
            }
            LineKind::Check { holds: false } => {
                let sides = self.formula(tex, place)?.reading;
                self.say(
                    Diagnostic::warning(place, format!("a check does not hold: {sides}"))
                        .hint("the report says so too"),
                );
                self.formula(
                    &format!("{tex}\\quad\\textcolor{{{ALARM}}}{{\\textbf{{{}}}}}", escaped(&verdicts[1])),
                    place,
                )?
            }
            _ => self.formula(tex, place)?,
        };
        formula.is_display = true;
        let number = if labels.is_empty() { FormulaNumber::None } else { FormulaNumber::Counted };
        let lead = (!remark.is_empty()).then(|| paragraph(self.text(source, &remark, place)));
        Ok(lead.into_iter().chain([Labelled { kind: displayed(formula, number), labels }]).collect())
    }

    /// A formula in which each `\value{NAME}` has become that value with its unit.
    pub(super) fn with_values(&mut self, tex: String) -> Result<String> {
        if !commands(&tex).any(|command| command.name == "\\value") {
            return Ok(tex);
        }
        let mut state = self.take_calculations()?;
        let host = self.host.clone();
        let element = self.line.first().and_then(|(_, id)| host.find(id.as_str()));
        let own_part = element.and_then(|at| part(&host.doc.elements[at]));

        let mut fault = None;
        let filled = rewritten(&tex, |command| {
            let (name, end) = (command.name == "\\value").then(|| group(&tex, command.end))??;
            let value = state.value(name.trim(), own_part, &host, self.world).map_err(|error| fault = Some(error));
            Some((end, format!("{{{}}}", value.ok()?)))
        });
        self.calculations = Some(state);
        fault.map_or(Ok(filled), Err)
    }

    /// Takes the state of the calculations, which is made when the first needs it.
    fn take_calculations(&mut self) -> Result<Calculations> {
        if let Some(state) = self.calculations.take() {
            return Ok(state);
        }
        let missing =
            || Diagnostic::error(&Place::Nowhere, "nothing can be worked out here").hint("move it into a document");
        let (files, wishes) = self.world.styles().ok_or_else(missing)?;

        let fields = values::fields(&self.host);
        let field = |name: &str| {
            fields.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
        };
        let is_russian = field("lang").map_or_else(|| is_in_russian(self.host.doc), is_russian_code);
        let (standard, language) = conventions(field, is_russian, wishes);
        let has_decimal_comma = language != "en"
            || field("lang").is_some_and(|code| !code.to_lowercase().starts_with("en") && wishes.language.is_none());

        let mut said = Diagnostics::default();
        let quantities = Quantities::load(files, language, &mut said)?.extended(&self.world.primes().extra)?;
        said.into_vec().into_iter().for_each(|fault| self.say_once(fault));
        // Typesetting warns of whatever is wrong with the captions.
        let captions = Captions::load(files, &standard, language, &mut Diagnostics::default())?;
        let verdicts = [captions.phrase("checkHolds", "")?, captions.phrase("checkFails", "")?];
        Ok(Calculations {
            calculator: Calculator::new(quantities, has_decimal_comma),
            at_end: None,
            verdicts,
            grids: Grids::default(),
        })
    }
}

impl Calculations {
    /// The value that a name has by now, or else the only one that it will get.
    fn value(&mut self, name: &str, own_part: Option<&PrimeId>, host: &Source, world: &dyn World) -> Result<String> {
        if self.calculator.has_own(name, own_part) {
            return self.calculator.value(name, own_part);
        }
        let at_end = self.at_end.get_or_insert_with(|| {
            let mut calculator = self.calculator.blank();
            for listing in host.body().into_iter().map(|at| &host.doc.elements[at]) {
                let mut lookups = Lookups { world, documents: [host.doc; 2], listing, grids: &mut self.grids };
                // Faults are told when their lines are reached.
                calculation(listing)
                    .into_iter()
                    .flat_map(str::lines)
                    .for_each(|line| drop(calculator.line(line, part(listing), &mut lookups)));
            }
            calculator
        });
        match at_end.definitions(name, own_part) {
            0 if self.calculator.definitions(name, own_part) > 0 => self.calculator.value(name, own_part),
            0 | 1 => at_end.value(name, own_part),
            _ => Err(Diagnostic::error(&Place::Nowhere, format!("several lines below give `{name}` a value"))
                .hint("put it after the one that is meant, or give that one a name of its own")),
        }
    }
}

impl Sources for Lookups<'_> {
    fn stated(&mut self, address: &str, name: &str) -> Result<Stated> {
        self.world.stated(address, name)
    }

    /// Of several tables with one label, that of the listing's own document or file is meant.
    fn table(&mut self, label: &str) -> Result<(&Grid, String)> {
        let wanted = label.trim_start_matches('#');
        let mut tables = Vec::new();
        for doc in self.documents {
            for (at, element) in doc.elements.iter().enumerate() {
                let Some((form, FormKind::Table(table))) = element.form.as_deref().map(|form| (form, &form.kind))
                else {
                    continue;
                };
                tables.extend(element.label.iter().chain(&form.anchors).map(|label| (label, doc, at, table)));
            }
        }

        let name = |label: &'_ Arc<str>| label.rsplit('#').next().unwrap_or_default().to_owned();
        let distance = |element: &TextElement| {
            (part(element) != part(self.listing), element.place.file_name() != self.listing.place.file_name())
        };
        let found = tables
            .iter()
            .filter(|(own, ..)| name(own) == wanted)
            .min_by_key(|(_, doc, at, _)| distance(&doc.elements[*at]));
        let Some(&(label, doc, at, table)) = found else {
            let names = Vec::from_iter(tables.iter().map(|(own, ..)| name(own)).filter(|name| !name.is_empty()));
            let error = Diagnostic::error(&Place::Nowhere, format!("no table has the label `{wanted}`"));
            return Err(error.hint(suggestion(wanted, names.iter().map(String::as_str))));
        };
        Ok((self.grids.entry((doc.head.id.clone(), at)).or_insert_with(|| grid(table)), label.to_string()))
    }
}

fn grid(table: &TableForm) -> Grid {
    let mut rows = vec![Vec::<Option<String>>::new(); table.rows.len()];
    let mut budget = MOST_TABLE_PLACES;
    for (at, cells) in table.rows.iter().enumerate() {
        let mut column = 0;
        for cell in cells {
            column += rows[at].iter().skip(column).take_while(|place| place.is_some()).count();
            let end = column + usize::from(cell.columns.max(1));
            let words = cell_words(&cell.text);
            for row in rows[at..].iter_mut().take(cell.rows.max(1) as usize) {
                let Some(left) =
                    budget.checked_sub(end.saturating_sub(row.len()) + (end - column) * (1 + words.len() / 16))
                else {
                    break;
                };
                budget = left;
                row.resize(row.len().max(end), None);
                row[column..end].fill(Some(words.clone()));
            }
        }
    }
    let rows = rows.into_iter().map(|row| row.into_iter().map(Option::unwrap_or_default).collect()).collect();
    Grid { rows, header_rows: table.header_rows }
}

/// The words of a cell. What is raised keeps a `^`, or `10³` would read as 103, and a value that is looked up is a `?`.
fn cell_words(infotext: &str) -> String {
    let words = tokens(infotext).into_iter().map(|(token, _)| match token {
        Token::Words(words) => words.into(),
        Token::Open("sup", _) => "^".into(),
        Token::Open("sub", _) => "_".into(),
        Token::Command("xmath", arguments) => match arguments.first() {
            Some(Argument::Word(tex)) => tree::parse(tex, &[]).map_or("?".into(), |nodes| reading::of(&nodes)),
            _ => "?".into(),
        },
        Token::Command("xbr", _) => " ".into(),
        Token::Value(_) | Token::Command("insert" | "xref", _) => "?".into(),
        _ => String::new(),
    });
    String::from_iter(words).trim().into()
}

/// A remark as infotext. It is plain words, with formulas between dollars.
fn remark_infotext(remark: &str) -> String {
    if remark.matches('$').count() % 2 == 1 {
        return escape_infotext(remark);
    }
    let piece = |(at, piece): (usize, &str)| match at % 2 {
        0 => escape_infotext(piece),
        _ => format!("\\xmath {}\\^xmath", infotext_argument(piece)),
    };
    remark.split('$').enumerate().map(piece).collect()
}

/// Judges by the prose and by the remarks of calculations, since the blocks are not yet there.
fn is_in_russian(doc: &Infodoc) -> bool {
    const SAMPLED_ELEMENTS: usize = 400;

    let own = doc.elements.iter().filter(|element| !is_source_entry(element));
    let words = own.take(SAMPLED_ELEMENTS).map(|element| match calculation(element) {
        Some(lines) => lines.lines().filter_map(|line| Some(line.split_once('#')?.1)).collect(),
        None => bare_words(&element.text),
    });
    reads_as_russian(String::from_iter(words).chars())
}

/// Finds the place of each line of a listing in turn.
struct LinePlaces(Place);

impl LinePlaces {
    fn new(listing: &Place) -> Self {
        Self(listing.clone())
    }

    /// In a template a fence is followed by its lines. Elsewhere a line is looked for after the one before it.
    fn next(&mut self, line: &str) -> Place {
        const REACH: usize = 4096;

        match &mut self.0 {
            Place::Line(_, number) => *number += 1,
            Place::Offset(source, offset) => {
                let rest = source.text.get(*offset..).unwrap_or_default();
                let line = line.trim();
                let Some(start) = rest[..rest.floor_char_boundary(REACH + line.len())].find(line) else {
                    return self.0.clone();
                };
                let place = Place::Offset(source.clone(), *offset + start);
                *offset += start + line.len();
                return place;
            }
            _ => {}
        }
        self.0.clone()
    }
}
