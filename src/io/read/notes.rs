//! What a reader skipped or assumed.

use std::path::Path;

use crate::data::wording::list;

#[derive(Debug, Clone, Default)]
pub(super) struct Notes(Vec<String>);

impl Notes {
    pub fn add(&mut self, note: impl Into<String>) {
        self.0.push(note.into());
    }

    /// Adds "`what` on lines 1, 2", unless there are no lines.
    pub fn add_lines(&mut self, what: &str, lines: impl IntoIterator<Item = usize>) {
        let lines: Vec<usize> = lines.into_iter().collect();
        if !lines.is_empty() {
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            self.add(format!(
                "{what} on {noun} {}",
                list(lines.iter().map(usize::to_string))
            ));
        }
    }

    pub fn naming(self, path: &Path) -> Vec<String> {
        self.0
            .iter()
            .map(|note| format!("{}: {note}", path.display()))
            .collect()
    }
}
