//! The three text files. Each has one layout, and nothing is guessed. Vertices come back from 0.

const DECIMALS: usize = 6;
/// A cost of 1, in millionths.
pub const ONE: u64 = 10u64.pow(DECIMALS as u32);
const MOST_COST: u64 = ONE * 10u64.pow(12);

/// How many more vertices a graph may declare than its file has bytes.
const UNSEEN_VERTICES: usize = 2_000_000;

fn text(path: &str) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))
}

/// The words of each line that has any and is no comment, with its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let is_gap = |c: char| c.is_whitespace() || ",[]\u{feff}".contains(c);
    let words = text
        .lines()
        .map(move |line| Vec::from_iter(line.split(is_gap).filter(|word| !word.is_empty())));
    (1..).zip(words).filter(|(_, words)| words.first().is_some_and(|&first| first != "c"))
}

fn vertex(word: &str, count: usize) -> Option<u32> {
    word.parse::<u32>().ok()?.checked_sub(1).filter(|&vertex| (vertex as usize) < count)
}

/// The number of vertices, and each edge once, without loops.
pub fn graph(path: &str) -> Result<(usize, Vec<(u32, u32)>), String> {
    let (text, mut edges) = (text(path)?, Vec::new());
    let (mut lines, most) =
        (lines(&text), (text.len() + UNSEEN_VERTICES).min(u32::MAX as usize / 8));
    let counts = match lines.next().as_ref().map(|(_, words)| &words[..]) {
        Some(["p", kind, count, declared]) if *kind != "hs" => {
            count.parse::<usize>().ok().zip(declared.parse::<usize>().ok())
        }
        _ => None,
    };
    let (count, declared) = counts
        .filter(|(count, _)| (1..=most).contains(count))
        .ok_or(format!("{path}: expected a line `p ds N M`, with N from 1 to {most}"))?;
    for (line, words) in lines {
        let ends =
            if let [a, b] = words[..] { vertex(a, count).zip(vertex(b, count)) } else { None };
        let (a, b) = ends.ok_or_else(|| {
            format!("{path}: line {line}: expected two vertices from 1 to {count}")
        })?;
        edges.push((a.min(b), a.max(b)));
    }
    if edges.len() != declared {
        return Err(format!("{path}: it declares {declared} edges, but has {}", edges.len()));
    }
    edges.retain(|(a, b)| a != b);
    edges.sort_unstable();
    edges.dedup();
    Ok((count, edges))
}

pub fn vertices(path: &str) -> Result<Vec<u32>, String> {
    let text = text(path)?;
    let words =
        lines(&text).flat_map(|(line, words)| words.into_iter().map(move |word| (line, word)));
    words
        .map(|(line, word)| {
            vertex(word, usize::MAX).ok_or_else(|| {
                format!("{path}: line {line}: expected a vertex from 1, found {word:?}")
            })
        })
        .collect()
}

/// In millionths. The first line may be the header `vertex,cost`.
pub fn costs(path: &str, count: usize) -> Result<Vec<u64>, String> {
    let (text, mut costs) = (text(path)?, vec![None; count]);
    for (line, words) in lines(&text).skip_while(|(_, words)| words == &["vertex", "cost"]) {
        let entry = if let [own, cost] = words[..] {
            vertex(own, count).zip(millionths(cost))
        } else {
            None
        };
        let (vertex, cost) = entry.ok_or_else(|| format!("{path}: line {line}: expected a vertex, and a cost up to 10^12 with at most six decimals"))?;
        if costs[vertex as usize].replace(cost).is_some() {
            return Err(format!("{path}: line {line}: the vertex has a cost already"));
        }
    }
    (1..)
        .zip(costs)
        .map(|(vertex, cost)| cost.ok_or_else(|| format!("{path}: vertex {vertex} has no cost")))
        .collect()
}

fn millionths(word: &str) -> Option<u64> {
    let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
    let digits = format!("{whole}{fraction:0<DECIMALS$}");
    digits
        .parse()
        .ok()
        .filter(|&cost| !whole.is_empty() && fraction.len() <= DECIMALS && cost <= MOST_COST)
}

pub fn decimal(millionths: u128) -> String {
    let text =
        format!("{}.{:0DECIMALS$}", millionths / u128::from(ONE), millionths % u128::from(ONE));
    text.trim_end_matches('0').trim_end_matches('.').into()
}
