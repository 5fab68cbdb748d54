//! What reports need beyond Tera's own filters.

use bimpub_bimml::natural_order;
use bimpub_bimml::number::{ABSENT, fixed};
use bimpub_page::notation::Notation;
use tera::{Error, Kwargs, State, Tera, TeraResult, Value};

use super::ties::number;

/// Adds `sum`, `where`, `map`, `sort`, `number` and the guard `bounded`. `has_comma` says that decimals follow a comma.
pub fn register(tera: &mut Tera, has_comma: bool) {
    tera.register_filter("bounded", bounded);
    tera.register_filter("sum", move |items: &[Value], keys: Kwargs, _: &State| sum(items, &keys, has_comma));
    tera.register_filter("where", filter);
    tera.register_filter("map", map);
    tera.register_filter("sort", sort);
    tera.register_filter("number", move |value: &Value, keys: Kwargs, _: &State| format(value, &keys, has_comma));
}

/// Adds `dimension`, `level` and `area`, which write metres and square metres as the drawings do.
pub fn register_measures(tera: &mut Tera, notation: Notation, has_comma: bool) {
    let point = if has_comma { "," } else { "." };
    let written = move |value: &Value, write: &dyn Fn(f64) -> String| match value.is_none() {
        true => Ok(ABSENT.to_owned()),
        false => as_number(value, has_comma).map(write),
    };

    tera.register_filter("dimension", move |value: &Value, _: Kwargs, _: &State| {
        written(value, &|metres| notation.length(metres))
    });
    tera.register_filter("level", move |value: &Value, _: Kwargs, _: &State| {
        written(value, &|metres| notation.level(metres, point))
    });
    tera.register_filter("area", move |value: &Value, _: Kwargs, _: &State| {
        written(value, &|square_metres| notation.area(square_metres, point))
    });
}

fn bounded(value: &Value, _: Kwargs, _: &State) -> TeraResult<Value> {
    const LONGEST: usize = 1 << 22;
    match value.as_str().map(str::len).or(value.as_array().map(<[Value]>::len)) {
        Some(LONGEST..) => Err(Error::message(format!("a variable grows past the limit of {LONGEST} bytes or items"))),
        _ => Ok(value.clone()),
    }
}

/// A member of an item by its path, or else one of its properties.
fn attribute<'a>(item: &'a Value, path: &'a str) -> Option<&'a Value> {
    let property = || item.get_from_path("properties")?.get_from_path(path);
    item.get_from_path(path).or_else(property).filter(|value| !value.is_none() && !value.is_undefined())
}

/// A name that no item has is a slip, and would give a wrong answer without a word.
fn known(items: &[Value], path: &str) -> TeraResult<()> {
    let is_member = |item: &Value| item.get_from_path(path).is_some() || attribute(item, path).is_some();
    match items.is_empty() || items.iter().any(is_member) {
        true => Ok(()),
        false => Err(Error::message(format!("none of these items has `{path}`"))),
    }
}

fn values<'a>(items: &'a [Value], path: Option<&'a str>) -> TeraResult<Vec<&'a Value>> {
    path.map_or(Ok(()), |path| known(items, path))?;
    Ok(items.iter().filter_map(|item| path.map_or(Some(item), |path| attribute(item, path))).collect())
}

/// Whether a comma could as well part thousands as start a fraction, as in `12,500`.
fn has_doubtful_comma(text: &str) -> bool {
    let Some((whole, rest)) = text.trim().trim_start_matches(['-', '+']).split_once(',') else { return false };
    let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
    are_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
}

/// Reads a number, or a text that is one. `has_comma` says that the document's language has a decimal comma.
fn as_number(value: &Value, has_comma: bool) -> TeraResult<f64> {
    if !has_comma && value.as_str().is_some_and(has_doubtful_comma) {
        let cause = format!("the comma in `{value}` may part thousands or start a fraction: use none, or a point");
        return Err(Error::message(cause));
    }
    let written = || value.as_str()?.trim().replace(',', ".").parse().ok();
    let number = value.as_f64().or_else(written).filter(|number| number.is_finite());
    number.ok_or_else(|| Error::message(format!("`{value}` is not a number")))
}

/// Adds up the items, and rounds to twelve digits so that 0.1 and 0.2 make 0.3.
fn sum(items: &[Value], keys: &Kwargs, has_comma: bool) -> TeraResult<Value> {
    let values = values(items, keys.get("attribute")?)?;
    let total: f64 = values.into_iter().map(|value| as_number(value, has_comma)).sum::<TeraResult<_>>()?;
    Ok(number(format!("{total:.11e}").parse().unwrap_or(total)))
}

fn map(items: &[Value], keys: Kwargs, _: &State) -> TeraResult<Value> {
    Ok(Value::from(values(items, Some(keys.must_get("attribute")?))?.into_iter().cloned().collect::<Vec<_>>()))
}

/// Puts numbers by their size, then texts in their natural order, as 2 before 10, and last the items with no value.
fn sort(items: &[Value], keys: Kwargs, _: &State) -> TeraResult<Value> {
    let path = keys.get::<&str>("attribute")?;
    path.map_or(Ok(()), |path| known(items, path))?;

    let mut keyed =
        Vec::from_iter(items.iter().map(|item| (path.map_or(Some(item), |path| attribute(item, path)), item)));
    let rank = |key: Option<&Value>| key.map_or(2, |key| u8::from(key.as_str().is_some()));
    keyed.sort_by(|&(a, _), &(b, _)| match (a.and_then(Value::as_str), b.and_then(Value::as_str)) {
        (Some(a), Some(b)) => natural_order(a, b),
        _ => rank(a).cmp(&rank(b)).then_with(|| a.cmp(&b)),
    });
    Ok(Value::from(Vec::from_iter(keyed.into_iter().map(|(_, item)| item.clone()))))
}

/// Without a value, keeps the items that have the attribute. A type takes in its subtypes.
fn filter(items: &[Value], keys: Kwargs, _: &State) -> TeraResult<Value> {
    let path = keys.must_get::<&str>("attribute")?;
    let wanted = keys.get::<Value>("value")?;
    let general = wanted.as_ref().and_then(Value::as_str).filter(|_| path == "type");

    let is_of_subtype = |item: &Value| {
        let types = item.get_from_path("types").and_then(Value::as_array).unwrap_or_default();
        let mut types = types.iter().filter_map(Value::as_str);
        general.is_some_and(|general| types.any(|class| bimpub_bimml::is_subtype(class, general)))
    };
    let has_value =
        |item: &Value| attribute(item, path).is_some_and(|own| wanted.as_ref().is_none_or(|wanted| wanted == own));
    let passes = |item: &&Value| has_value(item) || is_of_subtype(item);
    Ok(Value::from(items.iter().filter(passes).cloned().collect::<Vec<_>>()))
}

/// Writes a number with the digits, point and grouping that the keys ask for. What is absent is a dash.
fn format(value: &Value, keys: &Kwargs, has_comma: bool) -> TeraResult<String> {
    const MOST_DIGITS: usize = 12;
    if value.is_none() {
        return Ok(ABSENT.into());
    }
    let digits = keys.get::<usize>("digits")?.unwrap_or(2).min(MOST_DIGITS);
    let point = keys.get::<&str>("point")?.unwrap_or(if has_comma { "," } else { "." });
    let group_mark = keys.get::<&str>("group")?.unwrap_or_default();

    let text = fixed(as_number(value, has_comma)?, digits as i32, point);
    let (sign, unsigned) = text.strip_prefix('-').map_or(("", &*text), |unsigned| ("−", unsigned));
    let fraction_length = if digits > 0 { point.len() + digits } else { 0 };
    let (whole, fraction) = unsigned.split_at(unsigned.len() - fraction_length);
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    Ok([sign, &groups.join(group_mark), fraction].concat())
}
