//! The certificate as a stream of numbers.

use std::io::BufRead;

use super::{Checked, Flaw, limit, require, tags};

pub(super) const UNKNOWN_STEP: Flaw =
    Flaw::Unreadable("the certificate has a step that is unknown or out of place");

pub(super) const INTERRUPTED: Flaw = Flaw::Unreadable("the check was interrupted");

/// An item of a list may cost a walk along the former names of an element.
const ITEMS_BETWEEN_POLLS: usize = 64;

pub(super) struct Input<'a> {
    source: &'a mut dyn BufRead,
    pub must_stop: &'a dyn Fn() -> bool,
    buffer: Vec<u8>,
    read: usize,
    names: Vec<&'static str>,
    /// The steps so far, and the name of the last.
    pub steps: u64,
    pub rule: &'static str,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn BufRead, must_stop: &'a dyn Fn() -> bool) -> Self {
        let names = tags::NAMES.split(',').collect();
        Self { source, must_stop, buffer: Vec::new(), read: 0, names, steps: 0, rule: "header" }
    }

    pub fn poll(&self) -> Checked {
        if (self.must_stop)() { Err(INTERRUPTED) } else { Ok(()) }
    }

    pub fn header(&mut self) -> Checked {
        for &expected in tags::MAGIC {
            limit(self.byte()? == expected, "this is not a certificate")?;
        }
        match self.number()? {
            1 => self.names.truncate(tags::CUT_COMPONENT as usize),
            version => limit(
                version == tags::VERSION,
                "the certificate is of a later version; upgrade fpls-par",
            )?,
        }
        Ok(())
    }

    pub fn end(&mut self) -> Checked {
        limit(!self.has_more()?, "the certificate goes on after its end")
    }

    fn has_more(&mut self) -> Checked<bool> {
        if self.read == self.buffer.len() {
            self.poll()?;
            let next = self.source.fill_buf().map_err(Flaw::Io)?;
            (self.buffer, self.read) = (next[..next.len().min(1 << 16)].to_vec(), 0);
            self.source.consume(self.buffer.len());
        }
        Ok(self.read < self.buffer.len())
    }

    #[inline]
    fn byte(&mut self) -> Checked<u8> {
        limit(self.read < self.buffer.len() || self.has_more()?, "the certificate is cut short")?;
        self.read += 1;
        Ok(self.buffer[self.read - 1])
    }

    /// Unsigned LEB128, of nine bytes at most, so that it is below 2^63.
    #[inline]
    pub fn number(&mut self) -> Checked<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 127) << shift;
            if byte < 128 {
                return Ok(number);
            }
        }
        Err(Flaw::Unreadable("the certificate has a number that is too long"))
    }

    /// Begins a step, and gives its tag.
    pub fn step(&mut self) -> Checked<u64> {
        self.poll()?;
        let tag = self.number()?;
        self.rule =
            self.names.get(usize::try_from(tag).unwrap_or(usize::MAX)).ok_or(UNKNOWN_STEP)?;
        self.steps += 1;
        Ok(tag)
    }

    /// One of `count` things.
    #[inline]
    pub fn index(&mut self, count: usize) -> Checked<usize> {
        let index = self.number()?;
        require(index < count as u64, "a number is out of range")?;
        Ok(index as usize)
    }

    /// A length of at most `most`, and so many items.
    pub fn list<T>(
        &mut self,
        most: usize,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        for at in 1..=self.index(most + 1)? {
            items.push(item(self)?);
            if at % ITEMS_BETWEEN_POLLS == 0 {
                self.poll()?;
            }
        }
        Ok(items)
    }

    /// Some of `count` things, each at most once.
    pub fn distinct(&mut self, count: usize) -> Checked<Vec<usize>> {
        let items = self.list(count, |input| input.index(count))?;
        let mut sorted = items.clone();
        sorted.sort_unstable();
        require(sorted.is_sorted_by(|a, b| a < b), "a list names something twice")?;
        Ok(items)
    }

    /// A list of just `count` numbers.
    pub fn numbers(&mut self, count: usize) -> Checked<Vec<u64>> {
        require(self.number()? == count as u64, "a list has the wrong length")?;
        let mut numbers = Vec::with_capacity(count);
        for _ in 0..count {
            numbers.push(self.number()?);
        }
        Ok(numbers)
    }
}
