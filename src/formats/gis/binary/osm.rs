//! The streets in OpenStreetMap's PBF format.

use osmpbf::{Blob, BlobReader, BlobType, PrimitiveBlock};
use rayon::prelude::*;

use crate::formats::layer::{Layer, Stated, Wanted};
use crate::ground::shape::check_street_points;
use crate::support::error::{Fault, quoted, refuse};

/// The highways that nobody may walk on, or that are not there yet.
const NO_STREETS: [&str; 4] = ["motorway", "motorway_link", "construction", "proposed"];

type Node = (i64, [f64; 2]);

fn damaged(error: osmpbf::Error) -> Fault {
    Fault::new(format!("the OpenStreetMap data is cut short or damaged ({error})"))
}

pub(in crate::formats::gis) fn read(bytes: &[u8]) -> Result<Layer, Fault> {
    let blobs = blobs(bytes)?;
    let (mut ways, mut nodes) = (Vec::new(), Vec::new());
    for (own, located) in each_block(&blobs, streets)? {
        ways.extend(own);
        nodes.extend(located);
    }
    check_street_points(ways.iter().map(Vec::len).sum())?;
    let mut needed = ways.concat();
    needed.par_sort_unstable();
    let found = each_block(&blobs, |block| {
        let is_needed = |(id, _): &Node| needed.binary_search(id).is_ok();
        Vec::from_iter(block.groups().flat_map(|group| {
            let dense = group.dense_nodes().map(|node| (node.id(), [node.lon(), node.lat()]));
            dense
                .chain(group.nodes().map(|node| (node.id(), [node.lon(), node.lat()])))
                .filter(is_needed)
        }))
    })?;
    let places = foldhash::HashMap::from_iter(nodes.into_iter().chain(found.into_iter().flatten()));
    let mut layer = Layer::new(Wanted::Streets, Stated::Named("EPSG:4326".into()));
    layer.credit = Some("Streets © OpenStreetMap contributors.");
    layer.notes.push(format!("ways of OpenStreetMap that are streets: {}", ways.len()));
    // An extract lacks the nodes beyond its border, and a way is split there.
    for part in ways.iter().flat_map(|way| way.split(|id| !places.contains_key(id))) {
        layer.lines.add(&Vec::from_iter(part.iter().map(|id| places[id])))?;
    }
    Ok(layer)
}

/// Those that have data.
fn blobs(mut rest: &[u8]) -> Result<Vec<Blob>, Fault> {
    let mut blobs = Vec::new();
    while !rest.is_empty() {
        let Some(blob) = BlobReader::new(&mut rest).next() else {
            return refuse!("the OpenStreetMap data is cut short");
        };
        let blob = blob.map_err(damaged)?;
        match blob.get_type() {
            BlobType::OsmData => blobs.push(blob),
            BlobType::OsmHeader => {
                let header = blob.to_headerblock().map_err(damaged)?;
                let is_known = |feature: &&String| {
                    ["OsmSchema-V0.6", "DenseNodes"].contains(&feature.as_str())
                };
                if let Some(feature) = header.required_features().iter().find(|own| !is_known(own))
                {
                    return refuse!(
                        "the OpenStreetMap data needs {}, which is not read; give a plain extract",
                        quoted(feature)
                    );
                }
            }
            BlobType::Unknown(_) => {
                return refuse!("the OpenStreetMap data is damaged: a block is of no known kind");
            }
        }
    }
    Ok(blobs)
}

fn each_block<T: Send>(
    blobs: &[Blob],
    take: impl Fn(&PrimitiveBlock) -> T + Sync,
) -> Result<Vec<T>, Fault> {
    blobs
        .par_iter()
        .map(|blob| blob.to_primitiveblock().map(|block| take(&block)).map_err(damaged))
        .collect()
}

/// The nodes of each, and the places of those if the ways carry them.
fn streets(block: &PrimitiveBlock) -> (Vec<Vec<i64>>, Vec<Node>) {
    let (mut ways, mut located) = (Vec::new(), Vec::new());
    for way in block.groups().flat_map(|group| group.ways()) {
        if way.tags().any(|(key, value)| key == "highway" && !NO_STREETS.contains(&value)) {
            let places = way.node_locations().map(|place| [place.lon(), place.lat()]);
            located
                .extend(way.refs().zip(places).filter(|(_, [_, latitude])| latitude.abs() <= 90.0));
            ways.push(way.refs().collect());
        }
    }
    (ways, located)
}
