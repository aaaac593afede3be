//! A GeoPackage: an SQLite database with a table for each layer.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};

use super::{prj, wkb};
use crate::formats::layer::{Layer, Listed, Stated, Wanted};
use crate::formats::named::Named;
use crate::graph::crs::Crs;
use crate::ground::shape::{Form, Shape};
use crate::support::error::{Fault, quoted, refuse};
use crate::support::limits;

fn damaged(error: rusqlite::Error) -> Fault {
    Fault::new(format!("the GeoPackage is cut short or damaged ({error})"))
}

struct Table {
    name: String,
    geometry: String,
    system: i64,
}

pub(in crate::formats::gis) fn read(
    bytes: Vec<u8>,
    named: &Named,
    wanted: Wanted,
) -> Result<Layer, Fault> {
    let database = opened(bytes, named)?;
    let tables = tables(&database).map_err(damaged)?;
    let table = &tables[wanted.choose(&listed(&database, &tables), named.layer.as_deref())?];
    let mut layer = Layer::new(wanted, Stated::Undefined);
    layer.notes.push(format!("read the layer {} of a GeoPackage", quoted(&table.name)));
    read_system(&database, table.system, &mut layer).map_err(damaged)?;
    let mut query =
        database.prepare(&format!("SELECT * FROM {}", identifier(&table.name))).map_err(damaged)?;
    let names = Vec::from_iter(query.column_names().map(String::from));
    let (geometry, mut rows) =
        (query.column_index(&table.geometry).map_err(damaged)?, query.query([]).map_err(damaged)?);
    while let Some(row) = rows.next().map_err(damaged)? {
        let others = names.iter().enumerate().filter(|&(at, _)| at != geometry);
        let fields =
            others.map(|(at, name)| Ok((name.clone(), text(row.get_ref(at).map_err(damaged)?))));
        layer.add(shape(row.get_ref(geometry).map_err(damaged)?), || fields.collect())?;
    }
    Ok(layer)
}

pub(in crate::formats::gis) fn layers(bytes: Vec<u8>, named: &Named) -> Result<Vec<Listed>, Fault> {
    let database = opened(bytes, named)?;
    Ok(listed(&database, &tables(&database).map_err(damaged)?))
}

fn listed(database: &Connection, tables: &[Table]) -> Vec<Listed> {
    tables.iter().map(|table| (table.name.clone(), form(database, table))).collect()
}

fn opened(mut bytes: Vec<u8>, named: &Named) -> Result<Connection, Fault> {
    let log = named.path.iter().flat_map(|path| path.canonicalize()).map(|mut path| {
        path.as_mut_os_string().push("-wal");
        path
    });
    if log.flat_map(|log| log.metadata()).any(|log| log.len() > 0) {
        return refuse!(
            "its last changes are still in the -wal file beside it; close it in the program that has it open"
        );
    }
    if bytes.len() > limits::GEOPACKAGE_BYTES {
        return refuse!(
            "it is over the limit of {} MiB for a GeoPackage; save the layer as a file of its own",
            limits::GEOPACKAGE_BYTES >> 20
        );
    }
    // A database in memory cannot have a log, so the two bytes that ask for one go.
    bytes.iter_mut().take(20).skip(18).for_each(|version| *version = 1);
    let mut database = Connection::open_in_memory().map_err(damaged)?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true).map_err(damaged)?;
    Ok(database)
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn tables(database: &Connection) -> rusqlite::Result<Vec<Table>> {
    if !database.table_exists(None::<&str>, "gpkg_geometry_columns")? {
        return database.query_row("SELECT count(*) FROM sqlite_master", [], |_| Ok(Vec::new()));
    }
    let mut query =
        database.prepare("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns")?;
    query
        .query_map([], |row| {
            Ok(Table { name: row.get(0)?, geometry: row.get(1)?, system: row.get(2)? })
        })?
        .collect()
}

/// That of its first feature, as the type that a table declares may be any geometry.
fn form(database: &Connection, table: &Table) -> Option<Form> {
    let [name, geometry] = [&table.name, &table.geometry].map(|own| identifier(own));
    let mut query = database.prepare(&format!("SELECT {geometry} FROM {name}")).ok()?;
    let forms =
        query.query_map([], |row| Ok(shape(row.get_ref(0)?).ok().and_then(|shape| shape.form())));
    forms.ok()?.map_while(Result::ok).flatten().next()
}

fn read_system(database: &Connection, id: i64, layer: &mut Layer) -> rusqlite::Result<()> {
    const QUERY: &str = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    let (body, number, definition): (String, i64, String) =
        database.query_row(QUERY, [id], |row| row.try_into())?;
    let name = format!("EPSG:{number}");
    match id {
        _ if body.eq_ignore_ascii_case("epsg") && Crs::named(&name).is_ok() => {
            layer.system = Stated::Named(name)
        }
        0 => layer.system = Stated::Standard,
        _ if definition == "undefined" || definition.starts_with("LOCAL_CS") => {}
        _ => prj::read(&definition, layer),
    }
    Ok(())
}

/// A header and a box come before the WKB.
fn shape(value: ValueRef) -> Result<Shape, Fault> {
    let geometry = match value {
        ValueRef::Null => return Ok(Shape::default()),
        ValueRef::Blob(blob @ [b'G', b'P', _, flags, ..]) => [8, 40, 56, 56, 72]
            .get(usize::from(flags >> 1 & 7))
            .and_then(|&start| blob.get(start..)),
        _ => None,
    };
    wkb::shape(geometry.ok_or_else(|| Fault::new("its geometry is damaged"))?)
}

fn text(value: ValueRef) -> String {
    match value {
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Null | ValueRef::Blob(_) => String::new(),
    }
}
