//! What GraphML and GEXF share. No DTD is read, so entities fetch nothing.

use quick_xml::errors::SyntaxError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::reading::Reading;
use super::text;
use super::text::starts_with_any_case;
use crate::support::error::{Fault, refuse};
use crate::support::limits;

/// Hears of a document's elements, in order.
pub(super) trait Handler {
    /// `depth` is the number of elements around it.
    fn start(&mut self, tag: &Tag, depth: usize, reading: &mut Reading) -> Result<(), Fault>;
    fn end(&mut self) -> Result<(), Fault>;
    fn text(&mut self, _text: &str) {}
}

pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// Without its namespace.
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn attribute(&self, key: &str) -> Result<Option<String>, Fault> {
        let Some(found) = self.0.try_get_attribute(key).map_err(malformed)? else {
            return Ok(None);
        };
        Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
    }

    pub fn needed(&self, key: &str) -> Result<String, Fault> {
        self.attribute(key)?
            .ok_or_else(|| Fault::new(format!("this <{}> has no {key}", self.name())))
    }
}

/// The name of the root element, if this is XML. It is empty if there is none.
pub(super) fn root(text: &str) -> Option<String> {
    let start = text.trim_start();
    let is_closed =
        || start.starts_with('<') && text.trim_end().ends_with('>') && text.contains("</");
    let marks = ["<?xml", "<graphml", "<gexf", "<!"];
    if !marks.iter().any(|mark| starts_with_any_case(start, mark)) && !is_closed() {
        return None;
    }
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => return Some(Tag(tag).name().into()),
            Ok(Event::Eof) | Err(_) => return Some(String::new()),
            Ok(_) => {}
        }
    }
}

pub(super) fn walk(reading: &mut Reading, handler: &mut impl Handler) -> Result<(), Fault> {
    let mut reader = Reader::from_str(reading.text);
    reader.config_mut().expand_empty_elements = true;
    events(&mut reader, reading, handler)
        .map_err(|fault| fault.on(text::line_at(reading.text, reader.buffer_position() as usize)))
}

fn events(
    reader: &mut Reader<&[u8]>,
    reading: &mut Reading,
    handler: &mut impl Handler,
) -> Result<(), Fault> {
    let cut_short = || Fault::new("the file ends inside an element, so it is cut short");
    let mut depth = 0;
    loop {
        let event = reader.read_event().map_err(|error| match error {
            quick_xml::Error::Syntax(SyntaxError::InvalidBangMarkup) => malformed(error),
            // Each other fault of syntax is something left open at the end.
            quick_xml::Error::Syntax(_) if !reading.text.trim_end().ends_with('>') => cut_short(),
            error => malformed(error),
        });
        match event? {
            Event::Start(_) if depth == limits::NESTING => {
                return refuse!("elements nest past the limit of {depth}");
            }
            Event::Start(tag) => {
                handler.start(&Tag(tag), depth, reading)?;
                depth += 1;
            }
            Event::End(_) => {
                handler.end()?;
                depth -= 1;
            }
            Event::Text(text) => handler.text(&text.xml10_content()),
            Event::CData(text) => handler.text(&text.xml10_content()),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", name.xml10_content());
                handler.text(&quick_xml::escape::unescape(&reference).map_err(malformed)?);
            }
            Event::Eof if depth > 0 => return Err(cut_short()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn malformed(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the XML is malformed: {}", error.to_string().escape_debug()))
}
