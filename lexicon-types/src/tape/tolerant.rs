//! Tolerant reading: keeping each fault, as a [`Malformed`], in the nearest place that can store one.
//!
//! A fault is kept in one of three ways:
//!
//! - **In place.** A value with no schema becomes [`Data::Malformed`] where it stands.
//! - **Set aside.** An optional field or an array's item is left out, and its fault goes into the
//!   `extra` of the nearest struct.
//! - **As an unknown variant.** A known variant of an open union is read with no schema instead.
//!
//! The last two discard a value whose parts have been read already, with their own faults. To read it
//! again at each level would take quadratic time. So there are two passes: the first only notes what
//! fails, and in the second those values fail at once. Input with no such fault needs no second pass.
//!
//! Take `{"tags": ["a", 7]}`, for a struct with `tags: Vec<String>` and an `extra`:
//!
//! 1. In the first pass, `7` fails as a string. [`Node::set_aside`] notes its index and its error.
//! 2. [`Tape::start_again`] turns the token of `7` into a fault, and works out each token's parent.
//! 3. In the second pass, `7` fails again. `set_aside` now copies its source, `7`, to a waiting list.
//! 4. The struct calls [`Node::collect_aside`], which moves the fault into `extra` under `/tags/1`.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, HashSet};

use lexicon_schema::__private::sort_by;

use super::builder::Spans;
use super::{DataType, Flags, Node, Tape, Token};
use crate::data::{Data, Malformed, Object, Placement, SourceBytes};
use crate::error::{Error, Path, Result, Segment};

/// What tolerant reading has noted about one tape. Each `usize` is the index of a token.
#[derive(Default)]
pub(super) struct FaultLog {
    pub spans: OnceCell<Spans>,
    pass: Pass,
    /// Whether the first pass has left a value out.
    needs_second_pass: Cell<bool>,
    /// The values that failed in the first pass, and will be marked as faults for the second.
    failed: RefCell<Vec<(usize, Error)>>,
    /// The known variants of open unions that have failed.
    unknown_variants: RefCell<HashSet<usize>>,
    /// Errors in such variants that are about a whole object, such as a missing field.
    object_errors: RefCell<HashMap<usize, Error>>,
    /// The values that are waiting for a struct to collect them, in the order of the input.
    aside: RefCell<Vec<Aside>>,
}

#[derive(Default)]
enum Pass {
    #[default]
    First,
    /// The list has an entry for each token.
    Second(Vec<ParentLink>),
}

/// Where a token is in its array or map.
#[derive(Clone, Copy, Default)]
struct ParentLink {
    parent: u32,
    position: u32,
}

/// A value that has been set aside.
struct Aside {
    index: usize,
    source: SourceBytes,
    error: Error,
}

/// Roughly the bytes of memory that it takes to keep `error`.
pub(super) fn cost(error: &Error) -> usize {
    let name = |segment: &Segment| if let Segment::Field(name) = segment { name.len() } else { 0 };
    let path = error.path().segments().map(|segment| size_of::<Segment>() + name(segment));
    256 + error.message().len() + path.sum::<usize>()
}

/// The source of a value that the input should have had, and did not.
fn no_source() -> SourceBytes {
    SourceBytes::Json(Box::default())
}

fn parent_links(tokens: &[Token<'_>]) -> Vec<ParentLink> {
    let mut links = vec![ParentLink::default(); tokens.len()];
    for (parent, token) in tokens.iter().enumerate() {
        let mut child = parent + 1;
        let mut position = 0;
        while child < parent + token.span() {
            links[child] = ParentLink { parent: parent as u32, position };
            child += tokens[child].span();
            position += 1;
        }
    }
    links
}

impl Tape<'_> {
    pub(super) fn fault_log(&self) -> &FaultLog {
        self.fault_log.get_or_init(Box::default)
    }

    #[inline]
    pub fn has_kept_faults(&self) -> bool {
        self.fault_log.get().is_some()
    }

    /// Prepares the second pass, and returns whether one is needed. `budget` is the memory that the
    /// first pass started with.
    #[cold]
    pub fn start_again(&mut self, budget: usize) -> Result<bool> {
        let Some(log) = self.fault_log.get_mut() else { return Ok(false) };
        if !log.needs_second_pass.take() {
            return Ok(false);
        }
        let links = parent_links(&self.tokens);
        let mut in_use = size_of_val(&links[..]);
        in_use += log.spans.get().map_or(0, |spans| size_of_val(&spans[..]));
        log.pass = Pass::Second(links);
        self.only_borrows = false;
        for (index, error) in log.failed.take() {
            in_use += cost(&error);
            self.tokens[index].mark_faulty(error);
        }
        self.budget.set(budget);
        self.spend(in_use)?;
        Ok(true)
    }
}

/// Each method that takes an `error` fails with that error if the fault cannot be kept.
impl Node<'_> {
    fn can_keep_fault(&self) -> bool {
        self.flags.has(Flags::TOLERANT) && !self.tape.is_exhausted.get()
    }

    pub(super) fn can_set_aside(&self) -> bool {
        self.can_keep_fault() && self.flags.has(Flags::HAS_EXTRA)
    }

    /// Whether this value is an item of an array, and a fault in it may be kept.
    pub(crate) fn is_tolerant_item(&self) -> bool {
        self.flags.has(Flags::ITEM) && self.can_keep_fault()
    }

    fn keep(&self, source: SourceBytes, error: Error, placement: Placement) -> Result<Data> {
        self.tape.spend(cost(&error))?;
        Ok(Data::Malformed(Malformed::new(source, error, placement)))
    }

    /// Keeps this value, which has no schema and has failed with `error`, where it stands.
    #[cold]
    pub(crate) fn keep_in_place(&self, error: Error) -> Result<Data> {
        if !self.can_keep_fault() {
            return Err(error);
        }
        if let Some(malformed) = self.token().carried() {
            return Ok(Data::Malformed(malformed.clone()));
        }
        self.keep(self.tape.source(&[self.index()])?, error, Placement::InPlace)
    }

    /// Keeps this value, which should have been an object, as an object's only entry.
    #[cold]
    pub(crate) fn keep_as_object(&self, error: Error) -> Result<Object> {
        let source = self.tape.source(&[self.index()])?;
        let fault = self.keep(source, error, Placement::SetAside(Box::default()))?;
        Ok(Object::from_iter([(Object::WHOLE_VALUE, fault)]))
    }

    /// Keeps the `error` that this object's `$type` is wrong or missing.
    #[cold]
    pub(crate) fn keep_tag_error(&self, error: Error) -> Result<Data> {
        let error = error.below(1);
        match self.get("$type") {
            Some(tag) => tag.keep_in_place(error),
            None => {
                let placement = Placement::SetAside([Segment::Field("$type".into())].into());
                self.keep(no_source(), error, placement)
            }
        }
    }

    /// Keeps the `values` that this object has under a repeated or reserved key. The path of `error` is
    /// that key, and `is_declared` says whether the schema has a field of that name.
    #[cold]
    pub(super) fn keep_entry(
        &self,
        mut values: Vec<usize>,
        is_declared: bool,
        error: Error,
    ) -> Result<Data> {
        if !self.can_keep_fault() {
            return Err(error);
        }
        sort_by(&mut values, Ord::cmp);
        let placement = if is_declared {
            Placement::SetAside(error.path().segments().cloned().collect())
        } else if values.len() == 1 {
            Placement::InPlace
        } else {
            Placement::Repeated
        };
        self.keep(self.tape.source(&values)?, error.below(1), placement)
    }

    /// Takes this value, which has failed with `error`, out of its field or its array.
    #[cold]
    pub(crate) fn set_aside(&self, error: Error) -> Result<()> {
        if !self.can_set_aside() {
            return Err(error);
        }
        self.tape.spend(cost(&error))?;
        let log = self.tape.fault_log();
        match log.pass {
            Pass::First => {
                log.needs_second_pass.set(true);
                // A `null` is not marked. It fails at once anyway, and a required array that is `null`
                // must be recognised again in the second pass.
                if !matches!(self.token(), Token::Null) {
                    log.failed.borrow_mut().push((self.index(), error));
                }
            }
            Pass::Second(_) => {
                // The source of this value includes any of its parts that were set aside.
                self.take_aside();
                let source = self.tape.source(&[self.index()])?;
                log.aside.borrow_mut().push(Aside { index: self.index(), source, error });
            }
        }
        Ok(())
    }

    /// Removes from the waiting list the values that are inside this value.
    fn take_aside(&self) -> Vec<Aside> {
        let within = self.index()..self.index() + self.token().span();
        let mut aside = self.tape.fault_log().aside.borrow_mut();
        let last_outside = aside.iter().rposition(|value| !within.contains(&value.index));
        aside.drain(last_outside.map_or(0, |last| last + 1)..).collect()
    }

    /// Moves the values that were set aside inside this object into its `extra`. A field goes under its
    /// name, and an item under its path, such as `/feed/1`.
    pub(super) fn collect_aside(&self, extra: &mut Object) {
        let Some(log) = self.tape.fault_log.get() else { return };
        let Pass::Second(links) = &log.pass else { return };
        let entry = |path: Vec<Segment>, source, error| {
            let key = unused_key(&path, extra);
            let placement = Placement::SetAside(path.into());
            (key, Data::Malformed(Malformed::new(source, error, placement)))
        };
        let mut entries = Vec::new();
        for Aside { index, source, error } in self.take_aside() {
            entries.push(entry(self.path_to(index, links), source, error));
        }
        if let Some(error) = log.object_errors.borrow_mut().remove(&self.index()) {
            let path: Vec<_> = error.path().segments().cloned().collect();
            let error = error.below(path.len());
            entries.push(entry(path, no_source(), error));
        }
        if !entries.is_empty() {
            extra.extend(entries);
        }
    }

    /// The path from this value to its part at `index`.
    fn path_to(&self, mut index: usize, links: &[ParentLink]) -> Vec<Segment> {
        let tokens = &self.tape.tokens;
        let mut path = Vec::new();
        while index > self.index() {
            let ParentLink { parent, position } = links[index];
            path.push(match tokens[parent as usize] {
                // In a map, the token before a value is its key.
                Token::Map { .. } => Segment::Field(tokens[index - 1].text().unwrap_or("").into()),
                _ => Segment::Index(position as usize),
            });
            index = parent as usize;
        }
        path.reverse();
        path
    }

    /// Whether the first pass has found that this variant of an open union fails.
    #[inline]
    pub(super) fn is_unknown_variant(&self) -> bool {
        let Some(log) = self.tape.fault_log.get() else { return false };
        log.unknown_variants.borrow().contains(&self.index())
    }

    /// Notes that this known variant of an open union has failed with `error`. The second pass then
    /// reads the variant with no schema, and keeps the fault at the path of `error`.
    #[cold]
    pub(crate) fn mark_as_unknown_variant(&self, error: Error) -> Result<()> {
        if !self.can_keep_fault() {
            return Err(error);
        }
        self.tape.spend(cost(&error))?;
        let log = self.tape.fault_log();
        if self.is_second_pass() {
            self.take_aside();
            log.object_errors.borrow_mut().insert(self.index(), error);
            return Ok(());
        }
        log.needs_second_pass.set(true);
        log.unknown_variants.borrow_mut().insert(self.index());
        let (faulty, levels) = self.follow(error.path());
        let is_missing_field =
            levels < error.path().segments().len() && faulty.data_type() == DataType::Object;
        if is_missing_field || levels == 0 {
            log.object_errors.borrow_mut().insert(faulty.index(), error.below(levels));
        } else {
            log.failed.borrow_mut().push((faulty.index(), error.below(levels)));
        }
        Ok(())
    }

    pub(crate) fn is_second_pass(&self) -> bool {
        self.tape.fault_log.get().is_some_and(|log| matches!(log.pass, Pass::Second(_)))
    }
}

/// The key in `extra` for a value that was set aside from `path`.
fn unused_key(path: &[Segment], extra: &Object) -> String {
    let mut key = match path {
        [Segment::Field(name)] => name.clone(),
        _ => Path::from_segments(path).to_string(),
    };
    // The input may have an unknown field with the same key.
    while extra.contains_key(&key) {
        key.push('~');
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Mode;
    use crate::tape::json;

    fn tape(input: &str, mode: Mode) -> Tape<'_> {
        json::with_spans(input.as_bytes(), &mode.into()).unwrap().0
    }

    /// One pass of a struct that has `tags: Vec<String>`, and whose `extra` starts as `extra`.
    fn read_tags(tape: &Tape<'_>, mut extra: Object) -> Result<Object> {
        let object = tape.root().with(Flags::HAS_EXTRA);
        for item in object.get("tags").unwrap().items()? {
            if let Err(error) = item.string() {
                item.set_aside(error)?;
            }
        }
        object.collect_aside(&mut extra);
        Ok(extra)
    }

    #[test]
    fn a_bad_item_reaches_extra_in_the_second_pass() {
        let mut tape = tape(r#"{"tags": ["a", 7]}"#, Mode::Tolerant);
        let budget = tape.budget();
        assert!(read_tags(&tape, Object::new()).unwrap().is_empty());
        assert!(tape.start_again(budget).unwrap());

        let extra = read_tags(&tape, Object::new()).unwrap();
        let fault = extra.get("/tags/1").and_then(Data::as_malformed).unwrap();
        assert_eq!(fault.source(), b"7");
        assert_eq!(fault.error().message(), "expected a string, found the integer 7");
        assert!(!tape.start_again(budget).unwrap());
    }

    #[test]
    fn a_fault_does_not_replace_an_unknown_field_with_its_key() {
        let mut tape = tape(r#"{"tags": [7]}"#, Mode::Tolerant);
        read_tags(&tape, Object::new()).unwrap();
        tape.start_again(tape.budget()).unwrap();
        let extra = read_tags(&tape, Object::from_iter([("/tags/0", "mine")])).unwrap();
        assert!(extra.keys().eq(["/tags/0", "/tags/0~"]));
    }

    #[test]
    fn clean_input_needs_one_pass_and_other_modes_keep_nothing() {
        let mut clean = tape(r#"{"tags": ["a"]}"#, Mode::Tolerant);
        read_tags(&clean, Object::new()).unwrap();
        assert!(!clean.start_again(clean.budget()).unwrap());
        assert!(read_tags(&tape(r#"{"tags": [7]}"#, Mode::Lenient), Object::new()).is_err());
    }

    #[test]
    fn a_failed_variant_has_its_fault_marked_where_the_error_points() {
        let mut tape = tape(r#"{"$type": "a.b.c", "n": "x"}"#, Mode::Tolerant);
        let error = tape.root().get("n").unwrap().integer().unwrap_err();
        tape.root().mark_as_unknown_variant(error.clone().in_field("n")).unwrap();
        assert!(tape.start_again(tape.budget()).unwrap());
        assert!(tape.root().is_unknown_variant());
        assert_eq!(tape.root().get("n").unwrap().string(), Err(error));
    }
}
