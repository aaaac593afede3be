//! Times and memory of the whole command. `docs/benchmarks.md` has the results.
//!
//!     cargo bench --bench measure -- NAME [ARGUMENT...]
//!
//! A GRAPH such as `16000:30` is a random one of that many vertices and that mean degree.

mod process;
mod provers;
mod scale;
mod threads;

use std::path::Path;

use process::Outcome;
use rand::{Rng, SeedableRng};

const USAGE: &str = "give growth, shapes, siting, aims, gaps or huge; or else proofs, sooner, rates, \
                     spread PROBLEM, compare SECONDS or stop SECONDS, and then graphs";

fn main() -> Outcome {
    let arguments =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let folder = tempfile::tempdir()?;
    let [made, second] = &["graph.txt", "second.txt"].map(|name| folder.path().join(name));
    let each = |graphs: &[&str], measure: &dyn Fn(&Path) -> Outcome| {
        graphs.iter().try_for_each(|name| {
            print!("{name}: ");
            measure(if write_random(name, made)? { made } else { name.as_ref() })
        })
    };
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] | ["growth"] => scale::growth(made),
        ["shapes"] => scale::shapes(made),
        ["siting"] => scale::candidates(made, second).and_then(|()| scale::streets(made)),
        ["aims"] => scale::aims(made).and_then(|()| scale::failures(made, second)),
        ["gaps"] => scale::gaps(made),
        ["huge"] => scale::huge(made),
        ["proofs", graphs @ ..] => each(graphs, &threads::proofs),
        ["sooner", graphs @ ..] => each(graphs, &threads::sooner),
        ["rates", graphs @ ..] => each(graphs, &threads::rates),
        ["spread", problem, graphs @ ..] => each(graphs, &|graph| threads::spread(problem, graph)),
        ["compare", seconds, graphs @ ..] => {
            each(graphs, &|graph| provers::compare(graph, seconds.parse()?))
        }
        ["stop", seconds, graphs @ ..] => {
            each(graphs, &|graph| provers::stop(graph, seconds.parse()?))
        }
        _ => Err(USAGE.into()),
    }
}

/// Whether the name asks for a random graph.
fn write_random(name: &str, path: &Path) -> Outcome<bool> {
    let Some((Ok(count), Ok(degree))) =
        name.split_once(':').map(|(a, b)| (a.parse::<u32>(), b.parse::<u32>()))
    else {
        return Ok(false);
    };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let edge = |_| (rng.random_range(0..count), rng.random_range(0..count));
    scale::write(path, &(0..count * degree / 2).map(edge).collect()).map(|()| true)
}
