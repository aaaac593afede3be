//! Has the verifier crate check a certificate.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use fpls_par_verifier::internal::{Refusal, certified_bound_until};

use super::challenge::{Proof, undecided};
use crate::question::amount::Amount;
use crate::question::conflicts::Feature;
use crate::question::{Graph, check};
use crate::support::error::{Error, Fault};
use crate::support::limits;

/// After a false step, so much more is read to see whether damage is the cause. It is more than a
/// frame, whose checksum comes at its end.
const BYTES_AFTER_FALSE_STEP: u64 = 1 << 24;

/// Verifies a set, and then derives a lower bound from the graph and a certificate alone. Write one
/// with [`SolveOptions::certificate`](crate::SolveOptions::certificate). The result is
/// [`Proof::Minimum`], or the lower bound as [`Proof::Undecided`] or [`Proof::UndecidedCost`].
///
/// ```
/// use fpls_par::{Graph, Proof, SolveOptions};
///
/// let (folder, mut options) = (tempfile::tempdir()?, SolveOptions::default());
/// let certificate = folder.path().join("proof.cert");
/// options.certificate = Some(certificate.clone());
/// let ring = Graph::from_edges((0..9).map(|vertex| (vertex, (vertex + 1) % 9)))?;
/// let solution = fpls_par::exact(&ring, &options)?;
/// assert_eq!(fpls_par::verify_certificate(&ring, solution.vertices(), certificate)?, Proof::Minimum);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Rejected`] if the set is not valid, [`Error::Refuted`] if a step does not hold, and
/// [`Error::Read`] if the file is damaged, cut short or past a limit.
pub fn verify_certificate(
    graph: &Graph,
    vertices: &[impl AsRef<str>],
    certificate: impl AsRef<Path>,
) -> Result<Proof, Error> {
    verify_certificate_until(graph, vertices, certificate.as_ref(), &|| false)
}

/// As [`verify_certificate`], but it fails once `must_stop` says so.
pub fn verify_certificate_until(
    graph: &Graph,
    vertices: &[impl AsRef<str>],
    path: &Path,
    must_stop: &dyn Fn() -> bool,
) -> Result<Proof, Error> {
    graph.check_takes(Feature::Certificate)?;
    let members = check::checked_vertices(graph, vertices)?;
    judged(graph, &members, bound_in_file(graph, path, must_stop)?)
}

/// What a certified bound says of a valid set.
pub(crate) fn judged(graph: &Graph, members: &[u32], bound: Amount) -> Result<Proof, Error> {
    match check::cost(graph, members)? {
        cost if bound == cost => Ok(Proof::Minimum),
        cost if bound < cost => Ok(undecided(graph, bound)),
        _ => Err(Error::Failed(format!("internal fault: a bound of {bound} is above a valid set"))),
    }
}

pub(crate) fn bound_in_file(
    graph: &Graph,
    path: &Path,
    must_stop: &dyn Fn() -> bool,
) -> Result<Amount, Error> {
    let mut file = File::open(path).map_err(|error| Fault::new(error).in_file(path.display()))?;
    bound_in(graph, &mut file, &path.to_string_lossy(), must_stop)
}

/// `name` is for messages.
pub(crate) fn bound_in(
    graph: &Graph,
    file: &mut dyn Read,
    name: &str,
    must_stop: &dyn Fn() -> bool,
) -> Result<Amount, Error> {
    let unreadable = |cause: String| Fault::new(cause).in_file(name);
    let source =
        zstd::Decoder::new(file.take(u64::MAX)).map_err(|error| unreadable(error.to_string()))?;
    bound(graph, Decoded { source, decoded: 0 }, must_stop)?.map_err(|refusal| match refusal {
        Refusal::Unreadable(cause) => unreadable(cause),
        false_step => Error::Refuted(false_step.to_string()),
    })
}

fn bound(
    graph: &Graph,
    decoded: impl Read,
    must_stop: &dyn Fn() -> bool,
) -> Result<Result<Amount, Refusal>, Error> {
    graph.check_takes(Feature::Certificate)?;
    // A reach that is past its limit is refused before the checker builds it.
    graph.reach(must_stop)?;
    let (edges, sites) = (Vec::from_iter(graph.edges()), check::sites(graph)?);
    let mut decoded = BufReader::with_capacity(1 << 16, decoded);
    let bound =
        certified_bound_until(graph.variant().rules(), &edges, &sites, &mut decoded, must_stop);
    if matches!(bound, Err(Refusal::False { .. }))
        && let Err(damage) = io::copy(&mut decoded.take(BYTES_AFTER_FALSE_STEP), &mut io::sink())
    {
        return Ok(Err(Refusal::Unreadable(damage.to_string())));
    }
    Ok(bound.map(Amount::from_millionths))
}

/// Limits how far a file expands, and says what the decoder's errors mean.
struct Decoded<'a> {
    /// The limit of its `Take` counts the bytes of the file.
    source: zstd::Decoder<'static, BufReader<io::Take<&'a mut dyn Read>>>,
    decoded: u64,
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let compressed = u64::MAX - self.source.get_ref().get_ref().limit();
        if self.decoded > limits::FREELY_EXPANDED_BYTES + limits::CERTIFICATE_EXPANSION * compressed
        {
            return Err(io::Error::other(format!(
                "the certificate expands to more than the limit of {} times its size",
                limits::CERTIFICATE_EXPANSION
            )));
        }
        self.source.read(buffer).inspect(|&count| self.decoded += count as u64).map_err(|error| {
            match error.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("the certificate is cut short"),
                io::ErrorKind::Other if error.to_string().contains("too much memory") => {
                    io::Error::other(
                        "a frame of the certificate has a window above the limit of 128 MiB",
                    )
                }
                io::ErrorKind::Other => io::Error::other(format!(
                    "this is not a certificate, or it is damaged ({error})"
                )),
                _ => error,
            }
        })
    }
}

/// Checks the bytes as the steps of a certificate for a small graph, under each problem.
#[cfg(fuzzing)]
pub fn check_certificate_for_fuzzing(bytes: &[u8]) {
    use clap::ValueEnum;
    use fpls_par_verifier::internal::tags;

    let ring = (0..7).map(|vertex| (vertex, (vertex + 1) % 7));
    let mut graph = Graph::from_edges(ring.chain([(0, 7), (7, 8)])).expect("these are edges");
    for &problem in crate::question::problem::Problem::value_variants() {
        graph.set_problem(problem, 1).expect("one hop is allowed");
        let choices = (0..1u32 << 9)
            .map(|bits| Vec::from_iter((0..9).filter(|vertex| bits >> vertex & 1 == 1)));
        static OPTIMA: [std::sync::OnceLock<usize>; 8] = [const { std::sync::OnceLock::new() }; 8];
        let optimum = OPTIMA[problem as usize].get_or_init(|| {
            choices
                .filter(|set| check::check(&graph, set).is_ok())
                .map(|set| set.len())
                .min()
                .unwrap_or(0)
        });
        if let Ok(Ok(bound)) =
            bound(&graph, tags::MAGIC.chain(&[tags::VERSION as u8][..]).chain(bytes), &|| false)
        {
            assert!(bound.whole() <= *optimum);
        }
    }
}
