//! A piece of a certificate: numbers, compressed as they come. `verifier/CERTIFICATES.md` has the format.

use std::io::{self, Write};
use std::sync::Arc;

pub(crate) use fpls_par_verifier::internal::tags;

/// So many bytes make one frame, which stays in the cache while it is compressed.
const FRAME_BYTES: usize = 1 << 18;
/// A prover gives up once its evidence has this many bytes.
const MOST_BYTES: usize = 1 << 30;

/// A copy shares the frames, and so costs little.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    frames: Vec<Arc<[u8]>>,
    frame_bytes: usize,
    /// Not yet compressed.
    tail: Vec<u8>,
}

impl std::fmt::Debug for Evidence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes of evidence", self.frame_bytes + self.tail.len())
    }
}

impl Evidence {
    pub fn header() -> Self {
        let mut header = Self { tail: tags::MAGIC.to_vec(), ..Self::default() };
        header.number(tags::VERSION);
        header
    }

    pub fn of(numbers: impl IntoIterator<Item = u64>) -> Self {
        let mut evidence = Self::default();
        evidence.numbers(numbers);
        evidence
    }

    #[inline]
    pub fn number(&mut self, number: impl Into<u64>) -> &mut Self {
        let mut rest = number.into();
        while rest >= 128 {
            self.tail.push(rest as u8 | 128);
            rest >>= 7;
        }
        self.tail.push(rest as u8);
        if self.tail.len() >= FRAME_BYTES {
            self.close_frame();
        }
        self
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item: Into<u64>>) -> &mut Self {
        numbers.into_iter().for_each(|number| _ = self.number(number));
        self
    }

    /// Its length, and then the numbers.
    pub fn list(
        &mut self,
        numbers: impl IntoIterator<Item: Into<u64>, IntoIter: Clone>,
    ) -> &mut Self {
        let numbers = numbers.into_iter();
        self.number(numbers.clone().count() as u64).numbers(numbers)
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        if !other.frames.is_empty() || self.tail.len() >= FRAME_BYTES {
            self.close_frame();
        }
        self.frames.extend_from_slice(&other.frames);
        self.frame_bytes += other.frame_bytes;
        self.tail.extend(&other.tail);
        self
    }

    /// A copy with the step that ends a proof.
    pub fn ended(&self) -> Self {
        let mut ended = self.clone();
        ended.number(tags::END);
        ended
    }

    pub fn is_full(&self) -> bool {
        self.frame_bytes > MOST_BYTES
    }

    #[cold]
    fn close_frame(&mut self) {
        if !self.tail.is_empty() {
            let frame = compressed(&self.tail).expect("only a lack of memory stops a compression");
            self.frame_bytes += frame.len();
            self.frames.push(frame.into());
            self.tail.clear();
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.frames.iter().try_for_each(|frame| out.write_all(frame))?;
        out.write_all(&compressed(&self.tail)?)
    }
}

fn compressed(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = zstd::bulk::Compressor::new(1)?;
    compressor.include_checksum(true)?;
    compressor.compress(bytes)
}

/// A bound on the covers of one set system, with its proof.
#[derive(Clone)]
pub(crate) struct Claim {
    bound: u64,
    proof: Evidence,
}

impl Claim {
    /// For a bound that is no higher than counting gives.
    pub fn counted(bound: u64) -> Self {
        Self { bound, proof: Evidence::of([tags::COUNT]) }
    }

    pub fn raise(&mut self, bound: u64, proof: &dyn Fn() -> Evidence) {
        if bound > self.bound {
            *self = Self { bound, proof: proof() };
        }
    }

    pub fn append_to(&self, evidence: &mut Evidence) {
        evidence.number(self.bound).append(&self.proof);
    }
}
