//! The content of a file of Zstandard frames.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub struct Frames {
    file: BufReader<File>,
    decoder: FrameDecoder,
}

impl Frames {
    pub fn open(path: &str) -> Result<Self, String> {
        let file = File::open(path).map_err(|error| format!("{path}: {error}"))?;
        Ok(Self { file: BufReader::new(file), decoder: FrameDecoder::new() })
    }
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("this is not a certificate, or it is damaged or cut short ({cause})"))
}

impl Read for Frames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 {
            if !self.decoder.is_finished() {
                self.decoder
                    .decode_blocks(&mut self.file, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(damaged)?;
                continue;
            }
            let stated = self.decoder.get_checksum_from_data();
            if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
                return Err(damaged("a checksum is wrong"));
            }
            if self.file.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.decoder.reset(&mut self.file).map_err(damaged)?;
        }
        self.decoder.read(buffer)
    }
}
