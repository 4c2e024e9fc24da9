//! Text as an index: its levels become numbers, and label the axes that it runs over.

use std::collections::{BTreeMap, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::datum::{Text, places, sorted};
use super::uses::Runner;
use super::{Data, Datum, Levels, Uses};
use crate::data::wording::{list, quote};

/// Classes of runners that run over the same positions.
#[derive(Default)]
struct Classes<'a> {
    ids: HashMap<Runner<'a>, usize>,
    parents: Vec<usize>,
}

impl<'a> Classes<'a> {
    fn of(&mut self, runner: Runner<'a>) -> usize {
        let mut id = *self.ids.entry(runner).or_insert(self.parents.len());
        if id == self.parents.len() {
            self.parents.push(id);
        }
        while self.parents[id] != id {
            self.parents[id] = self.parents[self.parents[id]];
            id = self.parents[id];
        }
        id
    }
}

/// Turns the text that serves as an index into numbers, and gives the levels of each axis that has some.
///
/// Text that runs over one axis shares its levels, so a team has one index at home and away.
pub(super) fn encode<'a>(data: &mut Data, uses: &Uses<'a>) -> HashMap<(&'a str, usize), Levels> {
    let mut texts = BTreeMap::new();
    for (name, datum) in &mut data.named {
        if uses.mentions(name)
            && uses.allows_text(name)
            && is_meant_as_text(datum, uses.is_index(name))
        {
            texts.extend(datum.text.take().map(|text| (name.clone(), text)));
        }
    }
    if texts.is_empty() {
        return HashMap::new();
    }
    let mut classes = Classes::default();
    for &(axis, runner) in &uses.links {
        if !matches!(runner, Runner::Values(name) if !texts.contains_key(name)) {
            let (axis, runner) = (classes.of(axis), classes.of(runner));
            classes.parents[axis] = runner;
        }
    }
    let mut members = BTreeMap::<usize, Vec<(&str, &Text)>>::new();
    for (name, text) in &texts {
        members
            .entry(classes.of(Runner::Values(name)))
            .or_default()
            .push((name, text));
    }
    let mut levels_of = HashMap::new();
    for (class, members) in members {
        let levels = shared_levels(&members);
        let places = places(&levels);
        for &(name, Text { levels: own, codes }) in &members {
            let recoded = Vec::from_iter(own.iter().map(|level| places[level.as_str()]));
            let values = codes.values.iter().map(|&code| {
                if code.is_nan() {
                    code
                } else {
                    recoded[code as usize - 1]
                }
            });
            data.named.insert(
                name.into(),
                Datum::numbers(codes.shape.clone(), values.collect()),
            );
        }
        let names = members.iter().filter(|member| uses.is_index(member.0));
        let names = list(names.map(|member| quote(member.0)));
        if !names.is_empty() {
            let numbered = levels
                .iter()
                .zip(1..)
                .map(|(level, index)| format!("{index} for {}", quote(level)));
            data.note(format!(
                "read the text of {names} as an index: {}",
                list(numbered)
            ));
        }
        if let Some([first, second]) = alike(&levels).map(|pair| pair.map(quote))
            && !names.is_empty()
        {
            data.note(format!("warning: {first} and {second} are two levels of {names}; spell them alike if they are one"));
        }
        levels_of.insert(class, levels);
    }
    let labelled = uses.links.iter().filter_map(|&(runner, _)| match runner {
        Runner::Axis(name, axis) => {
            Some(((name, axis), levels_of.get(&classes.of(runner))?.clone()))
        }
        _ => None,
    });
    labelled.collect()
}

/// Text that spells valid indices is those numbers, unless a leading zero shows it to be a code.
fn is_meant_as_text(datum: &Datum, is_index: bool) -> bool {
    let (Ok(numbers), Some(text)) = (&datum.numbers, &datum.text) else {
        return true;
    };
    let is_no_index = |value: &f64| *value < 1.0 || value.fract() > 0.0;
    let is_code = |level: &String| level.starts_with('0');
    let are_all_missing = numbers.values.iter().all(|value| value.is_nan());
    is_index
        && !text.levels.is_empty()
        && (are_all_missing
            || numbers.values.iter().any(is_no_index)
            || text.levels.iter().any(is_code))
}

/// Two levels that differ only in letter case, spaces, the width of letters, or a closing point.
fn alike(levels: &[String]) -> Option<[&str; 2]> {
    let mut seen = HashMap::new();
    levels.iter().find_map(|level| {
        let letters = level
            .trim_end_matches('.')
            .nfkc()
            .filter(|c| !c.is_whitespace());
        let key: String = letters.flat_map(char::to_lowercase).collect();
        Some([seen.insert(key, level.as_str())?, level])
    })
}

/// A factor keeps its order if it has every level.
fn shared_levels(members: &[(&str, &Text)]) -> Levels {
    let all = sorted(members.iter().flat_map(|member| member.1.levels.iter()));
    let mut own = members.iter().map(|member| &member.1.levels);
    own.find(|levels| levels.len() == all.len())
        .cloned()
        .unwrap_or(all)
}
