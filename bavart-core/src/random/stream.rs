//! Seeded, independent random streams.

use core::convert::Infallible;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng, TryRng};

/// A ChaCha8 generator named by a seed and a number. It gives the same bits on every target.
///
/// ```
/// use bavart_core::{Stream, rand_core::Rng};
/// let chain = Stream::new(42, 0);
/// assert_ne!(chain.child(0).next_u64(), chain.child(1).next_u64());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stream(ChaCha8Rng);

impl Stream {
    /// Stream `number` of `seed`.
    pub fn new(seed: u64, number: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&number.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A stream keyed by 256 bits from another generator.
    pub fn from_rng<R: Rng + ?Sized>(rng: &mut R) -> Self {
        let mut key = [0; 32];
        rng.fill_bytes(&mut key);
        Self(ChaCha8Rng::from_seed(key))
    }

    /// An independent stream for sub-task `number`. It does not depend on how much of this
    /// stream has been used.
    pub fn child(&self, number: u64) -> Self {
        // The child's key comes from the far half of ChaCha stream `number`, which no use reaches.
        let mut source = ChaCha8Rng::from_seed(self.0.get_seed());
        source.set_stream(number);
        source.set_word_pos(1 << 67);
        Self::from_rng(&mut source)
    }

    /// The key, and the number of 32-bit words used.
    pub(crate) fn save(&self) -> ([u8; 32], u64) {
        (self.0.get_seed(), self.0.get_word_pos() as u64)
    }

    pub(crate) fn restore((key, position): ([u8; 32], u64)) -> Self {
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_word_pos(position.into());
        Self(rng)
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
