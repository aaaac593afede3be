//! The placemarks of KML. Each folder that has some is a layer.

use indexmap::IndexMap;

use crate::formats::layer::{Layer, Stated, Wanted};
use crate::formats::options::ReadOptions;
use crate::formats::reading::Reading;
use crate::formats::xml::{self, Handler, Tag};
use crate::ground::shape::{Form, Shape};
use crate::support::error::{Fault, quoted, refuse};

/// The layer of all placemarks, unless a folder has that name.
const ALL: &str = "all";

pub(super) fn recognise(text: &str) -> bool {
    let start = text.trim_start();
    let root = || if start.starts_with("<kml") { Some("kml".into()) } else { xml::root(text) };
    start.starts_with('<') && root().as_deref() == Some("kml")
}

#[derive(Default)]
struct Placemark {
    folder: usize,
    name: Option<String>,
    data: Vec<(String, String)>,
    shape: Shape,
    /// Those of the polygon that is being read.
    rings: Vec<Vec<[f64; 2]>>,
    /// Whether its altitudes are above the ground.
    is_raised: bool,
}

#[derive(Default)]
struct Document {
    /// The elements that are open, each with its attribute `name`.
    open: Vec<(String, String)>,
    text: String,
    /// The name of each folder, and the places of those that are open.
    folders: Vec<String>,
    path: Vec<usize>,
    placemarks: Vec<Placemark>,
    has_network_link: bool,
}

fn coordinates(text: &str) -> Result<Vec<[f64; 3]>, Fault> {
    // Some programs write a blank after each comma.
    let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let point = |tuple: &str| match tuple
        .split(',')
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()
        .as_deref()
    {
        Ok(&[x, y]) => Ok([x, y, 0.0]),
        Ok(&[x, y, z]) => Ok([x, y, z]),
        _ => refuse!("expected a longitude and a latitude, found {}", quoted(tuple)),
    };
    tight.split_whitespace().map(point).collect()
}

impl Handler for Document {
    fn start(&mut self, tag: &Tag, _: usize, _: &mut Reading) -> Result<(), Fault> {
        match tag.name() {
            "kml" | "Document" | "Folder" => {
                self.path.push(self.folders.len());
                self.folders.push(format!("folder {}", self.folders.len()));
            }
            "Placemark" => {
                let folder = self.path.last().copied().unwrap_or(0);
                self.placemarks.push(Placemark { folder, ..Placemark::default() });
            }
            "NetworkLink" => self.has_network_link = true,
            _ => {}
        }
        self.open.push((tag.name().into(), tag.attribute("name")?.unwrap_or_default()));
        self.text.clear();
        Ok(())
    }

    fn text(&mut self, text: &str) {
        self.text += text;
    }

    fn end(&mut self) -> Result<(), Fault> {
        let (tag, key) = self.open.pop().unwrap_or_default();
        let (parent, parent_key) = self.open.last().map_or(("", ""), |(tag, key)| (tag, key));
        let (text, is_within) =
            (self.text.trim(), |name| self.open.iter().any(|(own, _)| own == name));
        let Some(placemark) = self.placemarks.last_mut().filter(|_| is_within("Placemark")) else {
            match (&*tag, parent, self.path.last()) {
                ("kml" | "Document" | "Folder", ..) => _ = self.path.pop(),
                ("name", "Document" | "Folder", Some(&folder)) if !text.is_empty() => {
                    self.folders[folder] = text.into()
                }
                _ => {}
            }
            return Ok(());
        };
        let line = || {
            Ok::<_, Fault>(Vec::from_iter(coordinates(text)?.into_iter().map(|[x, y, _]| [x, y])))
        };
        match (&*tag, parent) {
            ("name", "Placemark") => placemark.name = Some(text.into()),
            ("value", "Data") => placemark.data.push((parent_key.into(), text.into())),
            ("SimpleData", _) => placemark.data.push((key, text.into())),
            ("altitudeMode", "Point") => placemark.is_raised = text == "relativeToGround",
            ("coordinates", "Point") => placemark.shape.points.extend(coordinates(text)?),
            ("coordinates", "LinearRing") if is_within("outerBoundaryIs") => {
                placemark.rings.insert(0, line()?)
            }
            ("coordinates", "LinearRing") if is_within("innerBoundaryIs") => {
                placemark.rings.push(line()?)
            }
            ("coordinates", "LineString" | "LinearRing") => placemark.shape.lines.push(line()?),
            ("Polygon", _) => placemark.shape.add_polygon(placemark.rings.drain(..)),
            _ => {}
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, named: Option<&str>, wanted: Wanted) -> Result<Layer, Fault> {
    let (mut document, mut layer) =
        (Document::default(), Layer::new(wanted, Stated::Named("EPSG:4326".into())));
    xml::walk(&mut Reading::new(text, &ReadOptions::default()), &mut document)?;
    let Document { folders, mut placemarks, has_network_link, .. } = document;
    const NOT_FOLLOWED: &str = "its links to other KML files are not followed";
    match (placemarks.is_empty(), has_network_link) {
        (true, true) => return refuse!("it has no placemark, and {NOT_FOLLOWED}"),
        (true, false) => {
            return refuse!(
                "it has no placemark; an overlay is a picture, so export its shapes as polygons"
            );
        }
        (false, _) => layer.warnings.extend(has_network_link.then(|| NOT_FOLLOWED.into())),
    }
    let fits = |form: Option<Form>| form.is_some_and(|form| wanted.takes(form));
    let mut forms = IndexMap::<String, Option<Form>>::new();
    for placemark in &placemarks {
        let known = forms.entry(folders[placemark.folder].clone()).or_default();
        *known = if fits(*known) { *known } else { placemark.shape.form() };
    }
    if named != Some(ALL) || forms.contains_key(ALL) {
        let forms = Vec::from_iter(forms);
        let chosen = wanted
            .choose(&forms, named)
            .map_err(|fault| fault.advising("FILE:all takes every folder"))?;
        let (name, _) = &forms[chosen];
        placemarks.retain(|placemark| folders[placemark.folder] == *name);
        layer.notes.extend(
            (forms.len() > 1).then(|| format!("read the folder {} of the KML", quoted(name))),
        );
    }
    // People draw paths among their pins, and radio tools put a pin beside each area.
    if placemarks.iter().any(|placemark| fits(placemark.shape.form()))
        && let others @ 1.. = placemarks
            .extract_if(.., |own| own.shape.form().is_some_and(|form| !wanted.takes(form)))
            .count()
    {
        layer
            .warnings
            .push(format!("placemarks that are no {}, and are ignored: {others}", wanted.noun()));
    }
    for Placemark { name, mut data, mut shape, is_raised, .. } in placemarks {
        let altitude =
            shape.points.iter_mut().map(|[_, _, z]| std::mem::take(z)).fold(0.0, f64::max);
        let more = [("name", name), ("height", is_raised.then(|| altitude.to_string()))];
        for (key, value) in more.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            if !data.iter().any(|(own, _)| own == key) {
                data.push((key.into(), value));
            }
        }
        layer.add(Ok(shape), || Ok(data))?;
    }
    Ok(layer)
}
