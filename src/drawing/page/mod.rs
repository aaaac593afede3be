//! A page in one file, put together from the sources in `web/`. A report has its scene in it, and the planner asks its
//! server for one.

mod ground;
mod scene;
mod words;

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
pub(crate) use scene::{Easel, Scene};
use sha2::{Digest, Sha256};

use super::marked::xml_text;

macro_rules! sources {
    ($($name:literal)*) => { [$(include_str!(concat!("../../../web/", $name))),*] };
}

/// A module stands after those that it imports.
const VIEWER: [&str; 13] = sources!(
    "viewer/dom.js" "viewer/plan.js" "viewer/view.js" "viewer/symbols.js" "viewer/tiles.js" "viewer/names.js"
    "viewer/paint.js" "viewer/map.js" "viewer/legend.js" "viewer/details.js" "viewer/search.js" "viewer/lists.js"
    "viewer/viewer.js"
);
const REPORT: [&str; 1] = sources!("report.js");
const PLANNER: [&str; 10] = sources!(
    "planner/server.js" "planner/question.js" "planner/files.js" "planner/form.js" "planner/refusal.js"
    "planner/edits.js" "planner/curve.js" "planner/saving.js" "planner/progress.js" "planner/planner.js"
);
const STYLES: [&str; 2] = sources!("viewer/viewer.css" "planner/planner.css");

/// The one other host that a page may ask, once the user has switched the street map on.
const TILES: &str = "https://tile.openstreetmap.org";

pub(crate) struct Page {
    pub html: String,
    /// Its content security policy, which the HTML states too.
    pub policy: String,
}

/// A browser loads no module from a disk, so all become one. Their top-level names are distinct.
fn joined(modules: &[&str]) -> String {
    let mut is_in_import = false;
    let lines = VIEWER.iter().chain(modules).flat_map(|module| module.lines()).filter(|line| {
        let is_import = is_in_import || line.starts_with("import ");
        is_in_import = is_import && !line.ends_with(';');
        !is_import
    });
    Vec::from_iter(lines).join("\n")
}

/// `body` is HTML. Only this very script and style may run, so nothing that a label smuggles in could.
fn page(title: &str, body: &str, modules: &[&str], styles: &[&str], server: &str) -> Page {
    let (script, style) =
        (joined(modules), Vec::from_iter(styles.iter().flat_map(|own| own.lines())).join("\n"));
    let [script_hash, style_hash] =
        [&script, &style].map(|text| BASE64_STANDARD.encode(Sha256::digest(text)));
    let policy = format!(
        "default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'sha256-{style_hash}'; img-src data: {TILES}; \
         connect-src {server}; base-uri 'none'; form-action 'none'"
    );
    let html = format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="strict-origin">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
<script type="module">{script}</script>
</body>
</html>
"#,
        title = xml_text(title)
    );
    Page { html, policy }
}

pub(crate) fn planner() -> Page {
    let body = "<noscript><p>The planner needs JavaScript.</p></noscript>";
    page("fpls-par planner", body, &PLANNER, &STYLES, "'self'")
}

/// The words stand in it as plain HTML too, for a preview that runs no script.
pub(crate) fn write_report(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::new(4));
    packed.write_all(&serde_json::to_vec(scene)?)?;
    let paragraphs =
        String::from_iter(scene.paragraphs().map(|text| format!("<p>{}</p>\n", xml_text(text))));
    let body = format!(
        "<main id=\"plain\">\n<h1>{}</h1>\n{paragraphs}<noscript><p>The map needs JavaScript.</p></noscript>\n</main>\n\
         <script id=\"scene\" type=\"text/plain\">{}</script>",
        xml_text(scene.headline()),
        BASE64_STANDARD.encode(packed.finish()?)
    );
    out.write_all(page(scene.headline(), &body, &REPORT, &STYLES[..1], "'none'").html.as_bytes())
}

#[test]
fn no_source_ends_its_element_or_keeps_an_import() {
    for text in [joined(&REPORT), joined(&PLANNER), STYLES.concat()] {
        assert!(
            !["</script", "</style", "<!--", "\nimport ", "\n} from "]
                .iter()
                .any(|own| text.contains(own))
        );
    }
}
