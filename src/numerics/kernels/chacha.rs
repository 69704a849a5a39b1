//! Eight places of one ChaCha8 sequence at a time, one in each lane (D. J. Bernstein, "ChaCha, a variant of Salsa20", 2008).
//!
//! The words are those of rand's `ChaCha8Rng`, against which a test holds them. That generator gives them for one place
//! after the other, which with the sorting into lanes took half of a simulation's time.

use fearless_simd::{dispatch, prelude::*, u32x8};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::lanes::{Block, LANES, level};

const WORDS_IN_BLOCK: usize = 16;

/// "expand 32-byte k".
const CONSTANTS: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];

/// One word for each lane.
type Words = [u32; LANES];

pub struct RandomSequence {
    /// The constants, the key, room for the block's number, and the stream.
    state: [u32; WORDS_IN_BLOCK],
    /// The blocks that hold the wanted words.
    words: Vec<Words>,
}

impl RandomSequence {
    pub fn new(seed: u64, stream: u64) -> Self {
        let key = ChaCha8Rng::seed_from_u64(seed).get_seed();
        let mut state = [0; WORDS_IN_BLOCK];
        state[..4].copy_from_slice(&CONSTANTS);
        for (word, bytes) in state[4..12].iter_mut().zip(key.as_chunks().0) {
            *word = u32::from_le_bytes(*bytes);
        }
        state[14] = stream as u32;
        state[15] = (stream >> 32) as u32;
        Self { state, words: Vec::new() }
    }

    /// Fills each lane with numbers uniform in (−1, 1), from the words that begin at the lane's start.
    pub fn fill_uniform(&mut self, starts: [u128; LANES], uniform: &mut [Block]) {
        let first_blocks = starts.map(|start| (start / WORDS_IN_BLOCK as u128) as u64);
        let offsets = starts.map(|start| (start % WORDS_IN_BLOCK as u128) as usize);
        let needed = uniform.len() + offsets.into_iter().max().unwrap_or(0);
        self.words.resize(needed.next_multiple_of(WORDS_IN_BLOCK), [0; LANES]);
        dispatch!(level(), simd => self.fill_kernel(simd, first_blocks, offsets, uniform));
    }

    #[inline(always)]
    fn fill_kernel<S: Simd>(
        &mut self,
        simd: S,
        first_blocks: [u64; LANES],
        offsets: [usize; LANES],
        uniform: &mut [Block],
    ) {
        let mut numbers = first_blocks;
        for block in self.words.as_chunks_mut().0 {
            write_block(simd, &self.state, numbers, block);
            for number in &mut numbers {
                *number = number.wrapping_add(1);
            }
        }
        for (lane, offset) in offsets.into_iter().enumerate().filter(|&(_, offset)| offset > 0) {
            for index in 0..uniform.len() {
                self.words[index][lane] = self.words[index + offset][lane];
            }
        }
        for (number, word) in uniform.as_flattened_mut().iter_mut().zip(self.words.as_flattened()) {
            *number = (f64::from(word.cast_signed()) + 0.5) / 2_147_483_648.0;
        }
    }
}

/// The blocks with these `numbers`: eight rounds, first down the columns of the 4 × 4 state and then along its diagonals.
#[inline(always)]
fn write_block<S: Simd>(
    simd: S,
    state: &[u32; WORDS_IN_BLOCK],
    numbers: [u64; LANES],
    block: &mut [Words; WORDS_IN_BLOCK],
) {
    let mut start = [u32x8::splat(simd, 0); WORDS_IN_BLOCK];
    for (vector, &word) in start.iter_mut().zip(state) {
        *vector = u32x8::splat(simd, word);
    }
    let mut halves = [[0; LANES]; 2];
    for (lane, number) in numbers.into_iter().enumerate() {
        halves[0][lane] = number as u32;
        halves[1][lane] = (number >> 32) as u32;
    }
    start[12] = u32x8::load_array_ref(simd, &halves[0]);
    start[13] = u32x8::load_array_ref(simd, &halves[1]);

    let mut mixed = start;
    for _ in 0..4 {
        quarter_round(&mut mixed, [0, 4, 8, 12]);
        quarter_round(&mut mixed, [1, 5, 9, 13]);
        quarter_round(&mut mixed, [2, 6, 10, 14]);
        quarter_round(&mut mixed, [3, 7, 11, 15]);
        quarter_round(&mut mixed, [0, 5, 10, 15]);
        quarter_round(&mut mixed, [1, 6, 11, 12]);
        quarter_round(&mut mixed, [2, 7, 8, 13]);
        quarter_round(&mut mixed, [3, 4, 9, 14]);
    }
    for index in 0..WORDS_IN_BLOCK {
        block[index] = (mixed[index] + start[index]).to_array();
    }
}

#[inline(always)]
fn quarter_round<S: Simd>(words: &mut [u32x8<S>; WORDS_IN_BLOCK], [a, b, c, d]: [usize; 4]) {
    words[a] += words[b];
    words[d] = rotated(words[d] ^ words[a], 16);
    words[c] += words[d];
    words[b] = rotated(words[b] ^ words[c], 12);
    words[a] += words[b];
    words[d] = rotated(words[d] ^ words[a], 8);
    words[c] += words[d];
    words[b] = rotated(words[b] ^ words[c], 7);
}

#[inline(always)]
fn rotated<S: Simd>(words: u32x8<S>, bits: u32) -> u32x8<S> {
    (words << bits) | (words >> (32 - bits))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn each_lane_has_the_words_of_the_library(
            seed: u64,
            stream: u64,
            starts in prop::array::uniform8(prop_oneof![0..99u128, (1u128 << 36) - 40..1 << 36, 0..1u128 << 50]),
            count in 1..70usize,
        ) {
            let mut uniform = vec![[0.0; LANES]; count];
            RandomSequence::new(seed, stream).fill_uniform(starts, &mut uniform);
            let mut library = ChaCha8Rng::seed_from_u64(seed);
            library.set_stream(stream);
            for (lane, start) in starts.into_iter().enumerate() {
                library.set_word_pos(start);
                for block in &uniform {
                    prop_assert_eq!(block[lane], (f64::from(library.random::<i32>()) + 0.5) / 2_147_483_648.0);
                }
            }
        }
    }
}
