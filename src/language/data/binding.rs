//! Settles what the data are to one model, and says what it leaves out.

use std::collections::{HashMap, HashSet};

use super::{Bundle, Data, Datum, Levels, Uses, levels, winbugs};
use crate::data::wording::{counted, list, quote};
use crate::formula::Flaw;
use crate::language::joint::Cell;
use crate::language::syntax::Statement;
use crate::language::{Joint, suggestion};

/// Data in which whatever the model can use is numbers.
pub(crate) struct Binding<'a> {
    pub data: Data,
    uses: Uses<'a>,
    levels: HashMap<(&'a str, usize), Levels>,
    unused: Vec<String>,
    /// Whether there are data besides the settings.
    is_given: bool,
}

impl<'a> Binding<'a> {
    /// `settings` replace the data of their names.
    pub(in crate::language) fn new(
        text: &str,
        statements: &[Statement<'a>],
        mut data: Data,
        settings: &[(String, f64)],
    ) -> Result<Self, Flaw> {
        let uses = Uses::of(statements);
        data.orient(&uses);
        data.join(winbugs::under_model(text, &uses)?);
        let is_given = !data.named.is_empty();
        for (name, value) in settings {
            data.disputed.remove(name);
            data.named
                .insert(name.clone(), Datum::numbers(Vec::new(), vec![*value]));
        }
        let mut unused = data.open_bundles(&uses);
        for name in std::mem::take(&mut data.disputed) {
            data.named.insert(
                name,
                Datum::unusable("is given twice, with different values"),
            );
        }
        let misspelt = data.misspelt(&uses);
        data.notes.extend(misspelt);
        let names = data
            .named
            .keys()
            .filter(|name| !name.is_empty() && !uses.mentions(name));
        unused.splice(..0, names.cloned());
        let levels = levels::encode(&mut data, &uses);
        data.note_missing(&uses);
        Ok(Self {
            data,
            uses,
            levels,
            unused,
            is_given,
        })
    }

    /// Adds the likely cause to a mistake in the model, if a name in the data differs from one of its own only in case.
    pub(in crate::language) fn explain(&self, mut flaw: Flaw) -> Flaw {
        let blamed = flaw.reason.split([' ', '[']).next().unwrap_or_default();
        if let Some(near) = self
            .unused
            .iter()
            .find(|name| name.eq_ignore_ascii_case(blamed))
            && !self.data.named.contains_key(blamed)
            && !flaw.reason.contains("did you mean")
        {
            flaw.reason += &format!("; letter case matters, so did you mean {near}?");
        }
        flaw
    }

    /// Labels the joint law's axes, and gives the notes for its user.
    pub(in crate::language) fn finish(mut self, joint: &mut Joint) -> Vec<String> {
        for variable in &mut joint.variables {
            let levels = |axis| self.levels.get(&(&*variable.name, axis)).cloned();
            variable.levels = (0..variable.shape.len()).map(levels).collect();
        }
        let last = self.what_is_left_out(joint);
        self.data.notes.extend(last);
        self.data.notes
    }

    fn what_is_left_out(&self, joint: &Joint) -> Option<String> {
        let has_no_datum =
            |cells: &[Cell]| !cells.iter().any(|cell| matches!(cell, Cell::Datum(_)));
        let unobserved = joint.variables.iter().filter(|variable| {
            self.uses.is_response(&variable.name)
                && (joint.observations.is_empty() || has_no_datum(&variable.cells))
        });
        let mut unobserved = Vec::from_iter(unobserved.map(|variable| variable.name.as_str()));
        let unused = list(self.unused.iter().map(|name| quote(name)));
        // The data of a density that is written with `target +=` are in its terms.
        let is_in_terms = !joint.terms.is_empty() && (unobserved.is_empty() || unused.is_empty());
        let names = |names: &[&str]| list(names.iter().map(|&name| name.into()));
        if !self.is_given || !joint.observations.is_empty() || is_in_terms {
            let ignored = format!("ignored {unused} in the data, which the model does not use");
            return (!unused.is_empty()).then(|| match unobserved.is_empty() {
                true => ignored,
                false => format!(
                    "{ignored}; the data give no value of {}",
                    names(&unobserved)
                ),
            });
        }
        if unobserved.is_empty() {
            unobserved.extend(self.uses.with_laws());
        }
        let consequence = if joint.terms.is_empty() {
            ", so the draws are from the prior"
        } else {
            ""
        };
        let mut warning = format!(
            "warning: nothing is observed{consequence}: the data give no value of {}",
            names(&unobserved)
        );
        if !unused.is_empty() {
            warning += &format!(", and the model does not use {unused}");
        }
        let folded: HashSet<String> = unobserved.iter().map(|name| name.to_lowercase()).collect();
        if self
            .unused
            .iter()
            .any(|name| folded.contains(&name.to_lowercase()))
        {
            warning += "; letter case matters";
        }
        Some(warning)
    }
}

impl Data {
    /// Turns each frame in which the model finds its data only under the names of the rows.
    pub(crate) fn orient(&mut self, uses: &Uses) {
        let is_wanted = |name: &&String| uses.needs(name) || uses.is_response(name);
        for (names, turned) in std::mem::take(&mut self.turned) {
            if turned.named.keys().filter(is_wanted).count()
                > names.iter().filter(is_wanted).count()
            {
                for name in names.iter().filter(|&name| !self.disputed.contains(name)) {
                    self.named.remove(name);
                }
                self.join(turned);
            }
        }
    }

    /// Takes in the members of each frame or list that has something which the model lacks, and
    /// gives the names in the others. So a list of true values beside the data stays out.
    fn open_bundles(&mut self, uses: &Uses) -> Vec<String> {
        let is_given = |name: &str| {
            self.named
                .get(name)
                .is_some_and(|own| own.shape().is_some())
        };
        let is_any_observed = uses.with_laws().any(is_given);
        let (mut opened, mut unused, mut bundles) = (Self::default(), Vec::new(), Vec::new());
        for Bundle {
            name,
            mut members,
            is_frame,
        } in std::mem::take(&mut self.bundles)
        {
            let is_wanted = |name: &String| {
                let may_be_observed = is_frame && !is_any_observed && uses.has_law(name);
                !is_given(name) && (uses.needs(name) || uses.is_response(name) || may_be_observed)
            };
            if members.named.keys().any(is_wanted) {
                members.named.retain(|member, datum| {
                    if is_given(member) && self.named[member] != *datum {
                        unused.push(format!("{name}${member}"));
                    }
                    !is_given(member)
                });
                members.disputed.retain(|member| !is_given(member));
                opened.join(members);
            } else if members.named.is_empty() {
                continue;
            } else {
                unused.extend(
                    members.named.keys().map(|member| {
                        format!("{}${member}", &name[..name.floor_char_boundary(40)])
                    }),
                );
            }
            bundles.push(name);
        }
        self.join(opened);
        for name in bundles {
            if !uses.mentions(&name)
                && self
                    .named
                    .get(&name)
                    .is_some_and(|own| own.shape().is_none())
            {
                self.named.remove(&name);
            }
        }
        unused
    }

    fn note_missing(&mut self, uses: &Uses) {
        let columns = self
            .iter()
            .filter(|(name, _)| self.columns.contains(*name) && uses.mentions(name));
        let incomplete = list(columns.filter_map(|(name, array)| {
            let missing = array.values.iter().filter(|value| value.is_nan()).count();
            (missing > 0).then(|| format!("{} in {}", counted(missing, "value"), quote(name)))
        }));
        if !incomplete.is_empty() {
            self.note(format!("took as missing {incomplete}"));
        }
    }

    /// Notes on unused names that are near one with a law and no data. Each name gets one at most.
    pub(crate) fn misspelt(&mut self, uses: &Uses) -> Vec<String> {
        const MOST_COMPARISONS: usize = 1_000_000;
        // Short names such as x1 and b1 are near each other by chance.
        const LONG_NAME: usize = 5;
        let absent = Vec::from_iter(
            uses.with_laws()
                .filter(|&name| !self.named.contains_key(name)),
        );
        let unused = self.named.keys().filter(|name| !uses.mentions(name));
        let mut notes = Vec::new();
        for name in unused.take(MOST_COMPARISONS / absent.len().max(1)) {
            let may_be_meant =
                |own: &&str| name.len() >= LONG_NAME || own.eq_ignore_ascii_case(name);
            let nearest = suggestion(name, absent.iter().copied().filter(may_be_meant));
            if !nearest.is_empty() && self.doubted.insert(name.clone()) {
                notes.push(format!("the model does not use {}{nearest}", quote(name)));
            }
        }
        notes
    }
}
