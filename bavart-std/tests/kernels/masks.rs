//! Sums and updates over sets of rows.

use bavart_core::rand_core::Rng;
use bavart_core::{Block, Kernel, Normal, PortableKernel, Stream};
use bavart_std::kernels;

#[test]
fn kernels_give_the_same_bits_and_the_plain_sums() {
    let (mut rng, normal) = (Stream::new(3, 0), Normal::new(0.0, 1.0).unwrap());
    for case in 0..400 {
        let (words, thinning) = (case % 40, case % 9);
        let mut blocks = |map: fn(f64) -> f64| -> Vec<_> {
            (0..words)
                .map(|_| Block(std::array::from_fn(|_| map(normal.sample(&mut rng)))))
                .collect()
        };
        let (w, r) = (blocks(f64::exp), blocks(|x| x));
        let mask: Vec<u64> = (0..words)
            .map(|_| (0..thinning).fold(!0, |word, _| word & rng.next_u64()))
            .collect();
        let sums = PortableKernel.masked_sums(&mask, &w, &r);
        let (mut plain, mut expected) = ([0.0; 2], r.clone());
        for (block, row) in (0..64 * words).map(|t| (t / 64, t % 64)) {
            if mask[block] >> row & 1 == 1 {
                plain = [
                    plain[0] + w[block].0[row],
                    plain[1] + w[block].0[row] * r[block].0[row],
                ];
                expected[block].0[row] -= 0.3;
            }
        }
        assert!((sums[0] - plain[0]).abs() < 1e-10 && (sums[1] - plain[1]).abs() < 1e-10);
        for kernel in kernels() {
            let bits = kernel.masked_sums(&mask, &w, &r).map(f64::to_bits);
            assert_eq!(bits, sums.map(f64::to_bits), "{kernel:?}");
            let mut updated = r.clone();
            kernel.masked_subtract(&mask, 0.3, &mut updated);
            assert!(updated == expected, "{kernel:?}");
        }
    }
}
