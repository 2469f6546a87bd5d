//! Counting the records that have the same finding, to report that finding once.

use std::collections::BTreeMap;

use serde_json::json;

use crate::report::{Finding, Level, Report, counted};

/// A limit on the number of collections and of groups, to bound memory. Collections and field names
/// come from the data, so each record could otherwise start a group of its own.
const MOST_GROUPS: usize = 10_000;

/// The name under which collections and paths are counted once there are `MOST_GROUPS` groups.
const OTHER: &str = "(other)";

/// Findings, grouped by collection, path and code. Each group keeps its first finding as an example.
#[derive(Default)]
pub struct Tally {
    /// The number of records in each collection.
    totals: BTreeMap<String, usize>,
    groups: BTreeMap<(String, String, String), Group>,
    records: usize,
}

struct Group {
    count: usize,
    /// The number of the last record that was counted, so that no record counts twice in one group.
    last: usize,
    example: Finding,
}

impl Tally {
    /// Counts a record, and gives the name that its collection is counted under.
    pub fn count(&mut self, collection: Option<&str>) -> String {
        let name = format!("{:.400}", collection.unwrap_or("(no collection)"));
        let has_room = self.totals.len() < MOST_GROUPS || self.totals.contains_key(&name);
        let name = if has_room { name } else { OTHER.to_owned() };
        *self.totals.entry(name.clone()).or_default() += 1;
        self.records += 1;
        name
    }

    /// Counts a finding on the latest record. `example` is called only for a group's first finding.
    pub fn add(
        &mut self,
        collection: &str,
        path: &str,
        code: &str,
        example: impl FnOnce() -> Finding,
    ) {
        let mut key = (collection.to_owned(), format!("{path:.400}"), code.to_owned());
        if self.groups.len() >= MOST_GROUPS && !self.groups.contains_key(&key) {
            key.1 = OTHER.to_owned();
        }
        let group = self.groups.entry(key).or_insert_with(|| {
            let Finding { rendered, more, level, code, help, file, line, column, .. } = example();
            let rendered = rendered.map(|text| format!("{text:.1000}"));
            let example = Finding {
                rendered,
                more,
                help,
                file,
                line,
                column,
                ..Finding::new(level, &code, "")
            };
            Group { count: 0, last: 0, example }
        });
        if group.last != self.records {
            group.last = self.records;
            group.count += 1;
        }
    }

    /// Reports one finding for each group. Notes come first, and the most common fault last, so that
    /// it does not scroll off the terminal. Given a group's example, `verdict` returns the words that
    /// precede the group's count.
    pub fn report(self, report: &mut Report, verdict: impl Fn(&Finding) -> &'static str) {
        let mut groups: Vec<_> = self.groups.into_iter().collect();
        groups.sort_by_key(|(_, group)| (group.example.level != Level::Note, group.count));
        for ((collection, path, _), Group { count, example, .. }) in groups {
            let total = self.totals.get(&collection).copied().unwrap_or(count);
            let share = count as f64 / total as f64;
            let heading = format!("{collection} {path}");
            let percent =
                if share < 0.001 { "<0.1".to_owned() } else { format!("{:.1}", share * 100.0) };
            let message = format!(
                "{}: {} {count} of {} ({percent}%)",
                heading.trim_end(),
                verdict(&example),
                counted(total, "record")
            );
            let shown = example.rendered.clone().unwrap_or_default();
            let more = [
                ("collection", json!(collection)),
                ("count", json!(count)),
                ("share", json!(share)),
                ("example", json!(shown)),
            ];
            let mut finding = Finding {
                rendered: Some(format!("{message}\n  such as {shown}")),
                message,
                pointer: Some(path),
                ..example
            };
            finding.more.extend(more);
            report.add_for(count, finding);
        }
    }
}
