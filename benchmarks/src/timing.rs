//! Timing several contenders in turn, and printing ratios.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 11;

/// One timed pass, which gives nanoseconds for each input.
type Pass<'a> = Box<dyn Fn() -> f64 + 'a>;

#[derive(Default)]
pub struct Race<'a> {
    contenders: Vec<(String, Pass<'a>)>,
}

impl<'a> Race<'a> {
    /// `work` must succeed on every input. Its result is dropped inside the timing.
    pub fn add<I, O, E: std::fmt::Debug>(
        &mut self,
        name: &str,
        inputs: &'a [I],
        work: impl Fn(&'a I) -> Result<O, E> + 'a,
    ) {
        let label = name.to_owned();
        let pass = move || {
            let start = Instant::now();
            for input in inputs {
                black_box(work(black_box(input)))
                    .unwrap_or_else(|error| panic!("{label}: {error:?}"));
            }
            start.elapsed().as_nanos() as f64 / inputs.len() as f64
        };
        self.contenders.push((name.to_owned(), Box::new(pass)));
    }

    /// Each contender's best time. They take turns, so that drift in the machine falls on all.
    pub fn run(self) -> HashMap<String, f64> {
        let mut best = vec![f64::INFINITY; self.contenders.len()];
        for _ in 0..ROUNDS {
            for (best, (_, pass)) in best.iter_mut().zip(&self.contenders) {
                *best = best.min(pass());
            }
        }
        self.contenders.into_iter().map(|(name, _)| name).zip(best).collect()
    }
}

pub fn header(title: &str, ours: &str, other: &str) {
    println!("\n| {title} | {ours} | {other} | Ratio | Target |\n|---|--:|--:|--:|---|");
}

pub fn row(name: &str, ours: f64, other: f64, target: Option<f64>) {
    let ratio = ours / other;
    let verdict =
        target.map(|target| format!("{target}{}", if ratio <= target { "" } else { ", missed" }));
    let digits = |value: f64| if value < 100.0 { 2 } else { 0 };
    let (a, b) = (digits(ours), digits(other));
    println!(
        "| {name} | {ours:.a$} | {other:.b$} | {ratio:.2} | {} |",
        verdict.unwrap_or_default()
    );
}
