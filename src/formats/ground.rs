//! Reads the streets or the terrain that the options name, for a graph of points.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::gis;
use super::layer::{Layer, Stated, Wanted};
use super::named::Named;
use super::options::{Linking, ReadOptions};
use crate::graph::crs::System;
use crate::ground::radio::{LOSS, Radio, USUAL_HEIGHT};
use crate::ground::streets::Streets;
use crate::ground::terrain::Terrain;
use crate::ground::{ANY_WALK, Ground, Medium};
use crate::question::Graph;
use crate::support::error::{Error, Fault, invalid, refuse};

/// The first fault of the options for streets and terrain.
pub(super) fn check(options: &ReadOptions) -> Result<(), &'static str> {
    let (has_streets, has_terrain) = (options.has_streets(), !options.terrain.is_empty());
    let thresholds = || options.min.iter().chain(&options.max);
    let has_threshold = thresholds().next().is_some();
    let shapes_links = options.length.is_some() || !options.direction.is_either();
    let faults = [
        (has_streets && has_terrain, "give --streets or --terrain, not both"),
        (
            has_streets && options.has_radius(),
            "--streets takes its distance from --within, so it goes with no --radius or --range",
        ),
        (
            has_streets && options.within.is_none() && !options.shortest_reach,
            "--streets needs --within D, the longest walk in metres",
        ),
        (
            has_streets && (has_threshold || shapes_links),
            "--streets goes with no --min, --max, --direction or --length",
        ),
        (has_terrain && !options.has_radius(), "--terrain needs --radius or --range"),
        (
            has_terrain && (options.within.is_some() || shapes_links),
            "--terrain goes with no --direction, --length or --within",
        ),
        (
            has_terrain && thresholds().any(|(name, _)| !name.eq_ignore_ascii_case(LOSS)),
            "over --terrain, the only threshold is on the loss, as in --max loss=130",
        ),
        (
            has_terrain && has_threshold && options.frequency.is_none(),
            "a threshold on the loss needs --frequency MHZ",
        ),
        (
            options.shortest_reach && options.frequency.is_some() && options.max.is_empty(),
            "with --frequency, --shortest-reach seeks the least loss and needs --max loss=X; without, it seeks the radius",
        ),
        (
            !has_terrain && options.height.or(options.frequency).is_some(),
            "--height and --frequency need --terrain",
        ),
        (
            options.height.is_some_and(|height| !(0.0..1e6).contains(&height)),
            "--height must be a number of metres, and at least 0",
        ),
        (
            options.frequency.is_some_and(|megahertz| !(1.0..=1e6).contains(&megahertz)),
            "--frequency is in MHz, and must lie between 1 and 1000000",
        ),
    ];
    faults.into_iter().find(|(is_fault, _)| *is_fault).map_or(Ok(()), |(_, cause)| Err(cause))
}

/// `None` if the points are linked by their radius alone. `areas` is the system of the candidates.
pub(super) fn read(
    graph: &mut Graph,
    areas: Option<System>,
    options: &ReadOptions,
) -> Result<Option<Ground>, Error> {
    let (pace, mut hash) = (options.context.pace.clone(), Xxh3::new());
    let medium = match (options.linking(), areas) {
        (Linking::Streets, _) => {
            pace.run(|| streets(graph, options, &mut hash)).map_err(Fault::invalid)??
        }
        (Linking::Terrain, _) => terrain(graph, options, &mut hash)?,
        (Linking::Areas, Some(system)) => {
            return Ok(Some(Ground { medium: Medium::Areas(system), fingerprint: None, pace }));
        }
        _ => return Ok(None),
    };
    Ok(Some(Ground { medium, fingerprint: Some(format!("xxh3:{:032x}", hash.digest128())), pace }))
}

fn streets(graph: &mut Graph, options: &ReadOptions, hash: &mut Xxh3) -> Result<Medium, Error> {
    let path = options.streets.as_deref();
    let at_fault = |fault: Fault| fault.in_file(path.unwrap_or(Path::new("the streets")).display());
    let mut layer = match (path, options.context.streets.as_deref()) {
        (Some(path), _) => {
            let (file, named) = Named::open(path)?;
            gis::streets(file, &named, options.encoding.as_deref()).map_err(at_fault)?
        }
        (None, given) => {
            let (shapes, system) =
                given.map_or((&[][..], None), |(shapes, system)| (shapes, system.clone()));
            let mut layer =
                Layer::new(Wanted::Streets, system.map_or(Stated::Undefined, Stated::Named));
            shapes
                .iter()
                .try_for_each(|own| layer.add(gis::shape_of_wkb(own), || Ok(Vec::new())))
                .map_err(at_fault)?;
            layer
        }
    };
    let mut build = || {
        let system = layer.system_of_streets(graph.coordinates()?)?;
        if system.is_on_earth() != graph.coordinates()?.is_on_earth() {
            return refuse!(
                "the streets are on Earth, and the points do not say where they are; give --degrees or --crs"
            );
        }
        let (streets, dropped) = Streets::new(&layer.lines, &system)?;
        layer.notes.extend(system.remark().into_iter().chain(dropped.note()));
        layer.warnings.extend(dropped.warning());
        Ok(Streets { credit: layer.credit, ..streets })
    };
    let streets = build().map_err(at_fault)?;
    for (&[x, y], &starts) in layer.lines.points.iter().zip(&layer.lines.starts) {
        hash.update([x, y, f64::from(starts)].map(f64::to_le_bytes).as_flattened());
    }
    match path {
        Some(path) => graph.take_remarks([layer.notes, layer.warnings], path),
        None => {
            graph.notes.extend(layer.notes);
            graph.cautions.extend(layer.warnings);
        }
    }
    Ok(Medium::Streets(streets, options.within.unwrap_or(ANY_WALK)))
}

fn terrain(graph: &mut Graph, options: &ReadOptions, hash: &mut Xxh3) -> Result<Medium, Error> {
    if !graph.coordinates().map_err(Fault::invalid)?.is_on_earth() {
        return invalid!(
            "--terrain needs to know where on Earth the points are; give --degrees or --crs"
        );
    }
    let (mut rasters, mut cells) = (Vec::new(), 0);
    for path in &options.terrain {
        let (file, named) = Named::open(path)?;
        let found = options.context.pace.check().and_then(|()| gis::raster(file, &named, cells));
        let (raster, warning) = found.map_err(|fault| fault.in_file(path.display()))?;
        let voids = Some(raster.void_count()).filter(|&count| count > 0);
        let voids = voids
            .map(|count| format!("cells with no height, filled from their neighbours: {count}"));
        graph.take_remarks(
            [voids.into_iter().chain(raster.system.remark()).collect(), Vec::from_iter(warning)],
            path,
        );
        for some in raster.heights.chunks(1 << 12) {
            hash.update(
                Vec::from_iter(some.iter().map(|height| height.to_le_bytes())).as_flattened(),
            );
        }
        cells += raster.heights.len();
        rasters.push(raster);
    }
    let least = options.min.iter().map(|&(_, limit)| limit).fold(f64::NEG_INFINITY, f64::max);
    let most = options.max.iter().map(|&(_, limit)| limit).fold(f64::INFINITY, f64::min);
    let radio = Radio {
        height: options.height.unwrap_or(USUAL_HEIGHT),
        megahertz: options.frequency,
        losses: (least.is_finite() || most.is_finite()).then_some(least..=most),
    };
    Ok(Medium::Terrain(Terrain::new(rasters), radio))
}
