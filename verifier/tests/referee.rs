//! The referee's command, on files that it is given.

use std::path::Path;
use std::process::Command;

use fpls_par_verifier::internal::tags;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

const PATH: &str = "c a path\np ds 3 2\n1 2\n2 3\n";

/// Two frames, as a long certificate has several.
fn certificate(steps: &[u64]) -> Vec<u8> {
    let steps = Vec::from_iter([tags::VERSION].iter().chain(steps).map(|&number| number as u8));
    [tags::MAGIC, &steps].map(|part| compress_to_vec(part, CompressionLevel::Fastest)).concat()
}

fn judge(
    case: &str,
    [graph, set, costs]: [&str; 3],
    certificate: &[u8],
    flags: &str,
) -> (i32, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(case);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, bytes) in [
        ("g", graph.as_bytes()),
        ("s", set.as_bytes()),
        ("costs", costs.as_bytes()),
        ("c", certificate),
    ] {
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_fpls-par-referee"));
    let ended = command
        .args(["g", "s", "c"])
        .args(flags.split_whitespace())
        .current_dir(folder)
        .output()
        .unwrap();
    (
        ended.status.code().unwrap(),
        String::from_utf8([ended.stdout, ended.stderr].concat()).unwrap(),
    )
}

#[test]
fn the_exit_code_and_the_text_give_the_verdict() {
    let claim = |bound| {
        certificate(&[tags::PART, 0, 3, 0, 1, 2, 3, 0, 1, 2, bound, tags::COUNT, tags::END])
    };
    let (proof, costs) = (claim(1), "vertex,cost\n1,2.5\n2,2.5\n3,2.5\n");
    for (files, certificate, flags, code, text) in [
        ([PATH, "2", ""], &proof[..], "", 0, "certified minimum"),
        ([PATH, "1\n2\n", ""], &proof, "", 0, "size 1"),
        ([PATH, "[1, 3, 2]", ""], &proof, "", 3, "at least 1"),
        ([PATH, "2", costs], &proof, "--costs costs", 0, "cost 2.5"),
        ([PATH, "2", ""], &claim(2), "", 1, "less than is claimed"),
        ([PATH, "1", ""], &proof, "", 1, "vertex 3 is not dominated"),
        ([PATH, "2", ""], &proof, "--problem total", 1, "vertex 2 is not dominated"),
        ([PATH, "2", "1 1\n"], &proof, "--costs costs", 2, "vertex 2 has no cost"),
        (["p ds 3 4\n1 2\n2 3\n", "2", ""], &proof, "", 2, "declares 4 edges"),
        ([PATH, "2", ""], &proof[..proof.len() - 6], "", 2, "cut short"),
        ([PATH, "2", ""], &proof, "--hops 0", 2, "at least 1"),
    ] {
        let verdict = judge("referee", files, certificate, flags);
        assert!(verdict.0 == code && verdict.1.contains(text), "{text}: {verdict:?}");
    }
}
