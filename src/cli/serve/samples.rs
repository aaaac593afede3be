//! The samples that the empty page offers. They are in the binary.

use std::io;

use serde::Serialize;

use super::asked::Asked;
use super::shelf::Shelf;

macro_rules! files {
    ($($name:literal)*) => {
        [$((concat!("samples/", $name), include_bytes!(concat!("../../../samples/", $name)) as &[u8])),*]
    };
}

const FILES: [(&str, &[u8]); 8] = files!("meters.csv" "masts.csv" "town.gpkg" "farms.csv" "towers.csv" "hills.tif" "motes.csv" "small.txt");

#[derive(Serialize)]
pub(super) struct Sample {
    title: &'static str,
    story: &'static str,
    /// The graph, and then each flag with at most one value.
    #[serde(skip)]
    command: &'static str,
}

pub(super) const SAMPLES: [Sample; 5] = [
    Sample {
        title: "Gateways for water meters",
        story: "Which of 16 masts hear 120 meters at the least cost?",
        command: "samples/meters.csv --candidates samples/masts.csv --radius 1200 --skip-unreachable",
    },
    Sample {
        title: "Lockers within a walk",
        story: "How few shops bring every home within 350 m along the streets?",
        command: "samples/town.gpkg:homes --candidates samples/town.gpkg:shops --streets samples/town.gpkg:streets --within 350",
    },
    Sample {
        title: "Towers among hills",
        story: "Which towers have a line of sight to all 90 farms?",
        command: "samples/farms.csv --candidates samples/towers.csv --radius 6000 --terrain samples/hills.tif --height 6",
    },
    Sample {
        title: "Cluster heads for sensors",
        story: "Which motes connect the whole network with the least wear?",
        command: "samples/motes.csv --radius 30 --cost wear --require gateway",
    },
    Sample {
        title: "A plain graph",
        story: "What is its smallest weakly connected dominating set?",
        command: "samples/small.txt",
    },
];

impl Sample {
    /// Its files go on the shelf, unless that has their names already. The settings of the run stay those of `before`.
    pub fn asked(&self, shelf: &mut Shelf, before: &Asked) -> io::Result<Asked> {
        for (name, bytes) in FILES {
            if self.command.contains(name) && !shelf.files.contains_key(name) {
                shelf.store(name, bytes)?;
                shelf.files[name].is_sample = true;
            }
        }
        let mut parts = self.command.split(" --");
        let mut asked = Asked { graph: parts.next().map(String::from), ..Asked::default() };
        let kept = before
            .flags
            .iter()
            .filter(|(name, _)| ["time-limit", "threads", "seed"].contains(&name.as_str()));
        asked.flags.extend(kept.map(|(name, values)| (name.clone(), values.clone())));
        for mut words in parts.map(|part| part.split(' ').map(String::from)) {
            asked.flags.insert(words.next().unwrap_or_default(), words.collect());
        }
        Ok(asked)
    }
}
