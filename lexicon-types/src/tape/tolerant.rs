//! Tolerant reading: keeping a fault in the nearest place that can hold it.
//!
//! A value with no schema fails, if at all, before any of its parts is read, so it is kept on the
//! spot. A struct can fail after its parts have been read and their own faults kept. Keeping it whole
//! would throw that work away, again at each level. So types are read in two passes: the first only
//! notes what fails, and in the second those values fail at once. Clean input needs no second pass.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, HashSet};

use lexicon_schema::__private::sort_by;

use super::builder::Spans;
use super::{Flags, Node, Tape, Token};
use crate::data::{Data, Malformed, Object, Placement, SourceBytes};
use crate::error::{Error, Result, Segment};

/// The faults of one tape.
#[derive(Default)]
pub(super) struct FaultLog {
    pub spans: OnceCell<Spans>,
    /// Whether the first pass has left something out.
    is_incomplete: Cell<bool>,
    /// In the second pass, each token's parent and its position there.
    parents: Option<Vec<(u32, u32)>>,
    /// The values that are to fail in the second pass.
    failed: RefCell<Vec<(usize, Error)>>,
    /// The known variants of open unions that have failed.
    unknown: RefCell<HashSet<usize>>,
    /// Objects in such variants that are faulty as a whole, such as by lacking a field.
    lacking: RefCell<HashMap<usize, Error>>,
    /// Values on their way to the nearest `extra`, innermost last.
    aside: RefCell<Vec<(usize, SourceBytes, Error)>>,
}

/// About what it takes to keep an error.
pub(super) fn cost(error: &Error) -> usize {
    let name = |segment: &Segment| if let Segment::Field(name) = segment { name.len() } else { 0 };
    let path = error.path().segments().map(|segment| size_of::<Segment>() + name(segment));
    256 + error.message().len() + path.sum::<usize>()
}

impl Tape<'_> {
    pub(super) fn fault_log(&self) -> &FaultLog {
        self.fault_log.get_or_init(Box::default)
    }

    /// Whether any fault has been held.
    #[inline]
    pub fn has_kept_faults(&self) -> bool {
        self.fault_log.get().is_some()
    }

    /// The bytes that reading may still take.
    #[inline]
    pub fn budget(&self) -> usize {
        self.budget.get()
    }

    /// Makes ready for the second pass if one is needed, with the `budget` that the first had.
    #[cold]
    pub fn start_again(&mut self, budget: usize) -> Result<bool> {
        let Some(fault_log) = self.fault_log.get_mut() else { return Ok(false) };
        if !fault_log.is_incomplete.take() {
            return Ok(false);
        }
        let mut parents = vec![(0, 0); self.tokens.len()];
        for (parent, token) in self.tokens.iter().enumerate() {
            let (mut next, mut position) = (parent + 1, 0);
            while next < parent + token.span() {
                parents[next] = (parent as u32, position);
                (next, position) = (next + self.tokens[next].span(), position + 1);
            }
        }
        let mut kept = size_of_val(&parents[..])
            + size_of_val(&fault_log.spans.get().unwrap_or(&Vec::new())[..]);
        fault_log.parents = Some(parents);
        self.only_borrows = false;
        for (index, error) in fault_log.failed.take() {
            kept += cost(&error);
            self.tokens[index].mark_faulty(error);
        }
        self.budget.set(budget);
        self.spend(kept).map(|()| true)
    }
}

impl Node<'_> {
    fn can_keep_fault(&self) -> bool {
        self.flags.has(Flags::TOLERANT) && !self.tape.is_exhausted.get()
    }

    pub(super) fn can_set_aside(&self) -> bool {
        self.can_keep_fault() && self.flags.has(Flags::HAS_EXTRA)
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

    /// Whether this is an item of an array, in a place where faults may be held.
    pub(crate) fn is_tolerant_item(&self) -> bool {
        self.flags.has(Flags::ITEM) && self.can_keep_fault()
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
                let place = Placement::SetAside([Segment::Field("$type".into())].into());
                self.keep(SourceBytes::Json(Box::default()), error, place)
            }
        }
    }

    /// Keeps the values that this object has under a faulty key, which starts the error's path.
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
        let placement = match values.len() {
            _ if is_declared => Placement::SetAside(error.path().segments().cloned().collect()),
            1 => Placement::InPlace,
            _ => Placement::Repeated,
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
        let fault_log = self.tape.fault_log();
        if fault_log.parents.is_some() {
            self.take_aside();
            let source = self.tape.source(&[self.index()])?;
            fault_log.aside.borrow_mut().push((self.index(), source, error));
            return Ok(());
        }
        fault_log.is_incomplete.set(true);
        // A `null` fails at once as it is, and must still be known for what it is.
        if !matches!(self.token(), Token::Null) {
            fault_log.failed.borrow_mut().push((self.index(), error));
        }
        Ok(())
    }

    /// What has been set aside from within this value.
    fn take_aside(&self) -> Vec<(usize, SourceBytes, Error)> {
        let within = self.index()..self.index() + self.token().span();
        let mut aside = self.tape.fault_log().aside.borrow_mut();
        let outside = aside.iter().rposition(|(index, ..)| !within.contains(index));
        aside.drain(outside.map_or(0, |last| last + 1)..).collect()
    }

    /// Puts what has been set aside from within this object into its `extra`: a field under its
    /// name, and an item under its path, such as `/feed/1`.
    pub(super) fn collect_aside(&self, extra: &mut Object) {
        let Some(fault_log) = self.tape.fault_log.get() else { return };
        let Some(parents) = &fault_log.parents else { return };
        let mut found: Vec<_> = (self.take_aside().into_iter())
            .map(|(index, source, error)| (self.path_to(index, parents), source, error))
            .collect();
        if let Some(error) = fault_log.lacking.borrow_mut().remove(&self.index()) {
            let home: Vec<_> = error.path().segments().cloned().collect();
            let error = error.below(home.len());
            found.push((home, SourceBytes::Json(Box::default()), error));
        }
        let entries = found.into_iter().map(|(home, source, error)| {
            let mut key = match &home[..] {
                [Segment::Field(name)] => name.clone(),
                _ => Error::new(error.kind(), "").within(home.iter().cloned()).path().to_string(),
            };
            // The input is free to have such a key of its own.
            while extra.contains_key(&key) {
                key.push('~');
            }
            (key, Data::Malformed(Malformed::new(source, error, Placement::SetAside(home.into()))))
        });
        let entries: Vec<_> = entries.collect();
        if !entries.is_empty() {
            extra.extend(entries);
        }
    }

    /// The path from this value to its part at `index`.
    fn path_to(&self, mut index: usize, parents: &[(u32, u32)]) -> Vec<Segment> {
        let (tokens, mut path) = (&self.tape.tokens, Vec::new());
        while index > self.index() {
            let (parent, position) = (parents[index].0 as usize, parents[index].1 as usize);
            path.push(match tokens[parent] {
                Token::Map { .. } => Segment::Field(tokens[index - 1].text().unwrap_or("").into()),
                _ => Segment::Index(position),
            });
            index = parent;
        }
        path.reverse();
        path
    }

    /// Whether the first pass has found that this variant of an open union fails.
    #[inline]
    pub(super) fn is_unknown_variant(&self) -> bool {
        self.tape.fault_log.get().is_some_and(|held| held.unknown.borrow().contains(&self.index()))
    }

    /// Notes that this known variant of an open union has failed with `error`, so that the second
    /// pass reads it with no schema, and finds the fault in its place. Says whether this is that pass.
    #[cold]
    pub(crate) fn mark_as_unknown_variant(&self, error: Error) -> Result<bool> {
        if !self.can_keep_fault() {
            return Err(error);
        }
        self.tape.spend(cost(&error))?;
        let fault_log = self.tape.fault_log();
        if fault_log.parents.is_some() {
            self.take_aside();
            fault_log.lacking.borrow_mut().insert(self.index(), error);
            return Ok(true);
        }
        fault_log.is_incomplete.set(true);
        fault_log.unknown.borrow_mut().insert(self.index());
        let (culprit, levels) = self.follow(error.path());
        let is_lack = levels < error.path().segments().len()
            && culprit.data_type() == super::DataType::Object;
        match is_lack || levels == 0 {
            true => {
                drop(fault_log.lacking.borrow_mut().insert(culprit.index(), error.below(levels)))
            }
            false => fault_log.failed.borrow_mut().push((culprit.index(), error.below(levels))),
        }
        Ok(false)
    }
}
