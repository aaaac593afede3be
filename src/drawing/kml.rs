//! KML, to look at a plan in Google Earth. Each kind of point has a folder that can be hidden.

use std::io::{self, Write};

use super::marked::{CHOSEN_COLOUR, DROPPED_COLOUR, KEPT_COLOUR, Marked, xml_text};
use super::marks::ALARM_COLOUR;
use crate::graph::crs::unwrapped;
use crate::ground::Medium;
use crate::question::Graph;
use crate::support::error::{Error, invalid};

pub(super) fn check_fits(graph: &Graph) -> Result<(), Error> {
    match graph.in_degrees() {
        Ok(Some(places)) if !places.is_empty() => Ok(()),
        _ => invalid!(
            "KML needs each vertex's place on Earth, and this graph does not say it; solve with --degrees or --crs, or write a .svg or a .geojson file"
        ),
    }
}

/// KML has the opacity first, and then blue, green and red.
fn colour(rgb: &str) -> String {
    format!("ff{}{}{}", &rgb[5..], &rgb[3..5], &rgb[1..3])
}

pub(super) fn write(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let places = graph.in_degrees().ok().flatten().unwrap_or_default();
    let usual_height = graph.siting.ground.as_ref().and_then(|ground| match &ground.medium {
        Medium::Terrain(_, radio) => Some(radio.height),
        _ => None,
    });
    let place = |vertex: u32| {
        let [longitude, latitude] = places[vertex as usize];
        format!(
            "{:.7},{latitude:.7},{}",
            unwrapped(longitude, 0.0),
            usual_height.map_or(0.0, |usual| graph.antenna(vertex, usual))
        )
    };
    // A link over terrain is a ray from one antenna to the other. Any other lies on the ground.
    let mode =
        if usual_height.is_some() { "<altitudeMode>relativeToGround</altitudeMode>" } else { "" };
    let course = if usual_height.is_some() { mode } else { "<tessellate>1</tessellate>" };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>"#)?;
    writeln!(out, "<name>{}</name>", xml_text(&marked.headline()))?;
    writeln!(out, "<description>{}</description>", xml_text(&marked.question()))?;
    let folders = [
        ("chosen", CHOSEN_COLOUR, 1.3),
        ("uncovered", ALARM_COLOUR, 0.7),
        ("clients", KEPT_COLOUR, 0.5),
        ("others", DROPPED_COLOUR, 0.5),
    ];
    for (name, rgb, scale) in folders {
        let (rgb, label) = (colour(rgb), u8::from(name == "chosen"));
        writeln!(
            out,
            r#"<Style id="{name}"><IconStyle><color>{rgb}</color><scale>{scale}</scale></IconStyle><LabelStyle><scale>{label}</scale></LabelStyle><LineStyle><color>{rgb}</color><width>{}</width></LineStyle></Style>"#,
            3.0 * scale
        )?;
    }
    let folder_of = |vertex: u32| {
        let own = [
            marked.chosen[vertex as usize],
            marked.is_uncovered[vertex as usize],
            graph.is_client(vertex),
        ];
        own.iter().position(|&is_so| is_so).unwrap_or(own.len())
    };
    for (at, (name, ..)) in folders.into_iter().enumerate() {
        let point = |vertex: u32| {
            let head =
                marked.head(vertex).map(|head| ("cluster_head", graph.labels.get(head).into()));
            let data = head.into_iter().chain(marked.attributes(vertex));
            let data = data.map(|(key, value)| {
                format!(r#"<Data name="{key}"><value>{}</value></Data>"#, xml_text(&value))
            });
            format!(
                "<name>{}</name><styleUrl>#{name}</styleUrl><ExtendedData>{}</ExtendedData><Point>{mode}<coordinates>{}</coordinates></Point>",
                marked.xml_label(vertex),
                String::from_iter(data),
                place(vertex)
            )
        };
        write_folder(
            out,
            name,
            graph.vertices().filter(|&vertex| folder_of(vertex) == at).map(point),
        )?;
    }
    let spokes = marked.spokes();
    let bridges = marked.bridges(&spokes, &graph.plane_positions().unwrap_or_default());
    for (name, style, links) in [
        ("links to the heads", "clients", spokes),
        ("links that join clusters", "chosen", bridges),
        ("backhaul", "chosen", marked.backhaul.clone()),
        ("spare links of the backhaul", "others", marked.spare_links.clone()),
    ] {
        let line = |(a, b): (u32, u32)| {
            format!(
                "<name>{} to {}</name><styleUrl>#{style}</styleUrl><LineString>{course}<coordinates>{} {}</coordinates></LineString>",
                marked.xml_label(a),
                marked.xml_label(b),
                place(a),
                place(b)
            )
        };
        write_folder(out, name, links.into_iter().map(line))?;
    }
    writeln!(out, "</Document></kml>")
}

/// One with no placemark is left out.
fn write_folder(
    out: &mut dyn Write,
    name: &str,
    placemarks: impl Iterator<Item = String>,
) -> io::Result<()> {
    let mut placemarks = placemarks.peekable();
    if placemarks.peek().is_none() {
        return Ok(());
    }
    writeln!(out, "<Folder><name>{name}</name>")?;
    placemarks.try_for_each(|placemark| writeln!(out, "<Placemark>{placemark}</Placemark>"))?;
    writeln!(out, "</Folder>")
}
