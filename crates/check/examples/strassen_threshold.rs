//! Measures the side from which a Strassen–Winograd step beats the library's kernel.
//!
//! ```text
//! cargo run --release -p certreach-check --example strassen_threshold -- 1000 2000 4000 8000
//! ```
//!
//! It prints the seconds of one product of 0/1 matrices, the best of three, for each depth of the
//! recursion. The threshold is the least side at which depth 1 beats depth 0.

use std::time::Instant;

use certreach_model::Budget;
use certreach_reference::matrices::random_integers;

#[allow(dead_code, reason = "only the dense product is measured")]
#[path = "../src/products/integer_product.rs"]
mod integer_product;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("side\tdepth 0\tdepth 1\tdepth 2\tdepth 3");
    for side in std::env::args().skip(1) {
        let side: usize = side.parse()?;
        let factor = random_integers(&mut fastrand::Rng::with_seed(1), side, side, 0.5, 1);
        let mut best = [f64::INFINITY; 4];
        for depth in (0..4).cycle().take(12) {
            let (threshold, start) = ((side >> depth).max(1) + 1, Instant::now());
            integer_product::dense_product(&factor, &factor, threshold, &Budget::default())?;
            best[depth] = best[depth].min(start.elapsed().as_secs_f64());
        }
        println!("{side}\t{}", best.map(|seconds| format!("{seconds:.3}")).join("\t"));
    }
    Ok(())
}
