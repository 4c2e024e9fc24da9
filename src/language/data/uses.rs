//! What a model does with each name, as far as its text shows.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::language::Distribution;
use crate::language::syntax::{Expression, Form, Relation, Right, Statement};

/// Something that runs over the positions of an axis.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Runner<'a> {
    /// The values of an array that stands as an index.
    Values(&'a str),
    Axis(&'a str, usize),
    /// A loop's counter, within the statement at this place.
    Counter(&'a str, usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Role<'a> {
    Number,
    Index(Runner<'a>),
    /// The argument of `max`, which counts the levels of an index.
    Largest,
    /// The argument of `length` or `dim`.
    Size,
}

/// The names of a model, apart from its loops' counters.
#[derive(Default)]
pub(crate) struct Uses<'a> {
    mentioned: HashSet<&'a str>,
    defined: HashSet<&'a str>,
    with_laws: BTreeSet<&'a str>,
    /// Names on which the law of another name, or a term, depends.
    parents: HashSet<&'a str>,
    numbers: HashSet<&'a str>,
    indices: HashSet<&'a str>,
    maximised: HashSet<&'a str>,
    /// Each axis with what runs over it.
    pub(super) links: Vec<(Runner<'a>, Runner<'a>)>,
    reads_positions: bool,
    /// Names in the ranges of loops.
    ranges: HashSet<&'a str>,
    /// Whether it asks for the size of an array.
    measures: bool,
}

struct Walk<'a> {
    uses: Uses<'a>,
    counters: Vec<&'a str>,
    /// The statement at hand, and what it has read.
    place: usize,
    read: Vec<&'a str>,
    /// What each result of `<-` reads.
    inputs: HashMap<&'a str, Vec<&'a str>>,
    /// A name, and the name whose law reads it.
    children: Vec<(&'a str, &'a str)>,
}

impl<'a> Uses<'a> {
    pub(in crate::language) fn of(statements: &[Statement<'a>]) -> Self {
        let mut walk = Walk {
            uses: Self::default(),
            counters: Vec::new(),
            place: 0,
            read: Vec::new(),
            inputs: HashMap::new(),
            children: Vec::new(),
        };
        walk.statements(statements);
        // Two children are enough to tell that a name has one besides itself.
        let mut found = HashMap::<&str, Vec<&str>>::new();
        while let Some((name, child)) = walk.children.pop() {
            let own = found.entry(name).or_default();
            if own.len() < 2 && !own.contains(&child) {
                own.push(child);
                walk.uses.parents.extend((child != name).then_some(name));
                let inputs = walk.inputs.get(name).into_iter().flatten();
                walk.children.extend(inputs.map(|&input| (input, child)));
            }
        }
        walk.uses
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.mentioned.contains(name)
    }

    #[cfg(feature = "io")]
    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.mentioned.iter().copied()
    }

    /// Whether only the data can give it.
    pub(super) fn needs(&self, name: &str) -> bool {
        self.mentions(name) && !self.defined.contains(name)
    }

    pub(crate) fn has_law(&self, name: &str) -> bool {
        self.with_laws.contains(name)
    }

    pub(super) fn with_laws(&self) -> impl Iterator<Item = &'a str> {
        self.with_laws.iter().copied()
    }

    /// Whether it has a law on which no other depends.
    pub(super) fn is_response(&self, name: &str) -> bool {
        self.has_law(name) && !self.parents.contains(name)
    }

    /// Whether it stands as an index, or on the left of `dcat`.
    pub(super) fn is_index(&self, name: &str) -> bool {
        self.indices.contains(name)
    }

    /// Whether the model does nothing with it for which text would be unfit.
    pub(crate) fn allows_text(&self, name: &str) -> bool {
        !self.numbers.contains(name) && (self.is_index(name) || !self.maximised.contains(name))
    }

    /// Whether a counter is more than a plain index, so that a row's place can change the law.
    #[cfg(feature = "io")]
    pub(crate) fn reads_positions(&self) -> bool {
        self.reads_positions
    }

    /// Whether it may be what tells the model how many rows there are.
    #[cfg(feature = "io")]
    pub(crate) fn counts_rows(&self, name: &str) -> bool {
        !self.measures && self.ranges.contains(name)
    }
}

impl<'a> Walk<'a> {
    fn statements(&mut self, statements: &[Statement<'a>]) {
        for statement in statements {
            match statement {
                Statement::Relation(relation) => self.relation(relation),
                Statement::Loop {
                    counter,
                    over,
                    body,
                } => {
                    self.place = over.place;
                    self.read.clear();
                    self.expression(over, Role::Number);
                    self.uses.ranges.extend(&self.read);
                    self.counters.push(counter);
                    self.statements(body);
                    self.counters.pop();
                }
            }
        }
    }

    fn relation(&mut self, relation: &Relation<'a>) {
        let name = relation.name;
        self.place = relation.place;
        self.read.clear();
        self.indices(name, &relation.indices);
        let mut role = Role::Number;
        match &relation.right {
            Right::Value(_, value) | Right::Term(value) => self.expression(value, Role::Number),
            Right::Law(law) => {
                self.uses.with_laws.insert(name);
                for input in law.arguments.iter().chain(law.truncation.iter().flatten()) {
                    self.expression(input, Role::Number);
                }
                if law.distribution == Distribution::Categorical {
                    role = Role::Index(
                        weights_axis(&law.arguments[0]).unwrap_or(Runner::Values(name)),
                    );
                }
            }
        }
        let read = std::mem::take(&mut self.read);
        match relation.right {
            Right::Value(..) => self.inputs.entry(name).or_default().extend(read),
            _ => self
                .children
                .extend(read.into_iter().map(|parent| (parent, name))),
        }
        if !matches!(relation.right, Right::Term(_)) {
            self.uses.defined.insert(name);
            self.name(name, role);
        }
    }

    fn indices(&mut self, name: &'a str, indices: &[Option<Expression<'a>>]) {
        for (axis, index) in indices.iter().enumerate() {
            if let Some(index) = index {
                self.expression(index, Role::Index(Runner::Axis(name, axis)));
            }
        }
    }

    fn expression(&mut self, expression: &Expression<'a>, role: Role<'a>) {
        match (&expression.form, role) {
            (Form::Number(_), _) => {}
            (&Form::Name(name), Role::Index(axis)) if self.counters.contains(&name) => {
                self.uses
                    .links
                    .push((axis, Runner::Counter(name, self.place)));
            }
            (Form::Name(name), _) if self.counters.contains(name) => {
                self.uses.reads_positions = true
            }
            (Form::Name(name), _) => self.name(name, role),
            (Form::Element(name, indices), _) => {
                self.name(name, role);
                self.indices(name, indices);
            }
            (Form::Call(function, arguments), _) => {
                let role = match (*function, arguments.len()) {
                    ("length" | "dim", _) => Role::Size,
                    ("max", 1) => Role::Largest,
                    _ => Role::Number,
                };
                arguments
                    .iter()
                    .for_each(|argument| self.expression(argument, role));
            }
            (Form::Prefix(_, inner), _) => self.expression(inner, Role::Number),
            (Form::Chain(first, links), _) => {
                self.expression(first, Role::Number);
                links
                    .iter()
                    .for_each(|link| self.expression(&link.2, Role::Number));
            }
        }
    }

    fn name(&mut self, name: &'a str, role: Role<'a>) {
        self.uses.mentioned.insert(name);
        self.uses.measures |= role == Role::Size;
        let names = match role {
            Role::Size => return,
            Role::Number => &mut self.uses.numbers,
            Role::Largest => &mut self.uses.maximised,
            Role::Index(axis) => {
                self.uses.links.push((axis, Runner::Values(name)));
                &mut self.uses.indices
            }
        };
        names.insert(name);
        self.read.push(name);
    }
}

/// The axis along which the weights of `dcat` lie, as in `p`, `p[]` or `P[i, 1:K]`.
fn weights_axis<'a>(weights: &Expression<'a>) -> Option<Runner<'a>> {
    let is_whole = |index: &Option<Expression>| match index.as_ref().map(|index| &index.form) {
        Some(Form::Chain(first, links)) => {
            matches!(first.form, Form::Number(1.0)) && links[0].0 == ":"
        }
        other => other.is_none(),
    };
    match &weights.form {
        Form::Name(name) => Some(Runner::Axis(name, 0)),
        Form::Element(name, indices) => {
            Some(Runner::Axis(name, indices.iter().position(is_whole)?))
        }
        _ => None,
    }
}
