//! The kernels and formats on one thread, in trees a second: `cargo bench --bench kernels`.

use std::hint::black_box;
use std::io;

use alltrees::{Family, Format, Invariant, Kind, Reader, Trees};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

/// Times `work`, which deals with this many trees.
fn measure<R>(
    criterion: &mut Criterion,
    name: (&str, &str),
    trees: u64,
    work: impl Fn() -> R + Sync,
) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group(name.0);
    group.sample_size(10).sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(trees));
    group.bench_function(name.1, |bencher| {
        bencher.iter(|| pool.install(|| drop(black_box(work()))))
    });
}

/// Some trees from the middle of a family.
fn middle(family: Family, count: u64) -> Trees {
    family.trees().unwrap().skip(family.count().unwrap() / 2u8).unwrap().limit(count)
}

fn forming(criterion: &mut Criterion) {
    const TREES: u64 = 100_000_000;
    for family in [
        Family::free(28),
        Family::free(29),
        Family::free(40),
        Family::free(128),
        Family::rooted(26),
        Family::free(28).map(|family| family.max_degree(4)),
        Family::free(38).and_then(|family| family.independence(19..=19)),
    ] {
        let family = family.unwrap();
        let (name, trees) = (family.to_string(), middle(family, TREES));
        measure(criterion, ("form", &name), TREES, || trees.count_by_forming().unwrap());
    }
    let trees = middle(Family::free(28).unwrap(), 1_000_000);
    measure(criterion, ("form", "owned trees"), 1_000_000, || trees.iter().map(black_box).count());
}

fn formats(criterion: &mut Criterion) {
    const TREES: u64 = 20_000_000;
    let trees = middle(Family::free(27).unwrap(), TREES);
    for &format in Format::ALL {
        measure(criterion, ("write", format.name()), TREES, || {
            trees.write(format, io::sink()).unwrap()
        });
        let mut bytes = Vec::new();
        trees.clone().limit(20_000u32).write(format, &mut bytes).unwrap();
        let read = || {
            Reader::new(&bytes[..], Kind::Free).format(format).order(27).map(Result::unwrap).count()
        };
        measure(criterion, ("read", format.name()), 20_000, read);
    }
}

fn ranks(criterion: &mut Criterion) {
    for order in [40, 128] {
        let family = Family::free(order).unwrap();
        let sample = || family.samples(1).unwrap().take(1023).collect::<Vec<_>>();
        measure(criterion, ("sample", &order.to_string()), 1023, sample);
        let trees = sample();
        let rank = || trees.iter().map(|tree| family.rank(tree).unwrap()).max();
        measure(criterion, ("rank", &order.to_string()), 1023, rank);
    }
}

/// About the cheapest invariant, so that the fold's own cost shows.
struct Height;

impl Invariant for Height {
    type Summary = u8;
    type Value = u8;

    fn empty(&self) -> u8 {
        0
    }

    fn join(&self, left: &u8, right: &u8) -> u8 {
        *left.max(right)
    }

    fn root(&self, children: &u8) -> u8 {
        children + 1
    }

    fn value(&self, children: &u8) -> u8 {
        *children
    }
}

fn folds(criterion: &mut Criterion) {
    const TREES: u64 = 100_000_000;
    let fold = middle(Family::free(28).unwrap(), TREES).fold(Height);
    measure(criterion, ("fold", "histogram"), TREES, || fold.histogram().unwrap());
    measure(criterion, ("fold", "extremes"), TREES, || fold.extremes().unwrap());
}

criterion_group!(benches, forming, formats, ranks, folds);
criterion_main!(benches);
