//! A shapefile: the shapes, with their columns and their coordinate system in files beside them.

use std::io::{Cursor, Read};

use ::shapefile::record::polygon::GenericPolygon;
use ::shapefile::record::polyline::GenericPolyline;
use ::shapefile::record::traits::HasXY;
use ::shapefile::{PolygonRing, ShapeReader};
use geo::{Area, BoundingRect, Contains, Intersects};
use geo_types::Polygon;

use super::dbase::Table;
use super::prj;
use crate::formats::layer::{Layer, Stated, Wanted};
use crate::formats::named::{Named, SHAPEFILE_PARTS};
use crate::formats::source::{self, archive};
use crate::ground::shape::{Form, Shape};
use crate::support::error::{Fault, quoted, refuse};

/// Those of [`SHAPEFILE_PARTS`] that are there.
type Parts = [Option<Vec<u8>>; 4];

const HEADER_BYTES: usize = 100;

fn damaged(error: ::shapefile::Error) -> Fault {
    Fault::new(format!("the shapefile is cut short or damaged ({error})"))
}

fn parts(mut part: impl FnMut(&str) -> Option<Result<Vec<u8>, Fault>>) -> Result<Parts, Fault> {
    let [a, b, c, d] = SHAPEFILE_PARTS.map(|extension| part(extension).transpose());
    Ok([a?, b?, c?, d?])
}

pub(in crate::formats::gis) fn read(
    shapes: Vec<u8>,
    named: &Named,
    wanted: Wanted,
    encoding: Option<&str>,
) -> Result<Layer, Fault> {
    let Some(path) = &named.path else {
        return refuse!(
            "a shapefile is several files, so it cannot come from a pipe; name its .shp, or zip them all"
        );
    };
    if path.extension().is_some_and(|own| own.eq_ignore_ascii_case("shx")) {
        return refuse!("this is the index of a shapefile; give its .shp");
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    wanted.choose(&[(stem.into(), None)], named.layer.as_deref())?;
    let parts = parts(|extension| named.beside(extension).map(|part| Ok(std::fs::read(part)?)))?;
    layer(&shapes, parts, wanted, encoding)
}

pub(in crate::formats::gis) fn read_zipped(
    bytes: &[u8],
    named: &Named,
    wanted: Wanted,
    encoding: Option<&str>,
) -> Result<Layer, Fault> {
    let (mut archive, limit) = (archive::open(bytes)?, source::expansion_limit(bytes));
    let all = archive::having(&archive, "shp");
    let stem = |name: &str| name[..name.len() - ".shp".len()].to_string();
    let layers = Vec::from_iter(all.iter().map(|(at, name)| {
        let mut header = [0; HEADER_BYTES];
        let is_read =
            archive.by_index(*at).is_ok_and(|mut file| file.read_exact(&mut header).is_ok());
        // The last digit of its type is the same with heights and without.
        let form = match header[32] % 10 {
            1 | 8 => Some(Form::Points),
            3 => Some(Form::Lines),
            5 => Some(Form::Polygons),
            _ => None,
        };
        (stem(name.rsplit(['/', '\\']).next().unwrap_or(name)), form.filter(|_| is_read))
    }));
    let (at, name) = &all[wanted.choose(&layers, named.layer.as_deref())?];
    let parts = parts(|extension| {
        let (at, _) = archive::having(&archive, extension)
            .into_iter()
            .find(|(_, own)| stem(own).eq_ignore_ascii_case(&stem(name)))?;
        Some(archive::extracted(&mut archive, at, limit))
    })?;
    let mut layer = layer(&archive::extracted(&mut archive, *at, limit)?, parts, wanted, encoding)?;
    layer.notes.insert(0, format!("read {} from the zip archive", quoted(name)));
    Ok(layer)
}

fn layer(
    shapes: &[u8],
    [table, system, index, page]: Parts,
    wanted: Wanted,
    encoding: Option<&str>,
) -> Result<Layer, Fault> {
    let text = |part: Option<Vec<u8>>| {
        part.map(|bytes| String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_string())
    };
    let lost = Fault::new(
        "the shapefile's .prj is missing, so its coordinate system is not known; put it beside the .shp",
    );
    let mut layer = Layer::new(wanted, Stated::Lost(lost));
    text(system).into_iter().for_each(|system| prj::read(&system, &mut layer));
    let table = table.ok_or_else(|| {
        Fault::new("the shapefile's .dbf is missing, which has its columns; put it beside the .shp")
    })?;
    let table = Table::read(&table, encoding, text(page).as_deref(), &mut layer.notes)?;
    let mut reader = match &index {
        Some(index) => ShapeReader::with_shx(Cursor::new(shapes), &index[..]),
        None => ShapeReader::new(Cursor::new(shapes)),
    }
    .map_err(damaged)?;
    if !usize::try_from(reader.header().file_length).is_ok_and(|words| 2 * words <= shapes.len()) {
        return refuse!("the shapefile is cut short");
    }
    // A shape that was edited may lie elsewhere in the file, where only the index finds it.
    let mut shapes: Box<dyn Iterator<Item = _>> = match index {
        Some(_) => Box::new((0..).map_while(|at| reader.read_nth_shape(at))),
        None => Box::new(reader.iter_shapes()),
    };
    const UNEVEN: &str =
        "the shapefile's .dbf does not have a row for each shape, so they do not belong together";
    for record in &table.records {
        let shape = shapes.next().ok_or_else(|| Fault::new(UNEVEN))?.map_err(damaged)?;
        if !Table::is_deleted(record) {
            layer.add(converted(shape), || Ok(table.cells(record)))?;
        }
    }
    shapes.next().map_or(Ok(layer), |_| refuse!("{UNEVEN}"))
}

fn converted(shape: ::shapefile::Shape) -> Result<Shape, Fault> {
    use ::shapefile::Shape as Stored;

    fn flat(points: &[impl HasXY]) -> Vec<[f64; 2]> {
        points.iter().map(|point| [point.x(), point.y()]).collect()
    }
    fn points(points: &[impl HasXY]) -> Shape {
        Shape {
            points: flat(points).into_iter().map(|[x, y]| [x, y, 0.0]).collect(),
            ..Shape::default()
        }
    }
    fn lines<P: HasXY>(all: &GenericPolyline<P>) -> Shape {
        Shape { lines: all.parts().iter().map(|part| flat(part)).collect(), ..Shape::default() }
    }
    fn polygons<P: HasXY>(all: &GenericPolygon<P>) -> Shape {
        let filled = |ring: &PolygonRing<P>| Polygon::new(flat(ring.points()).into(), Vec::new());
        let (outlines, holes): (Vec<_>, Vec<_>) =
            all.rings().iter().partition(|ring| matches!(ring, PolygonRing::Outer(_)));
        let [outlines, holes] =
            [outlines, holes].map(|rings| rings.into_iter().map(filled).collect());
        Shape { polygons: nested(outlines, holes), ..Shape::default() }
    }
    let raised = |all: &[::shapefile::PointZ]| Shape {
        points: all.iter().map(|own| [own.x, own.y, own.z]).collect(),
        ..Shape::default()
    };
    Ok(match shape {
        Stored::NullShape => Shape::default(),
        Stored::Point(own) => points(&[own]),
        Stored::PointM(own) => points(&[own]),
        Stored::PointZ(own) => raised(&[own]),
        Stored::Multipoint(all) => points(all.points()),
        Stored::MultipointM(all) => points(all.points()),
        Stored::MultipointZ(all) => raised(all.points()),
        Stored::Polyline(all) => lines(&all),
        Stored::PolylineM(all) => lines(&all),
        Stored::PolylineZ(all) => lines(&all),
        Stored::Polygon(all) => polygons(&all),
        Stored::PolygonM(all) => polygons(&all),
        Stored::PolygonZ(all) => polygons(&all),
        Stored::Multipatch(_) => return refuse!("it is a surface in space; give its footprint"),
    })
}

/// The rings come in any order, so each hole goes to the smallest outline around it. One that has none
/// is an outline that runs the wrong way round.
fn nested(mut outlines: Vec<Polygon>, holes: Vec<Polygon>) -> Vec<Polygon> {
    outlines.sort_by_cached_key(|outline| outline.unsigned_area().to_bits());
    let bounds = Vec::from_iter(outlines.iter().map(Polygon::bounding_rect));
    for hole in holes {
        let (own, corner) = (hole.bounding_rect(), hole.exterior().0.first().copied());
        let is_around = |&at: &usize| {
            bounds[at].zip(own).is_some_and(|(outer, own)| outer.contains(&own))
                && corner.is_some_and(|corner| outlines[at].intersects(&corner))
        };
        match (0..bounds.len()).find(is_around) {
            Some(at) => outlines[at].interiors_push(hole.into_inner().0),
            None => outlines.push(hole),
        }
    }
    outlines
}
